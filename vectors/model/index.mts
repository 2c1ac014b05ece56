// The model as an adapter for the vector runner.
import type { Adapter, KeyRequest } from '../../dist/conformance/index.js';
import { muOf, sign, verify } from './interfaces.mts';
import { ALL_PARAMETERS, Refusal } from './parameters.mts';
import type { Parameters } from './parameters.mts';
import { hash } from './sampling.mts';
import { importKey, keyGen } from './scheme.mts';
import type { KeyPair } from './scheme.mts';

export function nameOf({ set, revision, lambda }: Parameters): string {
  if (revision === 'fips204') return set;
  if (revision === 'fips204-ipd') return `${set}-ipd`;
  return `Dilithium${{ 128: 2, 192: 3, 256: 5 }[lambda]}-${revision.replace('round', 'r')}`;
}

const BY_NAME = new Map(ALL_PARAMETERS.map((p) => [nameOf(p), p]));

export function modelAdapter(strictKeys: boolean): Adapter {
  function pairOf({ algorithm, key }: KeyRequest): KeyPair {
    const p = BY_NAME.get(algorithm)!;
    return key.form === 'seed' ? keyGen(p, key.bytes) : importKey(p, key.bytes, strictKeys);
  }

  return {
    name: 'model',
    algorithms: [...BY_NAME.keys()],
    isRefusal: (error) => error instanceof Refusal,
    errorCodes: true,
    strictKeys,
    deriveKeys(request) {
      const { pk, sk } = pairOf(request);
      return { publicKey: pk, expanded: sk };
    },
    sign: (request) =>
      sign(BY_NAME.get(request.algorithm)!, pairOf(request), request.input, request.rnd).signature,
    verify({ algorithm, publicKey, input, signature }) {
      verify(BY_NAME.get(algorithm)!, publicKey, input, signature);
      return true;
    },
    computeMu({ algorithm, publicKey, input }) {
      const p = BY_NAME.get(algorithm)!;
      return muOf(p, hash(p.tr, publicKey), input);
    },
  };
}
