// emulate.mts PROGRAM [ARGUMENT...] runs one program in the guest, with our MLDSA_ variables.
import { execFileSync } from 'node:child_process';
import type { Environment, Outcome } from '../../../scripts/tools.mts';
import { runInGuest } from './guest.mts';

const command = process.argv.slice(2);
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => name.startsWith('MLDSA_')),
) as Environment;
const [{ ok, output }] = runInGuest(command.slice(0, 1), [
  { command, env: { ...env, MSAN_OPTIONS: 'symbolize=0:color=never' } },
]) as [Outcome];

/** A sanitizer's frames get their names here, since the guest has no symbolizer. */
function functionAt(_: string, file: string, address: string): string {
  return execFileSync('llvm-symbolizer-19', ['--pretty-print', `--obj=${file}`, address], {
    encoding: 'utf8',
  }).trim();
}

process.stdout.write(output.replaceAll(/\((\/\S*harness)\+(0x[0-9a-f]+)\)/g, functionAt));
process.exitCode = ok ? 0 : 1;
