import { describe, expect } from 'vitest';
import { NODE_26, RUNTIMES } from './runtimes';

const NO_CALLS = { signAsync: 0, verifyAsync: 0 };

let fromPlainNode;

/** Tokens and certificates go from plain Node 26 to `runtime`, and its own go back. */
function cross(runtime, target) {
  fromPlainNode ??= NODE_26.execute('libraries.mjs', ['platform']).issued;
  const { issued, calls } = runtime.execute('libraries.mjs', [target], fromPlainNode);
  expect(NODE_26.execute('libraries.mjs', ['platform'], issued).calls).toEqual(NO_CALLS);
  return calls;
}

describe.each(RUNTIMES)('$name', (runtime) => {
  runtime.test('jose and @peculiar/x509 work through us, and agree with plain Node 26', () => {
    // For each of three sets: a token and three X.509 objects are signed, and each kind is checked
    // four times. Whether a token with one more letter gets as far depends on the decoder.
    const { signAsync, verifyAsync } = cross(runtime, 'global');
    expect(signAsync).toBe(3 * 4);
    expect(verifyAsync).toBeGreaterThanOrEqual(3 * 8);
  });

  runtime.test('other algorithms, and keys that the platform made, work as before', () => {
    expect(runtime.execute('as-before.mjs')).toEqual({ compared: 17, hasMlDsa: runtime.hasMlDsa });
  });
});

RUNTIMES[0].test('@peculiar/x509 takes our provider, with no global changed', () => {
  expect(cross(RUNTIMES[0], 'provider')).toEqual({ signAsync: 3 * 3, verifyAsync: 3 * 4 });
});
