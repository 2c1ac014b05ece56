// Each implementation, through its public API.
import * as crypto from 'node:crypto';
import { createRequire } from 'node:module';
import { promisify } from 'node:util';
import type { Algorithm, Subject } from './workloads.mts';

const require = createRequire(import.meta.url);
const level = (algorithm: Algorithm): '44' | '65' | '87' => algorithm.slice(-2) as '44';

function mldsa(algorithm: Algorithm): Subject {
  const { PrivateKey, PublicKey, verifyBatch } = require(
    `${process.env['MLDSA_BENCH_PACKAGE']}/dist/index.js`,
  ) as typeof import('../dist/index.js');
  const key = PrivateKey.generate(algorithm);
  const { publicKey } = key;
  const [seed, sk, pk] = [key.export('seed'), key.export('expanded'), publicKey.export('raw')];
  const signOnce = (fresh: typeof key, message: Uint8Array): Uint8Array => {
    const signature = fresh.sign(message);
    fresh.destroy();
    return signature;
  };
  return {
    keygen: () => PrivateKey.generate(algorithm).publicKey.export('raw'),
    sign: (message) => key.sign(message),
    verify: (message, signature) => publicKey.verify(message, signature),
    signFresh: (message) => signOnce(PrivateKey.fromSeed(algorithm, seed), message),
    signExpanded: (message) => signOnce(PrivateKey.fromExpanded(algorithm, sk), message),
    verifyFresh: (message, signature) =>
      PublicKey.fromBytes(algorithm, pk).verify(message, signature),
    signAsync: (message) => key.signAsync(message),
    verifyAsync: (message, signature) => publicKey.verifyAsync(message, signature),
    verifyStream: (chunks, signature) => publicKey.verifyAsync(chunks, signature),
    signBatch: (messages) => key.signBatch(messages),
    verifyBatch: (messages, signatures) =>
      verifyBatch(
        messages.map((message, i) => ({
          publicKey,
          message,
          signature: signatures[i] as Uint8Array,
        })),
      ),
    batchOverKeys: (count, message) => {
      const items = Array.from({ length: count }, () => {
        const other = PrivateKey.generate(algorithm);
        return { publicKey: other.publicKey, message, signature: signOnce(other, message) };
      });
      return () => verifyBatch(items);
    },
    keepPrivateKey: () => {
      const kept = PrivateKey.generate(algorithm);
      kept.sign(pk);
      return kept;
    },
    keepPublicKey: (message, signature) => {
      const kept = PublicKey.fromBytes(algorithm, pk);
      return kept.verify(message, signature) && kept.verify(message, signature) && kept;
    },
  };
}

function nodeCrypto(algorithm: Algorithm): Subject {
  // The types of Node 20 know no ML-DSA. Exporting the public key is left out, in this peer's favour.
  const keygen = (): crypto.KeyPairKeyObjectResult =>
    crypto.generateKeyPairSync(algorithm.toLowerCase() as 'ed25519');
  const { privateKey, publicKey } = keygen();
  const pkcs8 = { type: 'pkcs8', format: 'der' } as const;
  const spki = { type: 'spki', format: 'der' } as const;
  const privateDer = { ...pkcs8, key: privateKey.export(pkcs8) };
  const publicDer = { ...spki, key: publicKey.export(spki) };
  const [sign, verify] = [promisify(crypto.sign), promisify(crypto.verify)];
  return {
    keygen,
    sign: (message) => crypto.sign(null, message, privateKey),
    verify: (message, signature) => crypto.verify(null, message, publicKey, signature),
    signFresh: (message) => crypto.sign(null, message, privateDer),
    verifyFresh: (message, signature) => crypto.verify(null, message, publicDer, signature),
    signAsync: (message) => sign(null, message, privateKey),
    verifyAsync: (message, signature) => verify(null, message, publicKey, signature),
    keepPrivateKey: () => keygen().privateKey,
    keepPublicKey: () => crypto.createPublicKey(publicDer),
  };
}

async function noble(algorithm: Algorithm): Promise<Subject> {
  const scheme = (await import('@noble/post-quantum/ml-dsa.js'))[`ml_dsa${level(algorithm)}`];
  const { secretKey, publicKey } = scheme.keygen();
  return {
    keygen: () => scheme.keygen(),
    sign: (message) => scheme.sign(message, secretKey),
    verify: (message, signature) => scheme.verify(signature, message, publicKey),
  };
}

interface Pqclean {
  keypair(): { publicKey: Uint8Array; privateKey: Uint8Array };
  sign(privateKey: Uint8Array, message: Uint8Array): Uint8Array;
  verify(publicKey: Uint8Array, message: Uint8Array, signature: Uint8Array): boolean;
}

function pqclean(algorithm: Algorithm): Subject {
  const { Sign } = require('pqclean') as { Sign: new (name: string) => Pqclean };
  const scheme = new Sign(algorithm.toLowerCase());
  const { privateKey, publicKey } = scheme.keypair();
  return {
    keygen: () => scheme.keypair(),
    sign: (message) => scheme.sign(privateKey, message),
    verify: (message, signature) => scheme.verify(publicKey, message, signature),
  };
}

interface Liboqs {
  generateKeyPair(): { publicKey: Uint8Array; secretKey: Uint8Array };
  sign(message: Uint8Array, secretKey: Uint8Array): Uint8Array;
  verify(message: Uint8Array, signature: Uint8Array, publicKey: Uint8Array): boolean;
}

async function liboqs(algorithm: Algorithm): Promise<Subject> {
  const name = '@oqs/liboqs-js'; // not a literal: only the benchmark installs it
  const factories = (await import(name)) as Record<
    `createMLDSA${44 | 65 | 87}`,
    () => Promise<Liboqs>
  >;
  const scheme = await factories[`createMLDSA${level(algorithm)}`]();
  const { secretKey, publicKey } = scheme.generateKeyPair();
  return {
    keygen: () => scheme.generateKeyPair(),
    sign: (message) => scheme.sign(message, secretKey),
    verify: (message, signature) => scheme.verify(message, signature, publicKey),
  };
}

export const SUBJECTS = { mldsa, nodeCrypto, noble, pqclean, liboqs };
export type SubjectName = keyof typeof SUBJECTS;
