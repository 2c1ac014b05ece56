import { CLANG } from '../../scripts/prebuilds/flags.mts';
import type { Command } from '../../scripts/tools.mts';

/** clang with the named sanitizers. The first report ends the program. */
export function sanitizing(sanitizers: string): Command {
  return [
    CLANG,
    '-O2',
    '-g1',
    '-fPIC',
    '-fno-omit-frame-pointer',
    `-fsanitize=${sanitizers}`,
    '-fno-sanitize-recover=all',
  ];
}
