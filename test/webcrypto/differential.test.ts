// The calls of outcomes.mjs must end as they do on Node 26's own Web Crypto.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { root } from '../support/resources';
import { NODE_26, RUNTIMES } from './runtimes';

/** The rows of docs/maintainers/webcrypto.md's table: an input, the calls that show it, and our answer. */
const DIFFERENCES = [
  ['Bytes after the end of the DER', /importKey (spki|pkcs8): a trailing byte/, 'DataError'],
  ['PKCS#8 in BER', /importKey pkcs8: BER/, 'DataError'],
  ['PKCS#8 in a form older than RFC 9881', /importKey pkcs8: an early form/, 'DataError'],
  ["PKCS#8 with another key's public key", /pkcs8: version 2, with the public key of/, 'DataError'],
  [
    'A JWK that is not in plain base64url',
    /jwk: (pub|priv) with (padding|a space|a plus)/,
    'DataError',
  ],
  ['A detached buffer', /(Key|sign|verify) .*: detached memory/, 'TypeError'],
  ['`supports` with a detached context', /supports context: detached memory/, 'false'],
];

const MISSPELT = 'underscores|a space|a long s|no such set|null';

/** These name no ML-DSA set, so they go to a platform to which the format is unknown. */
const UNKNOWN_TO_PLATFORM = new RegExp(`importKey raw-\\w+, by (${MISSPELT})$`);

/** The platform refuses these algorithms and ciphers, and Deno does so under other names. */
const REFUSED_BY_PLATFORM = new RegExp(
  `(by|to) (${MISSPELT}|nothing|ML-DSA-..)$|encrypt, key|(spki|pkcs8) by AES-KW`,
);

const known = new Map();

function outcomesOf(runtime, target) {
  const id = `${runtime.name} ${target}`;
  if (!known.has(id)) known.set(id, runtime.execute('outcomes.mjs', [target]));
  return known.get(id);
}

const isRefusal = (outcome) => outcome.endsWith('Error');

function differences(actual, expected) {
  return Object.keys({ ...actual, ...expected })
    .filter((title) => actual[title] !== expected[title])
    .map((title) => `${title}: ${actual[title]}, not ${expected[title]}`);
}

NODE_26.test('the calls reach every error name, and Node 26 differs in each listed way', () => {
  const reference = Object.entries(outcomesOf(NODE_26, 'platform'));
  const errors = new Set(reference.map(([, outcome]) => outcome).filter(isRefusal));
  expect([...errors].toSorted()).toEqual([
    'DataError',
    'InvalidAccessError',
    'NotSupportedError',
    'OperationError',
    'SyntaxError',
    'TypeError',
  ]);
  expect(reference.filter(([, outcome]) => /^[[{"]/.test(outcome)).length).toBeGreaterThan(400);
  for (const [input, titles, ours] of DIFFERENCES) {
    const differs = reference.some(([title, outcome]) => titles.test(title) && outcome !== ours);
    expect(differs, input).toBe(true);
  }
});

test('the manual lists each difference', () => {
  const page = readFileSync(join(root, 'docs/maintainers/webcrypto.md'), 'utf8').replaceAll(
    / +/g,
    ' ',
  );
  for (const [input, , ours] of DIFFERENCES) expect(page).toContain(`| ${input} | \`${ours}\` |`);
});

describe.each(RUNTIMES)('$name', (runtime) => {
  runtime.test("`subtle` answers as Node 26's does, but for the listed differences", () => {
    const expected = { ...outcomesOf(NODE_26, 'platform') };
    for (const title in expected) {
      expected[title] =
        DIFFERENCES.find(([, titles]) => titles.test(title))?.[2] ?? expected[title];
      if (!runtime.hasMlDsa && UNKNOWN_TO_PLATFORM.test(title)) expected[title] = 'TypeError';
      if (runtime.name === 'Deno' && REFUSED_BY_PLATFORM.test(title)) {
        expected[title] = outcomesOf(runtime, 'platform')[title];
      }
    }
    expect(differences(outcomesOf(runtime, 'provider'), expected)).toEqual([]);
  });

  runtime.test(
    'the installed global answers as `subtle` does, and takes what it took before',
    () => {
      const before = runtime.hasMlDsa ? outcomesOf(runtime, 'platform') : {};
      const after = outcomesOf(runtime, 'global');
      const expected = { ...outcomesOf(runtime, 'provider') };
      for (const title in before) {
        if (isRefusal(expected[title]) && !isRefusal(before[title]))
          expected[title] = before[title];
      }
      expect(differences(after, expected)).toEqual([]);
    },
  );
});
