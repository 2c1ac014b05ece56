// The vectors that ship in the package: they need no download.
import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv } from 'ajv';
import { availableBackends } from 'mldsa';
import { beforeAll, describe, expect, test } from 'vitest';
import {
  runVectors,
  expandOwnVectors,
  loadCases,
  ownAdapter,
  ownFiles,
} from '../../dist/conformance';
import { publicVectors, root } from '../support/resources';
import { allPassed, runOn, scratchFolder } from './support';

const scratch = scratchFolder();
const readJson = (...path) => JSON.parse(readFileSync(join(...path), 'utf8'));
const CASES = 1030;

test.each(availableBackends)('every case passes on %s, and none is skipped', (backend) => {
  const report = runOn(backend, { own: true });
  expect(report).toMatchObject({
    adapter: `mldsa (${backend})`,
    failures: [],
    ...allPassed(CASES),
  });
});

test('the compact files cover twelve algorithms in under 1 MB', () => {
  expect(ownFiles()).toHaveLength(24);
  expect(ownFiles().reduce((sum, { path }) => sum + statSync(path).size, 0)).toBeLessThan(1e6);
});

describe('a recipe', () => {
  const { path } = ownFiles().find(({ name }) => name === 'mldsa_44_fips204_verify_test.json');
  function runChanged(change, options) {
    const file = readJson(path);
    change(file.testGroups[0].tests[0].sig, file);
    return runVectors({ files: [scratch.write('changed.json', file)], ...options });
  }

  test('is held to its digest, whatever builds it', async () => {
    const builder = { ...ownAdapter(), sign: () => Buffer.alloc(2420) };
    expect(() => loadCases({ path }, () => builder)).toThrow(
      /signature made by mldsa.* wrong SHA-256/,
    );
    const change = (recipe) => (recipe.edits = [{ at: 0, bytes: '0000' }]);
    expect(await runChanged(change)).toMatchObject({ passed: 0, failed: 1 });
    await expect(runChanged(change, { adapter: { name: 'another' } })).rejects.toThrow(
      /wrong SHA-256/,
    );
  });

  test.each([
    [/unknown field "xor"/, (recipe) => (recipe.xor = '')],
    [/"from" must be signature/, (recipe) => (recipe.from = 'publicKey')],
    [/"length" is over/, (recipe) => (recipe.length = 2 ** 40)],
    [/reaches past the end/, (recipe) => (recipe.edits = [{ at: 2420, bytes: '00' }])],
    [/"algorithm" must be ML-DSA-65/, (_, file) => (file.parameterSet = 'ML-DSA-65')],
    [
      /"hashOid" is not that of/,
      (_, file) =>
        (file.testGroups.find((group) => group.interface === 'preHash').tests[0].hashOid = '00'),
    ],
  ])('or field that is not understood stops the run: %s', async (message, change) => {
    await expect(runChanged(change)).rejects.toThrow(message);
  });
});

describe('the full files', () => {
  let extended, wycheproof;
  beforeAll(() => {
    const files = [...expandOwnVectors()].map(([name, json]) => ({
      name,
      path: scratch.write(name.replace('/', '-'), json),
    }));
    extended = files.filter(({ name }) => name.startsWith('extended/')).map(({ path }) => path);
    wycheproof = files.filter(({ name }) => name.startsWith('wycheproof/')).map(({ path }) => path);
  });

  test('hold no recipe, and pass', async () => {
    for (const path of extended)
      expect(readFileSync(path, 'utf8').includes('"sha256"')).toBe(false);
    expect(await runVectors({ files: extended })).toMatchObject(allPassed(CASES));
    expect(wycheproof).toHaveLength(9);
    expect(await runVectors({ files: wycheproof })).toMatchObject(allPassed(622));
  });

  test('and the compact ones validate against our schema, which refuses a mixed-up group', () => {
    const validate = new Ajv({ strictTypes: false }).compile(
      readJson(root, 'vectors/mldsa_extended_schema.json'),
    );
    for (const path of [...extended, ...ownFiles().map((file) => file.path)]) {
      validate(readJson(path));
      expect(validate.errors, path).toBeNull();
    }
    for (const change of [
      { variant: 'hedged' },
      { interface: 'preHash' },
      { type: 'MlDsaVerify' },
    ]) {
      const file = readJson(root, 'vectors/compact/mldsa_44_fips204_sign_test.json');
      Object.assign(file.testGroups[0], change);
      expect(validate(file)).toBe(false);
    }
  });

  publicVectors.test("validate against Wycheproof's schemas", () => {
    const schema = (name) => readJson(publicVectors.path, 'wycheproof/schemas', name);
    const hex = /^([0-9a-f]{2})*$/;
    const ajv = new Ajv({ strict: false, formats: { HexBytes: hex, Der: hex } });
    for (const name of ['common.json', 'mldsa_sign_common.json']) ajv.addSchema(schema(name), name);
    for (const path of wycheproof) {
      const file = readJson(path);
      ajv.validate(schema(file.schema), file);
      expect(ajv.errors, path).toBeNull();
    }
  });
});
