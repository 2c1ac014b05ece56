// The examples of RFC 9964 and RFC 9881, through the libraries that the guides use.
import 'reflect-metadata';
import 'mldsa/register';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { X509Certificate } from '@peculiar/x509';
import * as jose from 'jose';
import { describe, expect } from 'vitest';
import { publicKeys } from '../support/resources';

const read = (file) => readFileSync(join(publicKeys.path, file), 'utf8');

describe.each([44, 65, 87])('ML-DSA-%i', (size) => {
  const alg = `ML-DSA-${size}`;

  publicKeys.test("RFC 9964's JWS verifies, and its key signs another", async () => {
    const { jwk, jws } = JSON.parse(read(`jose/ML_DSA_${size}.jose.json`));
    const publicJwk = { kty: jwk.kty, alg, pub: jwk.pub };
    const { payload } = await jose.compactVerify(jws, publicJwk);
    const again = await new jose.CompactSign(payload).setProtectedHeader({ alg }).sign(jwk);
    expect((await jose.compactVerify(again, publicJwk)).payload).toEqual(payload);
  });

  publicKeys.test("RFC 9881's certificate verifies, and its keys import", async () => {
    const certificate = new X509Certificate(read(`rfc9881/${alg}.crt`));
    expect(await certificate.verify({ signatureOnly: true })).toBe(true);
    const { pub } = await jose.exportJWK(await jose.importX509(certificate.toString(), alg));
    const importForm = (form) =>
      jose.importPKCS8(read(`rfc9881/${alg}-${form}.priv`), alg, { extractable: true });
    for (const form of ['seed', 'both']) {
      expect((await jose.exportJWK(await importForm(form))).pub).toBe(pub);
    }
    await expect(importForm('expanded')).rejects.toMatchObject({ name: 'NotSupportedError' });
  });
});
