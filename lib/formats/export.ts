import type { Algorithm } from '../common/algorithms';
import { describeName, toOptions } from '../common/arguments';
import { MlDsaError } from '../common/errors';
import { encodeJwk } from './jwk';
import { encryptPkcs8 } from './pbes2';
import { encodePem } from './pem';
import { encodePkcs8 } from './pkcs8';
import { type Scratch, withScratch } from './scratch';
import { encodeSpki } from './spki';
import type { Jwk } from './types';

/** What this folder needs of a private key. Each export is a fresh copy, which is wiped here. */
export interface ExportableKey {
  readonly algorithm: Algorithm;
  readonly publicKey: { export(format: 'raw'): Uint8Array };
  export(format: 'seed' | 'expanded'): Uint8Array;
}

function seedIfKnown(key: ExportableKey, scratch: Scratch): Uint8Array | undefined {
  try {
    return scratch.keep(key.export('seed'));
  } catch (error) {
    if (error instanceof MlDsaError && error.code === 'SeedUnavailable') return undefined;
    throw error;
  }
}

function toPkcs8(key: ExportableKey, form: unknown, scratch: Scratch): Buffer {
  const part = (name: 'seed' | 'expanded'): Uint8Array => scratch.keep(key.export(name));
  switch (form) {
    case undefined: {
      const seed = seedIfKnown(key, scratch);
      return encodePkcs8(key.algorithm, seed, seed === undefined ? part('expanded') : undefined);
    }
    case 'seed':
      return encodePkcs8(key.algorithm, part('seed'), undefined);
    case 'expanded':
      return encodePkcs8(key.algorithm, undefined, part('expanded'));
    case 'both':
      return encodePkcs8(key.algorithm, part('seed'), part('expanded'));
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

export function exportPrivateJwk(key: ExportableKey): Jwk {
  return withScratch((scratch) =>
    encodeJwk(key.algorithm, key.publicKey.export('raw'), scratch.keep(key.export('seed'))),
  );
}

export function exportPkcs8(
  key: ExportableKey,
  format: 'der' | 'pem',
  options: unknown,
): Buffer | string {
  return withScratch((scratch) => {
    const given = toOptions(options, ['form', 'passphrase']);
    const passphrase = toNewPassphrase(given.passphrase, scratch);
    const plain = toPkcs8(key, given.form, scratch);
    const der = passphrase ? encryptPkcs8(scratch.keep(plain), passphrase, scratch) : plain;
    if (format === 'der') return der;
    const label = passphrase ? 'ENCRYPTED PRIVATE KEY' : 'PRIVATE KEY';
    return encodePem(label, scratch.keep(der), scratch);
  });
}

export function exportPublicKey(
  algorithm: Algorithm,
  publicKey: Uint8Array,
  format: 'der' | 'pem' | 'jwk',
): Buffer | string | Jwk {
  if (format === 'jwk') return encodeJwk(algorithm, publicKey);
  const der = encodeSpki(algorithm, publicKey);
  return format === 'der' ? der : withScratch((scratch) => encodePem('PUBLIC KEY', der, scratch));
}
