// Valid inputs through each interface. Each is both signed and verified.
import type { Input } from '../../dist/conformance/index.js';
import { HASHES, preHash } from '../model/interfaces.mts';
import type { Parameters } from '../model/parameters.mts';
import { counting, MESSAGE, pure, text } from './workshop.mts';

export interface InputCase {
  comment: string;
  input: Input;
  flags: string[];
  catches: string[];
}

export const CONTEXT = text('context');

export function digestInput(hash: string, context?: Uint8Array): Input & { interface: 'preHash' } {
  return { interface: 'preHash', hash, digest: preHash(hash, MESSAGE), message: MESSAGE, context };
}

/** What `--skip-flag` needs to leave out an interface. */
export function interfaceFlags(p: Parameters, input: Input): string[] {
  if (input.interface === 'internal') return ['InternalInterface'];
  if (input.interface === 'externalMu') return ['ExternalMu'];
  if (input.interface === 'pure') return [];
  return HASHES.get(input.hash)! * 4 < p.lambda ? ['PreHash', 'WeakPreHash'] : ['PreHash'];
}

const inputCase = (
  comment: string,
  input: Input,
  catches: string[],
  flags: string[] = [],
): InputCase => ({ comment, input, catches, flags });

export function validInputs(p: Parameters): InputCase[] {
  const edge = ['BoundaryCondition'];
  const toFill = (length: number): Input => pure(counting(length - p.tr - (p.standard ? 2 : 0)));
  const everyRevision = [
    inputCase('baseline', pure(MESSAGE), [
      ...(p.standard ? ['internal-offered-as-pure'] : ['older-revision-formats-message']),
      ...(p.commitment > 32
        ? [p.standard ? 'sample-in-ball-reads-32' : 'sample-in-ball-reads-all']
        : []),
    ]),
    inputCase(
      'the input of mu fills one SHAKE block',
      toFill(136),
      ['shake-drops-full-block'],
      edge,
    ),
  ];
  if (!p.standard) return everyRevision;
  return [
    ...everyRevision,
    inputCase(
      'the input of mu fills two SHAKE blocks',
      toFill(272),
      ['shake-drops-full-block'],
      edge,
    ),
    inputCase(
      'the input of mu leaves one byte for padding',
      toFill(135),
      ['shake-one-byte-padding'],
      edge,
    ),
    inputCase('empty message', pure(counting(0)), ['empty-message-refused'], edge),
    inputCase('empty context', pure(MESSAGE, counting(0)), ['empty-context-has-no-length'], edge),
    inputCase('short context', pure(MESSAGE, CONTEXT), ['context-ignored']),
    inputCase('longest context', pure(MESSAGE, counting(255)), ['context-bound-low'], edge),
    inputCase("M' that no external interface makes", { interface: 'internal', message: MESSAGE }, [
      'internal-formats-message',
    ]),
    inputCase('external mu', { interface: 'externalMu', mu: counting(64) }, [
      'external-mu-hashed-again',
    ]),
    ...[...HASHES.keys()].map((hash) =>
      inputCase(`HashML-DSA with ${hash}`, digestInput(hash), [
        'prehash-wrong-oid',
        'prehash-domain-zero',
      ]),
    ),
    inputCase('HashML-DSA with a context', digestInput('SHA2-512', CONTEXT), [
      'prehash-wrong-length',
      'context-ignored',
    ]),
  ];
}

/** Inputs that both signing and verification must refuse. The flag is the error code. */
export function invalidInputs(p: Parameters): InputCase[] {
  if (!p.standard) return [];
  const overlong = ['context-unchecked', 'context-bound-high'];
  return [
    inputCase('context of 256 bytes', pure(MESSAGE, counting(256)), overlong, ['InvalidContext']),
    inputCase(
      'HashML-DSA with a context of 256 bytes',
      digestInput('SHA2-512', counting(256)),
      overlong,
      ['InvalidContext'],
    ),
    ...[63, 65].map((length) =>
      inputCase(
        `digest of ${length} bytes for SHA2-512`,
        { interface: 'preHash', hash: 'SHA2-512', digest: counting(length) },
        ['digest-length-unchecked'],
        ['IncorrectDigestLength'],
      ),
    ),
    ...[0, 63, 65].map((length) =>
      inputCase(
        `mu of ${length} bytes`,
        { interface: 'externalMu', mu: counting(length) },
        ['mu-length-unchecked'],
        ['IncorrectMuLength'],
      ),
    ),
  ];
}
