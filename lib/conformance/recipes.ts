// The compact form of our own vectors: a recipe and a SHA-256 in place of a key or a signature.
import type { Input, KeyPair, KeyRequest, SignRequest } from './adapter';
import { describeError } from './check';
import { sha256Hex } from './digest';
import type { Fields } from './fields';

export interface Recipe {
  /** A signature is that of the case's own input and rnd. */
  from: 'publicKey' | 'privateKey' | 'signature';
  seed: string;
  /** Signs this message in place of the case's input: pure, deterministic, with no context. */
  msg?: string;
  /** Keeps this many bytes, and fills the rest with zeros. */
  keep?: number;
  length?: number;
  edits?: { at: number; bytes: string }[];
  sha256: string;
}

/** Makes what recipes start from. It need not be trusted: the digest decides. */
export interface Builder {
  name: string;
  deriveKeys(request: KeyRequest): KeyPair;
  sign(request: SignRequest): Uint8Array;
}

/** The builder did not make the bytes that a recipe pins. */
export class RebuildError extends Error {}

const MAX_LENGTH = 2 ** 16;

export function rebuild(
  recipe: Fields,
  builder: Builder,
  request: { algorithm: string; input?: Input; rnd?: Uint8Array },
): Uint8Array {
  const { algorithm } = request;
  const from = recipe.oneOf('from', request.input ? ['signature'] : ['publicKey', 'privateKey']);
  const key = { form: 'seed', bytes: recipe.hex('seed') } as const;
  const message = request.input && recipe.optionalHex('msg');
  let base: Uint8Array;
  try {
    if (request.input === undefined) {
      const pair = builder.deriveKeys({ algorithm, key });
      base = from === 'publicKey' ? pair.publicKey : pair.expanded!;
    } else if (message === undefined) {
      base = builder.sign({ algorithm, key, input: request.input, rnd: request.rnd });
    } else {
      base = builder.sign({ algorithm, key, input: { interface: 'pure', message } });
    }
  } catch (error) {
    throw new RebuildError(`${recipe.where}: ${builder.name} failed (${describeError(error)})`);
  }

  const length = recipe.has('length') ? recipe.integer('length') : base.length;
  if (length > MAX_LENGTH) recipe.fail(`"length" is over ${MAX_LENGTH}`);
  const bytes = Buffer.alloc(length);
  bytes.set(
    base.subarray(0, Math.min(length, recipe.has('keep') ? recipe.integer('keep') : length)),
  );
  if (recipe.has('edits')) {
    recipe.list('edits', (edit) => {
      const [at, replacement] = [edit.integer('at'), edit.hex('bytes')];
      if (at + replacement.length > length) edit.fail('reaches past the end');
      bytes.set(replacement, at);
    });
  }
  if (sha256Hex(bytes) !== recipe.string('sha256')) {
    throw new RebuildError(
      `${recipe.where}: the ${from} made by ${builder.name} has the wrong SHA-256`,
    );
  }
  return bytes;
}
