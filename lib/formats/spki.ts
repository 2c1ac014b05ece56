// SubjectPublicKeyInfo, alone or in an X.509 certificate (RFC 5280, RFC 9881).
import type { Algorithm } from '../common/algorithms';
import { BIT_STRING, type DerReader, INTEGER, SEQUENCE, element, join, openDer } from './der';
import { algorithmIdentifier, readAlgorithm } from './identifiers';
import type { PublicMaterial } from './material';
import { malformed } from './refusals';

const CERTIFICATE_VERSION = 0xa0;
const REQUEST_ATTRIBUTES = 0xa0;

function readSpki(spki: DerReader): PublicMaterial {
  const algorithm = readAlgorithm(spki);
  const publicKey = spki.bits('the public key');
  spki.end('the SubjectPublicKeyInfo');
  return { algorithm, publicKey };
}

export function decodeSpki(der: Uint8Array): PublicMaterial {
  return readSpki(openDer(der, 'the SubjectPublicKeyInfo'));
}

/** Takes the key out. Neither the signature, the dates nor the names are validated. */
export function decodeCertificate(der: Uint8Array): PublicMaterial {
  const certificate = openDer(der, 'the certificate');
  const signed = certificate.sequence('the body of the certificate');
  certificate.sequence("the certificate's signature algorithm");
  certificate.read(BIT_STRING, "the certificate's signature");
  certificate.end('the certificate');

  signed.optional(CERTIFICATE_VERSION);
  signed.read(INTEGER, "the certificate's serial number");
  signed.sequence("the certificate's signature algorithm");
  signed.sequence("the certificate's issuer");
  if (signed.tag === REQUEST_ATTRIBUTES) {
    throw malformed('this is a certificate request; expected a key or a certificate');
  }
  signed.sequence("the certificate's validity");
  signed.sequence("the certificate's subject");
  return readSpki(signed.sequence("the certificate's key"));
}

export function encodeSpki(algorithm: Algorithm, publicKey: Uint8Array): Buffer {
  const bits = element(BIT_STRING, Uint8Array.of(0), publicKey);
  return join(element(SEQUENCE, algorithmIdentifier(algorithm), bits));
}
