import type { Algorithm } from '../common/algorithms';
import { describeName, type PlainBuffer, toOptions } from '../common/arguments';
import { encodeCose } from './cose';
import type { Pieces } from './der';
import { encodeJwk } from './jwk';
import { encryptPkcs8 } from './pbes2';
import { encodePem } from './pem';
import { choiceOf, encodePkcs8 } from './pkcs8';
import { hasCode } from './refusals';
import { type Scratch, withScratch } from './scratch';
import { encodeSpki } from './spki';
import type { Jwk } from './types';

/** What this folder needs of a private key. Each export is a fresh copy, which is wiped here. */
export interface ExportableKey {
  readonly algorithm: Algorithm;
  readonly publicKey: { export(format: 'raw'): Uint8Array };
  export(format: 'seed' | 'expanded'): Uint8Array;
}

export function seedIfKnown(key: ExportableKey, scratch: Scratch): Uint8Array | undefined {
  try {
    return scratch.keep(key.export('seed'));
  } catch (error) {
    if (hasCode(error, 'SeedUnavailable')) return undefined;
    throw error;
  }
}

function toChoice(key: ExportableKey, form: unknown, scratch: Scratch): Pieces {
  const part = (name: 'seed' | 'expanded'): Uint8Array => scratch.keep(key.export(name));
  switch (form) {
    case undefined: {
      const seed = seedIfKnown(key, scratch);
      return choiceOf(seed, seed === undefined ? part('expanded') : undefined);
    }
    case 'seed':
      return choiceOf(part('seed'), undefined);
    case 'expanded':
      return choiceOf(undefined, part('expanded'));
    case 'both':
      return choiceOf(part('seed'), part('expanded'));
    default:
      throw new TypeError(`form must be one of seed, expanded, both; got ${describeName(form)}`);
  }
}

function toNewPassphrase(value: unknown, scratch: Scratch): Uint8Array | undefined {
  if (value === undefined) return undefined;
  const passphrase = scratch.copyArgument(value, 'passphrase');
  if (passphrase.length === 0) throw new TypeError('passphrase must not be empty');
  return passphrase;
}

/** A JWK or a COSE key, which hold the seed and the public key. */
export function exportWithSeed(key: ExportableKey, format: 'jwk' | 'cose'): Jwk | PlainBuffer {
  const encode = format === 'jwk' ? encodeJwk : encodeCose;
  return withScratch((scratch) =>
    encode(key.algorithm, key.publicKey.export('raw'), scratch.keep(key.export('seed'))),
  );
}

/** PKCS#8 around what `privateKey` gives. */
export function writePkcs8(
  algorithm: string,
  privateKey: (scratch: Scratch) => Pieces,
  format: 'der' | 'pem',
  givenPassphrase: unknown,
): PlainBuffer | string {
  return withScratch((scratch) => {
    const passphrase = toNewPassphrase(givenPassphrase, scratch);
    const plain = encodePkcs8(algorithm, privateKey(scratch));
    const der = passphrase ? encryptPkcs8(scratch.keep(plain), passphrase, scratch) : plain;
    if (format === 'der') return der;
    const label = passphrase ? 'ENCRYPTED PRIVATE KEY' : 'PRIVATE KEY';
    return encodePem(label, scratch.keep(der), scratch);
  });
}

export function exportPkcs8(
  key: ExportableKey,
  format: 'der' | 'pem',
  options: unknown,
): PlainBuffer | string {
  const { form, passphrase } = toOptions(options, ['form', 'passphrase']);
  return writePkcs8(key.algorithm, (scratch) => toChoice(key, form, scratch), format, passphrase);
}

export function exportSpki(
  algorithm: string,
  publicKey: Uint8Array,
  format: 'der' | 'pem',
): PlainBuffer | string {
  const der = encodeSpki(algorithm, publicKey);
  return format === 'der' ? der : withScratch((scratch) => encodePem('PUBLIC KEY', der, scratch));
}
