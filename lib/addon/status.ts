// The errors for what the core refuses.
import type { ParameterSet } from '../common/algorithms';
import { lengthOf, NO_BYTES } from '../common/arguments';
import { lengthError, MlDsaError } from '../common/errors';
import { Form, Status } from './native';
import { hashOfForm } from '../common/hashes';

/** The core does the checking. */
export const MAX_CONTEXT_BYTES = 255;

/** A message as the core takes it: the body is the message, its digest, M' or mu, by form. */
export interface Input {
  readonly form: number;
  readonly context: Uint8Array;
  readonly body: Uint8Array;
}

export function isValidContext(context: Uint8Array): boolean {
  return lengthOf(context) <= MAX_CONTEXT_BYTES;
}

export function contextError(context: Uint8Array): MlDsaError {
  return new MlDsaError(
    'InvalidContext',
    `the context must be at most ${MAX_CONTEXT_BYTES} bytes long; got ${lengthOf(context)}`,
  );
}

export function errorOf(
  status: number,
  set: ParameterSet,
  input: Input,
  signature: Uint8Array = NO_BYTES,
): Error {
  switch (status) {
    case Status.invalidContext:
      return contextError(input.context);
    case Status.incorrectMuLength:
      return lengthError('IncorrectMuLength', 'mu', 64, input.body);
    case Status.incorrectDigestLength: {
      const { name, digestLength } = hashOfForm(input.form);
      return lengthError('IncorrectDigestLength', `a ${name} digest`, digestLength, input.body);
    }
    case Status.incorrectSignatureLength:
      return lengthError(
        'IncorrectSignatureLength',
        `a signature for ${set.name}`,
        set.signature,
        signature,
      );
    case Status.invalidHintsEncoding:
      return new MlDsaError(
        'InvalidHintsEncoding',
        'the signature is malformed: its hints must be in strict order, within their limit and padded with zeros',
      );
    case Status.infinityNormViolation:
      return new MlDsaError(
        'InfinityNormViolation',
        'the signature is malformed: its response z is out of range',
      );
    case Status.invalidSignature: {
      const inputs = input.form === Form.pure ? 'key, message and context' : 'key and message';
      return new MlDsaError('InvalidSignature', `the signature does not match this ${inputs}`);
    }
    default:
      return new Error('signing rejected every attempt, so the memory or the CPU is faulty');
  }
}
