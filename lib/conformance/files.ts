// Finds vector files, checks their pins and hands each to the reader for its format.
import { readdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { openAddon } from '../addon/native';
import { nameOf } from '../common/files';
import { readAcvp } from './acvp';
import type { Adapter } from './adapter';
import { mldsaAdapter } from './adapters/mldsa';
import type { Case } from './cases';
import { EXTENDED_SCHEMA, readExtended } from './extended';
import { isRecord, VectorFileError } from './fields';
import { readPins, VECTORS_FOLDER } from './pins';
import { readJson } from './read-json';
import type { Builder } from './recipes';
import { readWycheproof } from './wycheproof';

export interface VectorFile {
  suite: string;
  /** How reports name it. */
  name: string;
  path: string;
  /** The SHA-256 that it, and any file read with it, must have; by path. */
  pins?: ReadonlyMap<string, string>;
}

export function pinnedFiles(folder: string): VectorFile[] {
  const all = readPins();
  const pins = new Map(all.map((pin) => [join(folder, pin.path), pin.sha256]));
  return all.flatMap(({ suite, path }) =>
    suite === undefined ? [] : [{ suite, name: path, path: join(folder, path), pins }],
  );
}

/** The vectors that ship in the package. */
export function ownFiles(): VectorFile[] {
  const folder = join(VECTORS_FOLDER, 'compact');
  return readdirSync(folder)
    .filter((name) => name.endsWith('_test.json'))
    .toSorted()
    .map((name) => ({ suite: 'mldsa', name, path: join(folder, name) }));
}

/** Only this loads our binary, so another implementation can run full files without it. */
export function ownAdapter(): Adapter & Builder {
  openAddon();
  return mldsaAdapter();
}

export function loadCases({ path, pins }: VectorFile, builder: () => Builder = ownAdapter): Case[] {
  const json = readJson(path, pins);
  const name = basename(nameOf(path));
  let cases: Case[];
  if (isRecord(json) && 'vsId' in json) {
    if (!name.includes('prompt')) {
      throw new VectorFileError(
        `${nameOf(path)}: give ACVP's prompt file, with expectedResults beside it`,
      );
    }
    const answers = join(dirname(path), name.replace('prompt', 'expectedResults'));
    cases = readAcvp(json, readJson(answers, pins), path);
  } else if (isRecord(json) && json.schema === EXTENDED_SCHEMA) {
    cases = readExtended(json, name, builder);
  } else {
    cases = readWycheproof(json, name);
  }
  if (cases.length === 0) throw new VectorFileError(`${nameOf(path)} holds no test cases`);
  return cases;
}
