// Runs the shell samples of the manual and of its guides, each page in one folder, in order.
import { delimiter, join } from 'node:path';
import { beforeEach, describe, expect, test } from 'vitest';
import { root } from '../support/resources';
import { samplesOf } from '../support/samples';
import { workspace } from './support';

function runSamples(page, env) {
  const samples = samplesOf(join(root, page)).filter(({ language }) => language === 'sh');
  expect(samples.length).toBeGreaterThan(1);
  const { shell } = workspace();
  const outputs = samples.map(({ code, line }) => {
    const { status, stdout, stderr } = shell(`set -o pipefail\n${code}`, { env });
    expect(status, `${page}:${line}\n${stderr}`).toBe(0);
    return stdout;
  });
  return outputs.join('');
}

test('the samples of docs/cli.md run', () => {
  expect(runSamples('docs/cli.md')).toContain('Valid: release.tar');
});

test('the sample of docs/testing.md runs', () => {
  const [{ code }] = samplesOf('docs/testing.md');
  expect(workspace().shell(code).stdout).toMatch(/^all +(\d+) +\1 +0 +0$/m);
});

test("the README's sample of the command runs", () => {
  const { code } = samplesOf('README.md').find((sample) => sample.code.includes('mldsa keygen'));
  expect(workspace().shell(code).stdout).toContain('Valid: release.tar');
});

describe.each((process.env.MLDSA_OPENSSL ?? '').split(delimiter))('OpenSSL %s', (folder) => {
  const env = folder ? { PATH: folder + delimiter + process.env.PATH } : {};

  beforeEach((context) => {
    const { stdout } = workspace().shell('openssl list -signature-algorithms', { env });
    if (stdout.includes('ML-DSA')) return;
    const reason = 'OpenSSL 3.5 not found: install it, or set MLDSA_OPENSSL to its folder';
    if (process.env.CI) throw new Error(reason);
    context.skip(reason);
  });

  test('keys and signatures cross both ways with the openssl command', () => {
    const output = runSamples('docs/guides/openssl.md', env);
    expect(output).toContain('Signature Verified Successfully');
    expect(output).toContain('Valid: report.txt');
  });

  test('a release is signed, verified by openssl and coreutils too, and its key is rotated', () => {
    const output = runSamples('docs/guides/releases.md', env);
    // A chain of && does not stop the shell, so its last command must be seen to have run.
    expect(output).toMatch(/Verified Successfully\n.*notes 1.1\napp.zip: OK\nsetup.exe: OK/);
    expect(output).toMatch(/"notes 2.0".* in next.pub\n/);
    const { code } = samplesOf('docs/guides/releases.md').find(
      ({ language }) => language === 'text',
    );
    expect(output).toContain(code);
  });
});
