import type { Arguments } from '../arguments/options';
import { usageError } from '../failure';

/** The value of `--release`. An empty one is most likely a variable that was not set. */
export function readRelease(args: Arguments): string | undefined {
  const release = args.get('release');
  if (release === undefined) return undefined;
  if (!args.has('manifest')) throw usageError('--release needs --manifest');
  if (/^[^\p{Cc}]+$/u.test(release)) return release;
  throw usageError('--release must be one line of text, and not empty');
}
