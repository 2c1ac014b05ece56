import { getSystemErrorMap } from 'node:util';
import { codeOf } from '../common/files';

/** The exit statuses other than 0. */
export const INVALID = 1;
export const FAILED = 2;

/** Ends the command with status 2 and one line. `code` is what `--json` reports. */
export class Failure extends Error {
  readonly code: string;

  constructor(code: string, message: string) {
    super(message);
    this.code = code;
  }
}

export function usageError(message: string): Failure {
  return new Failure('Usage', message);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function describeFailure(error: unknown): { code: string; message: string } {
  return { code: codeOf(error) ?? 'Error', message: messageOf(error) };
}

const PLAIN_CAUSES: Readonly<Record<string, string>> = {
  ENOSPC: 'the disk is full (no space left on device)',
  EDQUOT: 'the disk quota is used up',
  ENOENT: 'no such file or directory',
  EISDIR: 'it is a directory',
  EPIPE: 'its reader has gone (broken pipe)',
};

/** Restates a system error without its call and its temporary paths. `action` is "read x". */
export function cannot(action: string, error: unknown): Failure {
  if (error instanceof Failure) return error;
  const code = codeOf(error) ?? 'Error';
  const { errno } = error as NodeJS.ErrnoException;
  const cause = PLAIN_CAUSES[code] ?? getSystemErrorMap().get(errno ?? 0)?.[1] ?? messageOf(error);
  return new Failure(code, `cannot ${action}: ${cause}`);
}
