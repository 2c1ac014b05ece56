// What each flag means, as the files' `notes` give it.

const basic = (description: string): object => ({ bugType: 'BASIC', description });
const edge = (description: string): object => ({ bugType: 'EDGE_CASE', description });

export const NOTES: Record<string, object> = {
  BoundaryCondition: edge('A value or a length lies at or next to a bound.'),
  ExternalMu: basic('mu is given in place of a message.'),
  InconsistentPrivateKey: edge(
    't0 or tr does not belong to the rest of the key. A signer may refuse the key. If it does not, it must make this signature, which need not verify.',
  ),
  IncorrectDigestLength: basic('The digest does not have the length of its hash.'),
  IncorrectMuLength: basic('mu is not 64 bytes long.'),
  IncorrectPrivateKeyLength: basic('The seed or the private key has the wrong length.'),
  IncorrectPublicKeyLength: basic('The public key has the wrong length.'),
  IncorrectRandomLength: basic('rnd is not 32 bytes long.'),
  IncorrectSignatureLength: basic('The signature has the wrong length.'),
  InfinityNormViolation: basic('z is out of range, and all else is in order.'),
  InternalInterface: basic("msg is M', for Sign_internal and Verify_internal."),
  InvalidContext: basic('The context is longer than 255 bytes.'),
  InvalidHintsEncoding: basic('The hint section is malformed.'),
  InvalidPrivateKey: basic('Key generation cannot give this private key.'),
  InvalidSignature: basic('The signature is well formed, and its commitment is wrong.'),
  ManySteps: edge('A loop runs for unusually long.'),
  ModifiedSignature: basic('One bit of a valid signature is flipped.'),
  PreHash: basic('HashML-DSA.'),
  Randomized: basic('Hedged signing, with the given rnd.'),
  ValidSignature: basic('The signature is valid.'),
  WeakPreHash: basic('The hash has less collision strength than the parameter set claims.'),
  ZeroPublicKey: edge(
    't1 is zero. Anyone can sign under such a key, and FIPS 204 does not refuse it.',
  ),
};
