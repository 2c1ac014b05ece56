// SHA-3, SHAKE (FIPS 202) and SHA-512/t (FIPS 180-4) in BigInt arithmetic, for test messages only.

const word = (value: bigint): bigint => BigInt.asUintN(64, value);
const rotateLeft = (x: bigint, n: number): bigint => word(x << BigInt(n)) | (x >> BigInt(64 - n));
const rotateRight = (x: bigint, n: number): bigint => rotateLeft(x, 64 - n);

function permute(lanes: bigint[]): void {
  for (let round = 0, lfsr = 1; round < 24; round++) {
    const parity = [0, 1, 2, 3, 4].map(
      (x) => lanes[x]! ^ lanes[x + 5]! ^ lanes[x + 10]! ^ lanes[x + 15]! ^ lanes[x + 20]!,
    );
    const theta = parity.map((_, x) => parity[(x + 4) % 5]! ^ rotateLeft(parity[(x + 1) % 5]!, 1));
    const moved = [lanes[0]! ^ theta[0]!];
    for (let t = 0, x = 1, y = 0; t < 24; t++) {
      const lane = rotateLeft(lanes[x + 5 * y]! ^ theta[x]!, (((t + 1) * (t + 2)) / 2) % 64);
      [x, y] = [y, (2 * x + 3 * y) % 5];
      moved[x + 5 * y] = lane;
    }
    for (let i = 0; i < 25; i++) {
      const row = i - (i % 5);
      lanes[i] = moved[i]! ^ (~moved[row + ((i + 1) % 5)]! & moved[row + ((i + 2) % 5)]!);
    }
    for (let j = 0; j < 7; j++) {
      if (lfsr & 1) lanes[0]! ^= 1n << BigInt(2 ** j - 1);
      lfsr = (lfsr << 1) ^ (lfsr & 0x80 ? 0x171 : 0);
    }
  }
}

/** `length` is at most `rate`. `suffix` is the domain's bits with the first bit of padding. */
export function keccak(message: Uint8Array, rate: number, suffix: number, length: number): Buffer {
  const padded = Buffer.alloc((Math.floor(message.length / rate) + 1) * rate);
  padded.set(message);
  padded[message.length] = suffix;
  padded[padded.length - 1]! |= 0x80;
  const lanes = Array.from({ length: 25 }, () => 0n);
  for (let at = 0; at < padded.length; at += rate) {
    for (let i = 0; i < rate / 8; i++) lanes[i]! ^= padded.readBigUInt64LE(at + 8 * i);
    permute(lanes);
  }
  const state = Buffer.alloc(200);
  lanes.forEach((lane, i) => state.writeBigUInt64LE(lane, 8 * i));
  return state.subarray(0, length);
}

/** The first 64 fractional bits of the `degree`th root of each of the first `count` primes. */
function primeRoots(count: number, degree: bigint): bigint[] {
  const primes: bigint[] = [];
  for (let n = 2n; primes.length < count; n++)
    if (primes.every((p) => n % p !== 0n)) primes.push(n);
  return primes.map((prime) => {
    let root = 0n;
    for (let bit = 1n << 68n; bit > 0n; bit >>= 1n) {
      if ((root | bit) ** degree <= prime << (64n * degree)) root |= bit;
    }
    return word(root);
  });
}

type State = [bigint, bigint, bigint, bigint, bigint, bigint, bigint, bigint];
let roundConstants: bigint[] | undefined;

function sha512From(initial: bigint[], message: Uint8Array): bigint[] {
  roundConstants ??= primeRoots(80, 3n);
  const padded = Buffer.alloc(Math.ceil((message.length + 17) / 128) * 128);
  padded.set(message);
  padded[message.length] = 0x80;
  padded.writeBigUInt64BE(BigInt(message.length * 8), padded.length - 8);
  let state = initial;
  for (let at = 0; at < padded.length; at += 128) {
    const w = Array.from({ length: 16 }, (_, t) => padded.readBigUInt64BE(at + 8 * t));
    let [a, b, c, d, e, f, g, h] = state as State;
    for (const [t, constant] of roundConstants.entries()) {
      const [x, y] = [w[t + 1]!, w[t + 14]!];
      const sigma0 = rotateRight(x, 1) ^ rotateRight(x, 8) ^ (x >> 7n);
      const sigma1 = rotateRight(y, 19) ^ rotateRight(y, 61) ^ (y >> 6n);
      w.push(word(w[t]! + sigma0 + w[t + 9]! + sigma1));
      const sum0 = rotateRight(a, 28) ^ rotateRight(a, 34) ^ rotateRight(a, 39);
      const sum1 = rotateRight(e, 14) ^ rotateRight(e, 18) ^ rotateRight(e, 41);
      const t1 = h + sum1 + ((e & f) ^ (~e & g)) + constant + w[t]!;
      const t2 = sum0 + ((a & b) ^ (a & c) ^ (b & c));
      [a, b, c, d, e, f, g, h] = [word(t1 + t2), a, b, c, word(d + t1), e, f, g];
    }
    const previous = state;
    state = [a, b, c, d, e, f, g, h].map((value, i) => word(value + previous[i]!));
  }
  return state;
}

/** SHA-512/t with t = 8 * `length`. */
export function sha512t(message: Uint8Array, length: number): Buffer {
  const masked = primeRoots(8, 2n).map((value) => value ^ 0xa5a5a5a5a5a5a5a5n);
  const initial = sha512From(masked, Buffer.from(`SHA-512/${8 * length}`));
  const state = Buffer.alloc(64);
  sha512From(initial, message).forEach((value, i) => state.writeBigUInt64BE(value, 8 * i));
  return state.subarray(0, length);
}
