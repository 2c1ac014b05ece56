// How a channel file holds its signatures.
import { createHash } from 'node:crypto';
import { type Fields, isMapping } from './statement';

export const SIGNATURES_FIELD = 'mldsaSignatures';

/** Only `signature` is evidence. The others let a signer tell which entries to keep. */
export interface SignatureEntry {
  /** The SHA-256 of the raw public key, in hex. */
  readonly key: string;
  /** The SHA-256 of the statement, in hex. */
  readonly statement: string;
  /** In base64. */
  readonly signature: string;
}

export function sha256(data: string | Uint8Array): string {
  return createHash('sha256').update(data).digest('hex');
}

export function keyIdOf(key: { export(format: 'raw'): Uint8Array }): string {
  return sha256(key.export('raw'));
}

function isEntry(entry: unknown): entry is SignatureEntry {
  const fields = ['key', 'statement', 'signature'];
  return isMapping(entry) && fields.every((name) => typeof entry[name] === 'string');
}

export function signaturesIn(update: Fields): SignatureEntry[] {
  const entries = update[SIGNATURES_FIELD];
  return Array.isArray(entries) ? entries.filter(isEntry) : [];
}
