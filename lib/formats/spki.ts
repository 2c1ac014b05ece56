// SubjectPublicKeyInfo: alone, in an X.509 certificate (RFC 5280) or in a request (RFC 2986).
import type { PlainBuffer } from '../common/arguments';
import { latin1 } from './codec';
import { BIT_STRING, type DerReader, INTEGER, SEQUENCE, element, join, openDer } from './der';
import { type Wanted, choose } from './families';
import { algorithmIdentifier, readAlgorithms } from './identifiers';
import type { PublicMaterial } from './material';

const CERTIFICATE_VERSION = 0xa0;

export function readSpki(spki: DerReader, wanted: Wanted): PublicMaterial {
  const algorithm = choose(readAlgorithms(spki), wanted);
  const publicKey = spki.bits('the public key');
  spki.end('the SubjectPublicKeyInfo');
  return { algorithm, publicKey };
}

export function decodeSpki(der: Uint8Array, wanted: Wanted = {}): PublicMaterial {
  return readSpki(openDer(der, 'the SubjectPublicKeyInfo'), wanted);
}

/** The part that is signed. The signature is not checked. */
function openSigned(der: Uint8Array, what: string): DerReader {
  const whole = openDer(der, what);
  const signed = whole.sequence(`the body of ${what}`);
  whole.sequence(`${what}'s signature algorithm`);
  whole.read(BIT_STRING, `${what}'s signature`);
  whole.end(what);
  return signed;
}

/** Neither the signature, the dates nor the names are validated. */
export function openCertificate(der: Uint8Array): {
  issuer: string;
  subject: string;
  spki: DerReader;
} {
  const signed = openSigned(der, 'the certificate');
  signed.optional(CERTIFICATE_VERSION);
  signed.read(INTEGER, "the certificate's serial number");
  signed.sequence("the certificate's signature algorithm");
  const issuer = latin1(signed.read(SEQUENCE, "the certificate's issuer"));
  signed.sequence("the certificate's validity");
  const subject = latin1(signed.read(SEQUENCE, "the certificate's subject"));
  return { issuer, subject, spki: signed.sequence("the certificate's key") };
}

export function openRequest(der: Uint8Array): DerReader {
  const signed = openSigned(der, 'the request');
  signed.integer("the request's version");
  signed.sequence("the request's subject");
  return signed.sequence("the request's key");
}

export function encodeSpki(algorithm: string, publicKey: Uint8Array): PlainBuffer {
  const bits = element(BIT_STRING, Uint8Array.of(0), publicKey);
  return join(element(SEQUENCE, algorithmIdentifier(algorithm), bits));
}
