// People act on a file's name, so nothing is written under a name that says it is something else.
import { lstatSync, realpathSync } from 'node:fs';
import { basename, extname } from 'node:path';
import { usageError } from '../failure';
import { isStdout } from './output';

const OTHER_FORMATS: readonly (readonly [RegExp, string])[] = [
  [/^\.(p12|pfx|pkcs12)$/, 'a PKCS#12 file'],
  [/^\.(jks|jceks|bks|keystore)$/, 'a Java key store'],
  [/^\.(crt|cer|cert)$/, 'a certificate'],
  [/^\.(csr|p10)$/, 'a certificate request'],
  [/^\.(p7[bcms]|cms)$/, 'a PKCS#7 or CMS file'],
  [/^\.(gpg|pgp)$/, 'an OpenPGP file'],
  [/^\.ppk$/, 'a PuTTY key'],
  [/^\.jwks$/, 'a JWK set'],
  [/^\.(jws|jwt)$/, 'a JSON Web Signature'],
];

const PUBLIC_WORDS = /\b((my)?pub|public)\b|pub(lic)? ?keys?\b/;
/** These say so only as the last telling word. */
const PUBLIC_LAST_WORD = /^(spki|jwks)$/;
/** These say how a key is stored, and not which key it is. */
const NEUTRAL_WORD =
  /^(keys?|pem|der|jwk|json|cose|cbor|raw|bin|txt|hex|b|base|asc|ml|dsa|mldsa|v|new|old|bak|backup|tmp)$/;
/** Stricter, since cert-key.pem is the private key of cert.pem. */
const CERTIFICATE_ENDING = /\b(cert|certificate|fullchain)( (pem|der|json|b|txt))?$/;
const PRIVATE_WORD = /priv|secret/;

export function checkFormatOfName(path: string): void {
  const extension = extname(path).toLowerCase();
  const promised = OTHER_FORMATS.find(([pattern]) => pattern.test(extension))?.[1];
  if (promised === undefined) return;
  throw usageError(
    `cannot write ${path}: ${extension} stands for ${promised}, which mldsa does not write; ` +
      'choose another name',
  );
}

/** True of key.pub, public-alice.pem and cert.pem, and not of public-api.private.pem. */
export function saysPublic(path: string): boolean {
  const parts = basename(path).match(/[A-Z]?[a-z]+|[A-Z]+(?![a-z])/g) ?? [];
  const words = parts.map((word) => word.toLowerCase());
  if (PUBLIC_LAST_WORD.test(words.findLast((word) => !NEUTRAL_WORD.test(word)) ?? '')) return true;
  // What follows the last word for private says the most.
  const rest = words.slice(words.findLastIndex((word) => PRIVATE_WORD.test(word)) + 1);
  return [PUBLIC_WORDS, CERTIFICATE_ENDING].some((pattern) => pattern.test(rest.join(' ')));
}

/** The path, and the file that it leads to if it is a symbolic link. */
export function namesOfFile(path: string): string[] {
  try {
    return !isStdout(path) && lstatSync(path).isSymbolicLink()
      ? [path, realpathSync(path)]
      : [path];
  } catch {
    return [path];
  }
}

export function formatOfName(path: string): 'pem' | 'der' | 'jwk' | 'cose' {
  const extension = extname(path).toLowerCase();
  if (extension === '.der') return 'der';
  if (extension === '.cose' || extension === '.cbor') return 'cose';
  return extension === '.jwk' || extension === '.json' ? 'jwk' : 'pem';
}
