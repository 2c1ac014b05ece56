import { MlDsaError } from '../common/errors';

/** A secret that refuses new calls once it is destroyed, and is wiped when the accepted ones end. */
export class Held<Secret> {
  readonly #secret: Secret;
  readonly #wipe: (secret: Secret) => void;
  #isDestroyed = false;
  /** The owner, and each call in progress. */
  #holders = 1;

  constructor(secret: Secret, wipe: (secret: Secret) => void) {
    this.#secret = secret;
    this.#wipe = wipe;
  }

  /** For use at once. Throws if the key is destroyed. */
  get(): Secret {
    if (this.#isDestroyed) throw new MlDsaError('KeyDestroyed', 'this private key was destroyed');
    return this.#secret;
  }

  /** Keeps the secret until `work` settles. Rejects if the key is already destroyed. */
  async during<Result>(work: (secret: Secret) => Promise<Result>): Promise<Result> {
    const secret = this.get();
    this.#holders++;
    try {
      return await work(secret);
    } finally {
      this.#release();
    }
  }

  destroy(): void {
    if (this.#isDestroyed) return;
    this.#isDestroyed = true;
    this.#release();
  }

  #release(): void {
    if (--this.#holders === 0) this.#wipe(this.#secret);
  }
}
