// What signing a file and signing a manifest share.
import { readFileSync, statSync } from 'node:fs';
import { type Scratch, withScratch } from '../../formats/scratch';
import type { Arguments } from '../arguments/options';
import { usageError } from '../failure';
import type { Content } from '../files/contents';
import { type Identity, identityOf, isComposite } from '../keys/algorithms';
import { KeyReader } from '../keys/key-file';
import { type SignatureEncoding, identifySignature } from './signature-file';

/** Above any signature's length, even as hex in UTF-16. */
const MAX_SIGNATURE_FILE = 2 ** 15;

/** What the options ask for, checked before any file is looked at. */
export interface SigningPlan {
  /** Undefined stands for `--key-env`. */
  readonly keyPath: string | undefined;
  readonly context: Uint8Array;
  readonly encoding: SignatureEncoding;
}

export interface Signer {
  readonly identity: Identity;
  sign(content: Content): Promise<Buffer>;
  /** What `--json` shows of a signature. */
  describe(signature: Buffer): Identity & { signature: string };
}

/** Signing again may replace the old signature, or an empty file, but nothing else. */
export function isReplaceable(path: string): boolean {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (!stats?.isFile() || stats.size > MAX_SIGNATURE_FILE) return false;
    return withScratch((scratch) => {
      const content = scratch.keep(readFileSync(path));
      const encoding = identifySignature(content, scratch)?.encoding;
      // JSON and PEM may have more in them than the signature.
      return (
        content.length === 0 ||
        (encoding !== undefined && encoding !== 'JSON' && encoding !== 'PEM')
      );
    });
  } catch {
    return false;
  }
}

export async function openSigner(
  { keyPath, context, encoding }: SigningPlan,
  args: Arguments,
  scratch: Scratch,
): Promise<Signer> {
  const reader = new KeyReader(args, scratch);
  const { privateKey, publicKey } = await reader.readCurrent(keyPath, 'private');
  if (isComposite(publicKey) && args.has('deterministic')) {
    throw usageError('--deterministic is for ML-DSA keys; a composite signature uses randomness');
  }
  const identity = identityOf(publicKey);
  const options = { context, ...(args.has('deterministic') && { deterministic: true }) };
  return {
    identity,
    sign: (content) => privateKey!.signAsync(content, options),
    describe: (signature) => ({
      ...identity,
      signature: signature.toString(encoding === 'hex' ? 'hex' : 'base64'),
    }),
  };
}
