import type { Scratch } from '../../formats/scratch';
import { Failure } from '../failure';
import type { Arguments, Command } from './options';

const MAX_CONTEXT_LENGTH = 255;

export const CONTEXT_OPTIONS: Command['options'] = {
  context: { short: 'c', value: 'TEXT', help: 'what the signature is for; at most 255 bytes' },
  'context-hex': { value: 'HEX', help: 'the same, as bytes' },
};

export function readContext(args: Arguments, scratch: Scratch): Uint8Array {
  const context = args.bytes('context', scratch) ?? new Uint8Array();
  if (context.length <= MAX_CONTEXT_LENGTH) return context;
  throw new Failure(
    'InvalidContext',
    `the context must be at most ${MAX_CONTEXT_LENGTH} bytes; got ${context.length}`,
  );
}
