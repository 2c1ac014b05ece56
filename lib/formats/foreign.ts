// Files that are given in place of a key or a signature, each known by the mark that it starts with.
import { hasAt } from './text';

export interface ForeignFile {
  readonly what: string;
  readonly marks: readonly string[];
  /** The mark is the first field of a SEQUENCE. These are often BER, so no more is parsed. */
  readonly isField?: true;
  /** How to get a key out of it. */
  readonly advice?: string;
}

const FOREIGN_FILES: readonly ForeignFile[] = [
  {
    what: 'a PKCS#12 file',
    marks: ['\x02\x01\x03\x30'],
    isField: true,
    advice:
      'with OpenSSL 3.5 or later, take the key out with ' +
      '`openssl pkcs12 -in FILE -nocerts -out key.pem`, or the certificate with `-nokeys`',
  },
  {
    what: 'a PKCS#7 file',
    marks: ['\x06\x09\x2a\x86\x48\x86\xf7\x0d\x01\x07'],
    isField: true,
    advice:
      'take the certificates out with ' +
      '`openssl pkcs7 -in FILE -print_certs`, adding `-inform der` if it is binary',
  },
  { what: 'a PKCS#7 file', marks: ['-----BEGIN PKCS7', '-----BEGIN CMS'] },
  { what: 'an OpenPGP signature', marks: ['-----BEGIN PGP SIGN', '-----BEGIN PGP MESSAGE'] },
  { what: 'an OpenSSH signature', marks: ['-----BEGIN SSH SIGNATURE'] },
  { what: 'a minisign or signify file', marks: ['untrusted comment:'] },
  { what: 'a Git LFS pointer, which `git lfs pull` replaces', marks: ['version https://git-lfs'] },
  { what: 'an HTML page', marks: ['<!DOCTYPE html', '<!DOCTYPE HTML', '<!doctype html', '<html'] },
  { what: 'an XML document', marks: ['<?xml'] },
  { what: 'a gzip file', marks: ['\x1f\x8b\x08'] },
  { what: 'a zip file', marks: ['PK\x03\x04'] },
];

export function findForeignFile(bytes: Uint8Array): ForeignFile | undefined {
  const firstField = bytes[1]! > 0x80 ? bytes[1]! - 0x80 + 2 : 2;
  return FOREIGN_FILES.find(({ marks, isField }) =>
    marks.some((mark) => hasAt(bytes, mark, isField ? firstField : 0)),
  );
}
