// Whether an EdDSA public key is a point of its curve (RFC 8032). `node:crypto` takes any bytes.
// All of this is on public data.

/** The curve a*x^2 + y^2 = 1 + d*x^2*y^2 modulo p, with d as a fraction. */
const ED25519 = { p: 2n ** 255n - 19n, a: -1n, dOver: -121665n, dUnder: 121666n };
const ED448 = { p: 2n ** 448n - 2n ** 224n - 1n, a: 1n, dOver: -39081n, dUnder: 1n };

/** Euler's criterion. Zero does not count. */
function isSquare(value: bigint, p: bigint): boolean {
  let power = 1n;
  for (const bit of ((p - 1n) / 2n).toString(2)) {
    power = (power * power * (bit === '1' ? value : 1n)) % p;
  }
  return (power + p) % p === 1n;
}

/** A point of small order is refused too: anyone can sign for it. */
export function isEdwardsKey(encoding: Uint8Array): boolean {
  const { p, a, dOver, dUnder } = encoding.length === 32 ? ED25519 : ED448;
  const whole = encoding.reduceRight((sum, byte) => (sum << 8n) | BigInt(byte), 0n);
  // The top bit is the sign of x.
  const y = BigInt.asUintN(8 * encoding.length - 1, whole);
  if (y >= p) return false;
  // x^2 = u / v. The orders 1 and 2 have x = 0, 4 has y = 0, and 8 has a*x^2 = y^2.
  const u = (dUnder * (y * y - 1n)) % p;
  const v = (dOver * y * y - a * dUnder) % p;
  return y !== 0n && (a * u - y * y * v) % p !== 0n && isSquare((u * v) % p, p);
}
