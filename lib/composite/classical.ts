// The classical half of a signature, which `node:crypto` makes and checks.
import { constants, type KeyObject, sign, type SignKeyObjectInput, verify } from 'node:crypto';
import type { Classical } from '../common/composite-algorithms';
import { openDer } from '../formats/der';

/** Runtimes accept more than one encoding of a signature, and some throw at a bad one. */
function isWellFormed({ type, size }: Classical, signature: Uint8Array): boolean {
  if (type !== 'ECDSA') return signature.length === (type === 'RSA' ? size : 2 * size);
  try {
    const fields = openDer(signature, 'the signature');
    fields.unsigned('r');
    fields.unsigned('s');
    return fields.tag === undefined;
  } catch {
    return false;
  }
}

/** A public or a private key, with the hash and the padding that it is used with. */
export class ClassicalKey {
  readonly key: KeyObject;
  readonly #classical: Classical;
  readonly #hash: string | null;
  readonly #input: KeyObject | SignKeyObjectInput;

  constructor(classical: Classical, key: KeyObject) {
    this.key = key;
    this.#classical = classical;
    this.#hash = classical.type === 'EdDSA' ? null : classical.hash;
    const { RSA_PKCS1_PSS_PADDING: padding, RSA_PSS_SALTLEN_DIGEST: saltLength } = constants;
    this.#input = classical.type === 'RSA' && classical.isPss ? { key, padding, saltLength } : key;
  }

  sign(message: Uint8Array): Buffer {
    return sign(this.#hash, message, this.#input);
  }

  signAsync(message: Uint8Array): Promise<Buffer> {
    return new Promise((resolve, reject) => {
      sign(this.#hash, message, this.#input, (error, signature) =>
        error ? reject(error) : resolve(signature),
      );
    });
  }

  verify(message: Uint8Array, signature: Uint8Array): boolean {
    if (!isWellFormed(this.#classical, signature)) return false;
    try {
      return verify(this.#hash, message, this.#input, signature);
    } catch {
      return false;
    }
  }

  async verifyAsync(message: Uint8Array, signature: Uint8Array): Promise<boolean> {
    if (!isWellFormed(this.#classical, signature)) return false;
    return new Promise((resolve) => {
      verify(this.#hash, message, this.#input, signature, (error, isValid) =>
        resolve(!error && isValid),
      );
    });
  }
}
