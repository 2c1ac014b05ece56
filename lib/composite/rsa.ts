// Whether the parts of an RSA private key agree (RFC 8017, section 3.2). OpenSSL signs with a key
// that has one damaged part, and so would we until the key moved to a runtime that refuses it.

export const RSA_SECRETS = ['d', 'p', 'q', 'dP', 'dQ', 'qInv'] as const;

/** Big-endian integers. */
export type RsaParts = Record<'n' | 'e' | (typeof RSA_SECRETS)[number], Uint8Array>;

export function partsAgree(parts: RsaParts): boolean {
  // Checked first, because the cost of the arithmetic, here and in signing, grows with the lengths.
  if (Object.values(parts).some(({ length }) => length > parts.n.length)) return false;
  const valueOf = (name: keyof RsaParts): bigint =>
    parts[name].reduce((sum, byte) => (sum << 8n) | BigInt(byte), 0n);
  const [p, q, d] = [valueOf('p'), valueOf('q'), valueOf('d')];
  const fits = (prime: bigint, exponent: bigint): boolean =>
    prime > 1n && d % (prime - 1n) === exponent && (valueOf('e') * exponent) % (prime - 1n) === 1n;
  return (
    p * q === valueOf('n') &&
    fits(p, valueOf('dP')) &&
    fits(q, valueOf('dQ')) &&
    (q * valueOf('qInv')) % p === 1n
  );
}
