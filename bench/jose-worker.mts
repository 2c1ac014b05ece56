// One process of the jose section: an operation and a time come in, and a sample goes out.
import { generateKeyPair, jwtVerify, SignJWT } from 'jose';
import { timeAsync } from './measure.mts';

export interface Round {
  operation: 'sign' | 'verify';
  inFlight: number;
  milliseconds: number;
}

const alg = 'ML-DSA-65';
const { privateKey, publicKey } = await generateKeyPair(alg);
const expected = { algorithms: [alg], audience: 'api' };

const sign = (index: number): Promise<string> =>
  new SignJWT({ sub: `user ${index}`, aud: 'api' })
    .setProtectedHeader({ alg })
    .setExpirationTime('1h')
    .sign(privateKey);

const tokens = await Promise.all(Array.from({ length: 32 }, (_, index) => sign(index)));
const verify = (index: number): Promise<unknown> =>
  jwtVerify(tokens[index % tokens.length] as string, publicKey, expected);

process.on('message', async ({ operation, inFlight, milliseconds }: Round) => {
  process.send?.(await timeAsync({ sign, verify }[operation], inFlight, 1, milliseconds));
});
process.send?.('ready');
