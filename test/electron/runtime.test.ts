// The release binary inside Electron: one packaged app runs probe/, and its report is judged here.
import { createHash } from 'node:crypto';
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PrivateKey } from 'mldsa';
import { CompositePublicKey } from 'mldsa/composite';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { COMPOSITE_ALGORITHMS } from '../../lib/common/composite-algorithms';
import { publicVectors, root } from '../support/resources';
import { newProject, openWorkshop, packageWith, start } from './project';

let workshop, seen;

beforeAll(async () => {
  workshop = await openWorkshop();
  const project = newProject(workshop);
  cpSync(join(root, 'test/electron/probe'), join(project, 'src'), { recursive: true });
  const app = await packageWith('@electron/packager', project);
  const job = {
    composites: COMPOSITE_ALGORITHMS,
    vectors: { folder: publicVectors.present ? publicVectors.path : undefined, own: true },
    output: join(project, 'seen.json'),
  };
  const { status, output } = await start(app, project, [], { PROBE_JOB: JSON.stringify(job) });
  expect(status, output).toBe(0);
  seen = JSON.parse(readFileSync(job.output, 'utf8'));
  const { versions, vectors } = seen;
  console.log(
    `Electron ${versions.electron}, Node ${versions.node}: ${vectors.passed} vectors passed`,
  );
});
afterAll(() => workshop?.close());

publicVectors.test('every vector passes, with the package loaded from an asar', () => {
  const { total, passed, failures } = seen.vectors;
  expect(seen.packageRoot).toContain('app.asar');
  expect(failures).toEqual([]);
  expect(passed).toBe(total);
  expect(total).toBeGreaterThanOrEqual(4012);
});

function expected(type) {
  const key = PrivateKey.fromSeed('ML-DSA-65', Buffer.alloc(32, 7));
  const signature = key.sign('the same in every process', { deterministic: true });
  const digests = Array(4).fill(createHash('sha256').update(signature).digest('hex'));
  return { type, digests, verdicts: [true, true, true, false, false, false] };
}

test('the main process signs and verifies', () => expect(seen.main).toEqual(expected('browser')));

test('a utility process signs and verifies', () =>
  expect(seen.utility).toEqual(expected('utility')));

test.each([
  ['a preload script', 'preload'],
  ['a page with Node integration', 'page'],
])("%s signs and verifies, Chromium's streams too, and again after each reload", (_, place) =>
  expect(seen[place]).toEqual(Array(3).fill(expected('renderer'))),
);

test('each composite algorithm signs as Node does, or names what BoringSSL lacks', () => {
  expect(seen.composites.map(({ algorithm }) => algorithm)).toEqual(COMPOSITE_ALGORITHMS);
  for (const { algorithm, publicKey, signature, isValid, error } of seen.composites) {
    const lacking = algorithm.match(/brainpool|Ed448/)?.[0];
    if (lacking === undefined) {
      expect({ algorithm, error, isValid }).toEqual({ algorithm, isValid: true });
      const key = CompositePublicKey.import(publicKey);
      key.verifyOrThrow('message', Buffer.from(signature, 'base64'));
    } else {
      expect(error).toMatchObject({ name: 'MlDsaError', code: 'WrongAlgorithm' });
      expect(error.message).toMatch(RegExp(`needs .*${lacking}.*node:crypto does not have`));
    }
  }
});
