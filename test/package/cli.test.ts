// The command as npm installs it from the tarball.
import { truncateSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { expectFailure, workspace } from '../cli/support';
import { install } from '../support/install';
import { folder } from './support';

let command;

beforeAll(() => {
  command = [join(install(folder), 'node_modules/.bin/mldsa')];
});

test('makes a key, and signs and verifies 2 GiB in under 150 MB', async ({ annotate }) => {
  const { ok, path, peakOf } = workspace({ large: '' }, command);
  truncateSync(path('large'), 2 ** 31);
  ok('keygen --out key.pem --public-out key.pub');
  for (const args of ['sign --key key.pem large', 'verify --key key.pub large']) {
    const megabytes = peakOf(args);
    await annotate(`${args}: ${Math.round(megabytes)} MB`);
    expect(megabytes).toBeLessThan(150);
  }
});

test('runs the vectors that come with it', () => {
  const { ok } = workspace({}, command);
  const report = JSON.parse(ok('conformance --suite mldsa --json').stdout);
  expect(report).toMatchObject({ failed: 0, skipped: 0, passed: report.total });
  expect(report.total).toBeGreaterThan(100);
});

test('names a changed file, a wrong key, a wrong passphrase and a full disk', () => {
  const { ok, run, shell, write } = workspace({ data: 'one', right: 'yes', wrong: 'no' }, command);
  ok('keygen --out key.pem --public-out key.pub --passphrase-file right');
  ok('keygen --out other.pem');
  ok('sign --key key.pem --passphrase-file right data');
  ok('verify --key key.pub data');

  expectFailure(run('verify --key other.pem data'), /wrong key/, 1);
  expectFailure(run('sign --key key.pem --passphrase-file wrong data'), /passphrase is wrong/);
  expectFailure(shell('mldsa sign --key other.pem --out - data > /dev/full'), /disk is full/);
  write('data', 'two');
  expectFailure(run('verify --key key.pub data'), /data was changed after signing/, 1);
});
