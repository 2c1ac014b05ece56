// Decides whether a signature is valid. Nothing else in the command does.
import { MlDsaError } from '../../common/errors';
import { Failure } from '../failure';
import type { Contents } from '../files/contents';
import { fanOut } from '../files/fan-out';
import { type AnyPublicKey, type CurrentPublicKey, isLegacy } from '../keys/algorithms';
import type { Attempt } from './other-schemes';

/** The schemes before FIPS 204 take no stream. */
const MAX_LEGACY_MIB = 512;

export interface Trial {
  readonly key: AnyPublicKey;
  readonly isValid: boolean;
  /** A stream's, which spares a refusal from reading it again. */
  readonly mu?: Uint8Array;
}

/** What is wrong with the signature whatever the message. */
export function flawOf(key: AnyPublicKey, signature: Uint8Array): MlDsaError | undefined {
  try {
    key.verifyOrThrow('', signature);
    return undefined;
  } catch (error) {
    if (!(error instanceof MlDsaError)) throw error;
    return error.code === 'InvalidSignature' ? undefined : error;
  }
}

/** The keys are all of the one revision that `--algorithm` names. */
async function tryLegacy(
  keys: readonly AnyPublicKey[],
  { signature, message }: Attempt,
): Promise<Trial[]> {
  if (flawOf(keys[0]!, signature)) return keys.map((key) => ({ key, isValid: false }));
  const whole = await message.whole(MAX_LEGACY_MIB);
  if (whole) return keys.map((key) => ({ key, isValid: key.verify(whole, signature) }));
  const limit = `${MAX_LEGACY_MIB} MiB, the limit for ${keys[0]!.algorithm}`;
  throw new Failure('InputTooLarge', `${message.name} is over ${limit}`);
}

async function tryStream(
  key: CurrentPublicKey,
  stream: AsyncIterable<Uint8Array>,
  { signature, context }: Attempt,
): Promise<Trial> {
  if (!('verifyMu' in key))
    return { key, isValid: await key.verifyAsync(stream, signature, { context }) };
  const mu = await key.computeMuAsync(stream, { context });
  return { key, isValid: key.verifyMu(mu, signature), mu };
}

/** The file is read once for all the keys, and a large one only if the signature could be valid. */
export async function tryKeys(
  keys: readonly AnyPublicKey[],
  attempt: Attempt,
  contents: Contents,
): Promise<Trial[]> {
  const { signature, context, message } = attempt;
  if (keys.some(isLegacy)) return tryLegacy(keys, attempt);
  const current = keys as readonly CurrentPublicKey[];
  return message.use(contents, (content): Promise<Trial[]> => {
    if (content instanceof Uint8Array) {
      return Promise.all(
        current.map(async (key) => ({
          key,
          isValid: await key.verifyAsync(content, signature, { context }),
        })),
      );
    }
    const possible = current.filter((key) => !flawOf(key, signature));
    const streams = fanOut(content, possible.length);
    return Promise.all(
      current.map((key) =>
        possible.includes(key) ? tryStream(key, streams.pop()!, attempt) : { key, isValid: false },
      ),
    );
  });
}
