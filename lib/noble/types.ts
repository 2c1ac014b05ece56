// The types of noble's interface, under its names, so that nobody needs noble installed for them.

/** `Uint8Array<ArrayBuffer>`, spelt so that TypeScript before 5.7 reads it too. */
export type OwnBytes = ReturnType<typeof Uint8Array.of>;

/** A hash function of `@noble/hashes`. */
export interface CHash {
  (message: Uint8Array): Uint8Array;
  outputLen: number;
  /** The DER of its object identifier. */
  oid?: Uint8Array;
}

export interface VerOpts {
  /** At most 255 bytes. */
  context?: Uint8Array | undefined;
}

export interface SigOpts extends VerOpts {
  /** 32 bytes, or `false` for deterministic signing. The default is fresh randomness. */
  extraEntropy?: Uint8Array | false | undefined;
}

export interface DSAInternalOpts {
  /** The message is the 64-byte mu, and not M'. */
  externalMu?: boolean | undefined;
}

export interface CryptoKeys {
  info: { type: string };
  lengths: {
    seed: number;
    publicKey: number;
    secretKey: number;
    signature: number;
    signRand: number;
  };
  keygen: (seed?: Uint8Array) => { secretKey: OwnBytes; publicKey: OwnBytes };
  getPublicKey: (secretKey: Uint8Array) => OwnBytes;
}

export interface Signer extends CryptoKeys {
  sign: (msg: Uint8Array, secretKey: Uint8Array, opts?: SigOpts) => OwnBytes;
  verify: (sig: Uint8Array, msg: Uint8Array, publicKey: Uint8Array, opts?: VerOpts) => boolean;
}

/** FIPS 204's internal interface. Its signatures are not ML-DSA's unless `msg` is a proper M'. */
export interface DSAInternal extends CryptoKeys {
  sign: (
    msg: Uint8Array,
    secretKey: Uint8Array,
    opts?: Omit<SigOpts, 'context'> & DSAInternalOpts,
  ) => OwnBytes;
  verify: (
    sig: Uint8Array,
    msg: Uint8Array,
    publicKey: Uint8Array,
    opts?: DSAInternalOpts,
  ) => boolean;
}

export interface DSA extends Signer {
  internal: DSAInternal;
  /** In bits. */
  securityLevel: number;
  /** HashML-DSA with a NIST hash that is as strong as the parameter set. */
  prehash: (hash: CHash) => Signer;
}
