// @noble/post-quantum, as installed in the working directory's project.
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { UNSUPPORTED } from '../adapter';
import type { Adapter, Input, KeyRequest } from '../adapter';

interface Signer {
  sign(message: Uint8Array, secretKey: Uint8Array, options: object): Uint8Array;
  verify(
    signature: Uint8Array,
    message: Uint8Array,
    publicKey: Uint8Array,
    options: object,
  ): boolean;
}

interface Scheme extends Signer {
  securityLevel: number;
  internal: Signer;
  prehash(hash: unknown): Signer;
  keygen(seed: Uint8Array): { publicKey: Uint8Array; secretKey: Uint8Array };
  getPublicKey(secretKey: Uint8Array): Uint8Array;
}

const HASH_EXPORTS: Record<string, string> = {
  'SHA2-224': 'sha224',
  'SHA2-256': 'sha256',
  'SHA2-384': 'sha384',
  'SHA2-512': 'sha512',
  'SHA2-512/224': 'sha512_224',
  'SHA2-512/256': 'sha512_256',
  'SHA3-224': 'sha3_224',
  'SHA3-256': 'sha3_256',
  'SHA3-384': 'sha3_384',
  'SHA3-512': 'sha3_512',
  'SHAKE-128': 'shake128_32',
  'SHAKE-256': 'shake256_64',
};

function locate(): string {
  try {
    return require.resolve('@noble/post-quantum/ml-dsa.js', {
      paths: [process.cwd(), join(__dirname, '..')],
    });
  } catch {
    throw new Error('the noble adapter needs @noble/post-quantum: install it in this project');
  }
}

const load = (path: string): Promise<Record<string, unknown>> => import(pathToFileURL(path).href);

export async function nobleAdapter(): Promise<Adapter> {
  const entry = locate();
  const besideNoble = createRequire(entry);
  const noble = await load(entry);
  const hashes = {
    ...(await load(besideNoble.resolve('@noble/hashes/sha2.js'))),
    ...(await load(besideNoble.resolve('@noble/hashes/sha3.js'))),
  };
  const schemeOf = (algorithm: string): Scheme => noble[`ml_dsa${algorithm.slice(-2)}`] as Scheme;

  function secretKeyOf({ algorithm, key }: KeyRequest): Uint8Array {
    return key.form === 'seed' ? schemeOf(algorithm).keygen(key.bytes).secretKey : key.bytes;
  }

  function route(algorithm: string, input: Input): [Signer, Uint8Array, object] | undefined {
    const scheme = schemeOf(algorithm);
    if (input.interface === 'externalMu') return [scheme.internal, input.mu, { externalMu: true }];
    if (input.interface === 'internal') return [scheme.internal, input.message, {}];
    const options = input.context ? { context: input.context } : {};
    if (input.interface === 'pure') return [scheme, input.message, options];
    // noble hashes the message itself, and only with a hash as strong as the parameter set.
    if (!input.message || input.digest.length * 4 < scheme.securityLevel) return undefined;
    return [scheme.prehash(hashes[HASH_EXPORTS[input.hash]!]), input.message, options];
  }

  return {
    name: '@noble/post-quantum',
    deriveKeys({ algorithm, key }) {
      const scheme = schemeOf(algorithm);
      if (key.form === 'expanded') return { publicKey: scheme.getPublicKey(key.bytes) };
      const { publicKey, secretKey } = scheme.keygen(key.bytes);
      return { publicKey, expanded: secretKey };
    },
    sign(request) {
      const call = route(request.algorithm, request.input);
      if (call === undefined) return UNSUPPORTED;
      const [signer, message, options] = call;
      const extraEntropy = request.rnd ?? false;
      return signer.sign(message, secretKeyOf(request), { ...options, extraEntropy });
    },
    verify({ algorithm, publicKey, input, signature }) {
      const call = route(algorithm, input);
      if (call === undefined) return UNSUPPORTED;
      const [signer, message, options] = call;
      return signer.verify(signature, message, publicKey, options);
    },
  };
}
