// FIPS 204's internal interface. It adds no domain separation, so its signatures verify elsewhere
// only if the caller has formatted M' as the standard does.
import { type Bytes, NO_BYTES, type PlainBuffer, toBytes } from '../common/arguments';
import { Form } from '../addon/native';
import { toRnd } from '../common/options';
import { type PrivateKey, signerOf } from './private-key';
import { type PublicKey, verifierOf } from './public-key';
import type { Input } from '../addon/status';

function toInput(formatted: unknown): Input {
  return {
    form: Form.internal,
    context: NO_BYTES,
    body: toBytes(formatted, 'the formatted message'),
  };
}

/**
 * ML-DSA.Sign_internal (algorithm 7). `random` is 32 bytes: zeros for the deterministic variant.
 * @throws {MlDsaError} `KeyDestroyed` or `IncorrectRandomLength`.
 */
export function signInternal(key: PrivateKey, formatted: Bytes, random: Bytes): PlainBuffer {
  return signerOf(key, 'the key').sign(toInput(formatted), toRnd(random));
}

/**
 * ML-DSA.Verify_internal (algorithm 8). A bad signature gives false.
 * @throws {TypeError} For an argument of the wrong type.
 */
export function verifyInternal(key: PublicKey, formatted: Bytes, signature: Bytes): boolean {
  return verifierOf(key, 'the key').verify(toInput(formatted), signature);
}
