// The composite algorithms of draft-ietf-lamps-pq-composite-sigs-19.
import { matchAlgorithm, type ParameterSet, toParameterSet } from './algorithms';

/** `size` is the length in bytes of the modulus, of a coordinate, or of an EdDSA key. */
export type Classical = { readonly name: string; readonly size: number } & (
  | { readonly type: 'RSA'; readonly hash: string; readonly isPss: boolean }
  | { readonly type: 'ECDSA'; readonly hash: string; readonly curve: string; readonly oid: string }
  | { readonly type: 'EdDSA'; readonly oid: string }
);

function rsa(bits: number, hash: string, isPss: boolean): Classical {
  return { type: 'RSA', name: `RSA-${bits}`, size: bits / 8, hash, isPss };
}

function ecdsa(name: string, size: number, hash: string, oid: string, curve = name): Classical {
  return { type: 'ECDSA', name, size, hash, curve, oid };
}

const P256 = ecdsa('P-256', 32, 'sha256', '1.2.840.10045.3.1.7', 'prime256v1');
const P384 = ecdsa('P-384', 48, 'sha384', '1.3.132.0.34', 'secp384r1');
const P521 = ecdsa('P-521', 66, 'sha512', '1.3.132.0.35', 'secp521r1');
const BP256 = ecdsa('brainpoolP256r1', 32, 'sha256', '1.3.36.3.3.2.8.1.1.7');
const BP384 = ecdsa('brainpoolP384r1', 48, 'sha384', '1.3.36.3.3.2.8.1.1.11');
const ED25519: Classical = { type: 'EdDSA', name: 'Ed25519', size: 32, oid: '1.3.101.112' };
const ED448: Classical = { type: 'EdDSA', name: 'Ed448', size: 57, oid: '1.3.101.113' };

/** In the order of their OIDs. A name starts with the ML-DSA set and ends with the pre-hash. */
const TABLE = [
  ['MLDSA44-RSA2048-PSS-SHA256', rsa(2048, 'sha256', true)],
  ['MLDSA44-RSA2048-PKCS15-SHA256', rsa(2048, 'sha256', false)],
  ['MLDSA44-Ed25519-SHA512', ED25519],
  ['MLDSA44-ECDSA-P256-SHA256', P256],
  ['MLDSA65-RSA3072-PSS-SHA512', rsa(3072, 'sha256', true)],
  ['MLDSA65-RSA3072-PKCS15-SHA512', rsa(3072, 'sha256', false)],
  ['MLDSA65-RSA4096-PSS-SHA512', rsa(4096, 'sha384', true)],
  ['MLDSA65-RSA4096-PKCS15-SHA512', rsa(4096, 'sha384', false)],
  ['MLDSA65-ECDSA-P256-SHA512', P256],
  ['MLDSA65-ECDSA-P384-SHA512', P384],
  ['MLDSA65-ECDSA-brainpoolP256r1-SHA512', BP256],
  ['MLDSA65-Ed25519-SHA512', ED25519],
  ['MLDSA87-ECDSA-P384-SHA512', P384],
  ['MLDSA87-ECDSA-brainpoolP384r1-SHA512', BP384],
  ['MLDSA87-Ed448-SHAKE256', ED448],
  ['MLDSA87-RSA3072-PSS-SHA512', rsa(3072, 'sha256', true)],
  ['MLDSA87-RSA4096-PSS-SHA512', rsa(4096, 'sha384', true)],
  ['MLDSA87-ECDSA-P521-SHA512', P521],
] as const;

/** An ML-DSA parameter set, a classical algorithm, and the hash that the message goes through. */
export type CompositeAlgorithm = (typeof TABLE)[number][0];

export interface CompositeSet {
  readonly name: CompositeAlgorithm;
  readonly oid: string;
  /** In Node's spelling. */
  readonly prehash: string;
  readonly mldsa: ParameterSet;
  readonly classical: Classical;
  /** The least and the greatest length of a signature. They differ only for ECDSA, which is DER. */
  readonly signature: readonly [number, number];
}

function signatureLengths({ type, size }: Classical): [number, number] {
  if (type === 'RSA') return [size, size];
  return type === 'EdDSA' ? [2 * size, 2 * size] : [8, 2 * size + (size > 64 ? 7 : 8)];
}

export const COMPOSITE_SETS: readonly CompositeSet[] = TABLE.map(([name, classical], index) => {
  const parts = name.split('-');
  const mldsa = toParameterSet(parts[0]!.replace('MLDSA', 'ML-DSA-'));
  const [least, greatest] = signatureLengths(classical);
  return {
    name,
    oid: `1.3.6.1.5.5.7.6.${37 + index}`,
    prehash: parts.at(-1)!.toLowerCase(),
    mldsa,
    classical,
    signature: [mldsa.signature + least, mldsa.signature + greatest],
  };
});

export const COMPOSITE_ALGORITHMS: readonly CompositeAlgorithm[] = TABLE.map(([name]) => name);

export function toCompositeSet(algorithm: unknown): CompositeSet {
  const name = matchAlgorithm(algorithm, COMPOSITE_ALGORITHMS);
  return COMPOSITE_SETS[COMPOSITE_ALGORITHMS.indexOf(name)]!;
}
