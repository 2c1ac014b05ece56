// Runs one case against an adapter.
import { types } from 'node:util';
import { OPERATIONS, PARAMETER_SETS, UNSUPPORTED } from './adapter';
import type { Adapter, DerRequest, Input, Operation, SigningKey } from './adapter';
import { expectedCodes } from './cases';
import type { Case, Keys, Task } from './cases';

export type Outcome =
  | { status: 'passed' }
  | { status: 'failed'; reason: string }
  | { status: 'skipped'; reason: string };

type Request<Name extends Operation> = Parameters<NonNullable<Adapter[Name]>>[0];
type Reply = { value: unknown } | { refusal: unknown } | undefined;

class Failure extends Error {}

export function describeError(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  const { code } = error as { code?: unknown };
  return `${typeof code === 'string' ? code : error.name}: ${error.message}`;
}

function expectBytes(what: string, actual: unknown, expected?: Uint8Array): Uint8Array {
  if (!types.isUint8Array(actual)) throw new Failure(`${what} is not a Uint8Array`);
  if (expected === undefined || Buffer.compare(actual, expected) === 0) return actual;
  if (actual.length !== expected.length) {
    throw new Failure(`${what} has ${actual.length} bytes; expected ${expected.length}`);
  }
  throw new Failure(
    `${what} differs at byte ${actual.findIndex((byte, i) => byte !== expected[i])}`,
  );
}

/** The value of a call that had to succeed. */
function accepted(what: string, reply: NonNullable<Reply>): unknown {
  if ('value' in reply) return reply.value;
  throw new Failure(`${what} was refused (${describeError(reply.refusal)})`);
}

function signingKeys({ seed, expanded }: Keys): SigningKey[] {
  const keys: SigningKey[] = [];
  if (seed) keys.push({ form: 'seed', bytes: seed });
  if (expanded) keys.push({ form: 'expanded', bytes: expanded });
  return keys;
}

export class Checker {
  /** How many calls of each method the adapter answered. */
  readonly calls = Object.fromEntries(OPERATIONS.map((name) => [name, 0])) as Record<
    Operation,
    number
  >;
  readonly #adapter: Adapter;
  // Keys are checked once for all the cases that share them.
  readonly #derived = new WeakMap<Keys, Promise<Uint8Array | undefined>>();
  readonly #encoded = new WeakMap<Keys, Promise<void>>();

  constructor(adapter: Adapter) {
    this.#adapter = adapter;
  }

  async check(testCase: Case): Promise<Outcome> {
    const { algorithm, task } = testCase;
    if (!(this.#adapter.algorithms ?? PARAMETER_SETS).includes(algorithm as never)) {
      return { status: 'skipped', reason: 'the adapter lacks the algorithm' };
    }
    try {
      let ran: boolean;
      if (task.operation === 'keygen') ran = (await this.#publicKeyOf(testCase)) !== undefined;
      else if (task.operation === 'sign') ran = await this.#sign(testCase, task);
      else ran = await this.#verify(testCase, task);
      if (!ran) return { status: 'skipped', reason: 'the adapter cannot express it' };
      await once(this.#encoded, testCase.keys, () => this.#checkEncodings(testCase));
      return { status: 'passed' };
    } catch (error) {
      if (error instanceof Failure) return { status: 'failed', reason: error.message };
      throw error;
    }
  }

  async #call<Name extends Operation>(name: Name, request: Request<Name>): Promise<Reply> {
    const method = this.#adapter[name] as ((request: Request<Name>) => unknown) | undefined;
    if (method === undefined) return undefined;
    let reply: Reply;
    try {
      const value = await method.call(this.#adapter, request);
      if (value === UNSUPPORTED) return undefined;
      reply = { value };
    } catch (error) {
      if (this.#adapter.isRefusal?.(error) === false) {
        throw new Failure(`${name} crashed (${describeError(error)})`);
      }
      reply = { refusal: error };
    }
    this.calls[name]++;
    return reply;
  }

  #checkCode(testCase: Case, refusal: unknown): void {
    if (!this.#adapter.errorCodes) return;
    const codes = expectedCodes(testCase);
    if (codes.includes((refusal as { code?: string } | undefined)?.code ?? '')) return;
    throw new Failure(`expected ${codes.join(' or ')}; got ${describeError(refusal)}`);
  }

  /** Derives the public key from each private form, comparing all that the file gives. */
  #publicKeyOf({ algorithm, keys }: Case): Promise<Uint8Array | undefined> {
    return once(this.#derived, keys, async () => {
      let derived: Uint8Array | undefined;
      for (const key of signingKeys(keys)) {
        const reply = await this.#call('deriveKeys', { algorithm, key });
        if (reply === undefined) continue;
        const pair = accepted('the private key', reply) as Record<string, unknown> | undefined;
        derived = expectBytes('the public key', pair?.publicKey, keys.publicKey);
        if (pair?.expanded !== undefined)
          expectBytes('the private key', pair.expanded, keys.expanded);
      }
      return derived;
    });
  }

  async #checkEncodings({ algorithm, keys, flags }: Case): Promise<void> {
    const pairs: [DerRequest['format'], Uint8Array | undefined, Uint8Array | undefined][] = [
      ['pkcs8', keys.pkcs8, keys.seed],
      ['spki', keys.spki, keys.publicKey],
    ];
    const isMisshapen = flags.some((flag) => /^Incorrect(Public|Private)KeyLength$/.test(flag));
    for (const [format, der, raw] of pairs) {
      if (der === undefined || raw === undefined) continue;
      const decoded = await this.#call('decodeKey', { algorithm, format, bytes: der });
      if (isMisshapen) {
        if (decoded && 'value' in decoded)
          throw new Failure(`a ${format} key of the wrong length was accepted`);
        continue;
      }
      if (decoded)
        expectBytes(`the key from ${format}`, accepted(`the ${format} key`, decoded), raw);
      const encoded = await this.#call('encodeKey', { algorithm, format, bytes: raw });
      if (encoded) expectBytes(`the ${format} encoding`, accepted('the key', encoded), der);
    }
  }

  async #sign(testCase: Case, task: Task & { operation: 'sign' }): Promise<boolean> {
    const { algorithm, keys, flags } = testCase;
    const hasBadKey = flags.includes('InvalidPrivateKey');
    const result = hasBadKey && this.#adapter.strictKeys ? 'invalid' : testCase.result;
    const expected = this.#adapter.ownRandomness ? undefined : task.signature;
    const inputs: Input[] = [task.input];
    if (task.mu) inputs.push({ interface: 'externalMu', mu: task.mu });

    let ran = false;
    for (const input of inputs) {
      let signature: Uint8Array | undefined;
      for (const key of signingKeys(keys)) {
        const reply = await this.#call('sign', { algorithm, key, input, rnd: task.rnd });
        if (reply === undefined) continue;
        ran = true;
        const what = `signing (${input.interface}, ${key.form})`;
        if ('refusal' in reply && result !== 'valid') this.#checkCode(testCase, reply.refusal);
        else if (result === 'invalid') throw new Failure(`${what} succeeded on invalid input`);
        else signature = expectBytes(`the signature from ${what}`, accepted(what, reply), expected);
      }
      if (signature && !hasBadKey) await this.#checkSigned(testCase, input, signature, task.mu);
    }
    return ran;
  }

  async #checkSigned(
    testCase: Case,
    input: Input,
    signature: Uint8Array,
    mu?: Uint8Array,
  ): Promise<void> {
    const { algorithm, keys } = testCase;
    const publicKey = (await this.#publicKeyOf(testCase)) ?? keys.publicKey;
    const reply =
      publicKey && (await this.#call('verify', { algorithm, publicKey, input, signature }));
    const what = `the signature just made (${input.interface})`;
    if (reply === undefined) {
      if (this.#adapter.ownRandomness)
        throw new Failure(`${what} can be neither compared nor verified`);
    } else if (accepted(what, reply) !== true) throw new Failure(`${what} does not verify`);

    if (publicKey && mu && input.interface === 'pure') {
      const computed = await this.#call('computeMu', { algorithm, publicKey, input });
      if (computed) expectBytes('mu', accepted('computing mu', computed), mu);
    }
  }

  async #verify(
    testCase: Case,
    { input, signature }: Task & { operation: 'verify' },
  ): Promise<boolean> {
    const { algorithm, keys, result } = testCase;
    const reply = await this.#call('verify', {
      algorithm,
      publicKey: keys.publicKey!,
      input,
      signature,
    });
    if (reply === undefined) return false;
    if ('refusal' in reply && result !== 'valid') {
      this.#checkCode(testCase, reply.refusal);
      return true;
    }
    const verdict = accepted('a valid signature', reply);
    if (typeof verdict !== 'boolean') throw new Failure('verify did not return a boolean');
    if (verdict && result === 'invalid') throw new Failure('an invalid signature was accepted');
    if (!verdict && result === 'valid') throw new Failure('a valid signature was refused');
    return true;
  }
}

export function once<Key extends object, Value>(
  cache: WeakMap<Key, Value>,
  key: Key,
  make: () => Value,
): Value {
  if (!cache.has(key)) cache.set(key, make());
  return cache.get(key)!;
}
