// RFC 9881's wrapping around bytes of any length. The package's own encoder takes only good keys.
import { PARAMETER_SETS } from './adapter';
import type { ParameterSet, SigningKey } from './adapter';

function element(tag: number, ...parts: Uint8Array[]): Buffer {
  const body = Buffer.concat(parts);
  const { length } = body;
  const size =
    length < 0x80 ? [length] : length < 0x100 ? [0x81, length] : [0x82, length >> 8, length & 0xff];
  return Buffer.concat([Buffer.from([tag, ...size]), body]);
}

function identifier(algorithm: string): Buffer {
  const arc = 17 + PARAMETER_SETS.indexOf(algorithm as ParameterSet);
  return element(0x30, element(0x06, Buffer.from([0x60, 0x86, 0x48, 1, 0x65, 3, 4, 3, arc])));
}

export function wrapPublicKey(algorithm: string, publicKey: Uint8Array): Buffer {
  return element(0x30, identifier(algorithm), element(0x03, Buffer.of(0), publicKey));
}

export function wrapPrivateKey(algorithm: string, { form, bytes }: SigningKey): Buffer {
  const choice = element(form === 'seed' ? 0x80 : 0x04, bytes);
  return element(0x30, element(0x02, Buffer.of(0)), identifier(algorithm), element(0x04, choice));
}
