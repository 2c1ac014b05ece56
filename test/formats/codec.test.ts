// The table-free codecs, against Node's.
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeBase64, decodeHex, encodeBase64, latin1 } from '../../lib/formats/codec';
import { Scratch } from '../../lib/formats/scratch';

const scratch = new Scratch();
const ascii = (text) => Buffer.from(text, 'latin1');
const everyByte = Array.from({ length: 256 }, (_, code) => String.fromCharCode(code));

test('they agree with Node on any bytes', () => {
  const agrees = fc.property(fc.uint8Array({ maxLength: 100 }), (bytes) => {
    const as = (encoding) => Buffer.from(bytes).toString(encoding);
    expect(latin1(encodeBase64(bytes, 'standard', scratch))).toBe(as('base64'));
    expect(latin1(encodeBase64(bytes, 'url', scratch))).toBe(as('base64url'));
    expect(decodeBase64(ascii(as('base64')), 'any', scratch)).toEqual(bytes);
    expect(decodeBase64(ascii(as('base64url')), 'any', scratch)).toEqual(bytes);
    expect(decodeBase64(ascii(as('base64url')), 'url', scratch)).toEqual(bytes);
    expect(decodeHex(ascii(as('hex')), scratch)).toEqual(bytes);
    expect(decodeHex(ascii(as('hex').toUpperCase()), scratch)).toEqual(bytes);
  });
  fc.assert(agrees, { seed: 9881, numRuns: 300 });
});

test('of all 256 bytes, they accept exactly their alphabets', () => {
  const accepted = (decode) => everyByte.filter((char) => decode(char) !== undefined);
  const matching = (pattern) => everyByte.filter((char) => pattern.test(char));
  const base64 = (alphabet) => (char) => decodeBase64(ascii(`A${char}AA`), alphabet, scratch);
  expect(accepted(base64('any'))).toEqual(matching(/[\w+/-]/));
  expect(accepted(base64('url'))).toEqual(matching(/[\w-]/));
  expect(accepted((char) => decodeHex(ascii(`${char}0`), scratch))).toEqual(matching(/[\da-f]/i));
  expect(accepted((char) => decodeHex(ascii(`0${char}`), scratch))).toEqual(matching(/[\da-f]/i));
});

test.each(['A', 'AB', 'AAB', 'AB==', 'AA=', 'A===', '====', 'AA=A', 'AA==AAAA'])(
  'base64 with stray bits or padding is refused: %s',
  (text) => expect(decodeBase64(ascii(text), 'any', scratch)).toBeUndefined(),
);
