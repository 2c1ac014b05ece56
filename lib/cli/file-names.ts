// People act on a file's name, so nothing is written under a name that says it is something else.
import { basename, extname } from 'node:path';
import { usageError } from './failure';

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

const PUBLIC_WORD = /^(pub|public|spki|jwks)(keys?)?$/;
/** These say how a key is stored, and not which key it is. */
const NEUTRAL_WORD = /^(keys?|pem|der|jwk|json|cose|cbor|raw|bin|txt|ml|dsa|mldsa|v|new|old|bak)$/;

export function checkFormatOfName(path: string): void {
  const extension = extname(path).toLowerCase();
  const promised = OTHER_FORMATS.find(([pattern]) => pattern.test(extension))?.[1];
  if (promised === undefined) return;
  throw usageError(
    `cannot write ${path}: ${extension} stands for ${promised}, which mldsa does not write; ` +
      'choose another name',
  );
}

/** True of key.pub, public.pem and publicKey-2.der, and not of public-api.pem. */
export function saysPublic(path: string): boolean {
  const words = basename(path).match(/[A-Z]?[a-z]+|[A-Z]+(?![a-z])/g) ?? [];
  const telling = words
    .map((word) => word.toLowerCase())
    .filter((word) => !NEUTRAL_WORD.test(word));
  return PUBLIC_WORD.test(telling.at(-1) ?? '');
}

export function formatOfName(path: string): 'pem' | 'der' | 'jwk' | 'cose' {
  const extension = extname(path).toLowerCase();
  if (extension === '.der') return 'der';
  if (extension === '.cose' || extension === '.cbor') return 'cose';
  return extension === '.jwk' || extension === '.json' ? 'jwk' : 'pem';
}
