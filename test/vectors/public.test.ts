import { createHash } from 'node:crypto';
import { cpSync, appendFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { availableBackends } from 'mldsa';
import { describe, expect } from 'vitest';
import { runVectors, readPins } from '../../dist/conformance';
import { publicVectors } from '../support/resources';
import { allPassed, runOn, scratchFolder } from './support';

const scratch = scratchFolder();

describe.each(availableBackends)('on %s', (backend) => {
  publicVectors.test('every public case passes, and none is skipped', () => {
    const report = runOn(backend, { folder: publicVectors.path });
    expect(report.adapter).toBe(`mldsa (${backend})`);
    expect(report.failures).toEqual([]);
    expect(report.suites).toEqual({
      wycheproof: allPassed(1138),
      'pr112-standard': allPassed(429),
      'pr112-draft': allPassed(397),
      'pr112-round3': allPassed(403),
      acvp: allPassed(615),
    });
    expect(report.calls).toEqual({
      deriveKeys: 749,
      sign: 1825,
      verify: 3252,
      computeMu: 411,
      encodeKey: 136,
      decodeKey: 148,
    });
    expect(report.mislabelled.map(({ file, tcId }) => `${file.split('/')[1]} ${tcId}`)).toEqual([
      'mldsa_44_draft_verify_test.json 15',
      'mldsa_44_round3_verify_test.json 15',
      'mldsa_44_standard_verify_test.json 19',
      'mldsa_65_draft_verify_test.json 16',
      'mldsa_65_round3_verify_test.json 16',
      'mldsa_65_standard_verify_test.json 20',
      'mldsa_87_draft_verify_test.json 18',
      'mldsa_87_round3_verify_test.json 18',
      'mldsa_87_standard_verify_test.json 22',
    ]);
  });
});

publicVectors.test('every pinned file is there with its hash, at a URL that names a commit', () => {
  for (const { path, url, sha256 } of readPins()) {
    const bytes = readFileSync(join(publicVectors.path, path));
    expect(createHash('sha256').update(bytes).digest('hex'), path).toBe(sha256);
    expect(url).toMatch(/^https:\/\/raw\.githubusercontent\.com\/[^/]+\/[^/]+\/[0-9a-f]{40}\//);
  }
});

publicVectors.test('a pinned file that is changed or missing stops the run', async () => {
  const results = 'acvp/ML-DSA-keyGen-FIPS204/expectedResults.json.gz';
  const prompt = 'acvp/ML-DSA-keyGen-FIPS204/prompt.json.gz';
  const options = { folder: scratch.path, suites: ['acvp'] };
  await expect(runVectors(options)).rejects.toThrow(/cannot read .*prompt.json.gz \(ENOENT\)/);
  cpSync(join(publicVectors.path, prompt), join(scratch.path, prompt));
  appendFileSync(join(scratch.path, results), readFileSync(join(publicVectors.path, results)));
  appendFileSync(join(scratch.path, results), '\0');
  await expect(runVectors(options)).rejects.toThrow(/expectedResults.* pinned SHA-256/);
});
