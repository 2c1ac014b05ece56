#!/usr/bin/env node
// The `mldsa` command. The binary is loaded inside `main`, so that even one that fails to load ends
// in one line and status 2: Node's own status for a crash is 1, which here means "invalid".
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { openAddon } from '../addon/native';
import { describeName } from '../common/arguments';
import { Scratch } from '../formats/scratch';
import { beQuiet, printJson, printLines, reportFailure } from './terminal/console';
import { FAILED, describeFailure, usageError } from './failure';
import { nearest } from './arguments/nearest';
import { type Command, helpOf, parseCommandLine } from './arguments/options';
import { build } from './commands/build';
import { conformance } from './commands/conformance';
import { inspect } from './commands/inspect';
import { convert, keygen, pubkey } from './commands/keys';
import { sign } from './commands/sign';
import { signUpdate } from './commands/sign-update';
import { verify } from './commands/verify';
import { PACKAGE_ROOT } from './package-root';

const COMMANDS = new Map<string, Command>(
  Object.entries({
    keygen,
    pubkey,
    sign,
    verify,
    'sign-update': signUpdate,
    inspect,
    convert,
    build,
    conformance,
  }),
);

const HELP = `Usage: mldsa COMMAND [options]

ML-DSA (FIPS 204) keys and signatures.

Commands:
  keygen       make a private key
  pubkey       write the public key of a key or a certificate
  sign         sign files
  verify       verify files' signatures
  sign-update  sign the channel files of an Electron app's update
  inspect      say what a key or signature file holds
  convert      change a key's format or passphrase
  conformance  run test vectors against this binary or another implementation
  build        compile the native addon for this machine

Options:
  -h, --help     show this help; after a command, show that command's
  -v, --version  show the version
  -q, --quiet    print no remarks, only results, warnings and failures
      --json     print the result, or the error, as JSON

A file name of - is standard input or output.
The exit status is 0 for success, 1 for an invalid signature or a failed test vector,
2 for any other failure, and 130 when Ctrl-C stops the work.

Examples:
  mldsa keygen --out key.pem --public-out key.pub
  mldsa sign --key key.pem release.tar
  mldsa verify --key key.pub release.tar`;

async function printVersion(json: boolean): Promise<number> {
  const manifest = readFileSync(join(PACKAGE_ROOT, 'package.json'), 'utf8');
  const { version } = JSON.parse(manifest) as { version: string };
  await (json ? printJson({ version }) : printLines([version]));
  return 0;
}

async function run(command: Command, argv: readonly string[]): Promise<number> {
  const args = parseCommandLine(command, argv);
  if (args.has('help')) {
    await printLines(helpOf(command));
    return 0;
  }
  if (args.has('quiet')) beQuiet();
  if (!command.worksWithoutBinary) openAddon();
  const scratch = new Scratch();
  try {
    return await command.run(args, scratch);
  } finally {
    scratch.wipe();
  }
}

async function main([name, ...argv]: readonly string[]): Promise<number> {
  if (name === undefined) {
    process.stderr.write(`${HELP}\n`);
    return FAILED;
  }
  // These may come before the command.
  const isGlobal = (word: string): boolean => ['--json', '--quiet', '-q'].includes(word);
  const at = isGlobal(name) ? argv.findIndex((word) => !isGlobal(word)) : -1;
  if (at >= 0) return main([argv[at]!, name, ...argv.toSpliced(at, 1)]);
  if (name === '--version' || name === '-v') return printVersion(argv.includes('--json'));
  if (name === '--help' || name === '-h' || name === 'help') {
    if (argv[0] !== undefined && !argv[0].startsWith('-')) return main([argv[0], '--help']);
    await printLines(HELP.split('\n'));
    return 0;
  }
  const command = COMMANDS.get(name);
  if (command === undefined) {
    const meant = nearest(name, [...COMMANDS.keys(), 'help', 'version']);
    const advice = meant
      ? `did you mean ${meant === 'version' ? '--version' : meant}?`
      : '`mldsa --help` lists them';
    throw usageError(`unknown command ${describeName(name)}; ${advice}`);
  }
  return run(command, argv);
}

async function report(thrown: unknown): Promise<void> {
  reportFailure(thrown);
  if (!process.argv.includes('--json')) return;
  // Standard output may be the very thing that failed.
  await printJson({ error: describeFailure(thrown) }).catch(() => {});
}

// Success has to be earned: a process that ends in any other way has failed.
process.exitCode = FAILED;
process.stderr.on('error', () => {});
process.once('uncaughtException', (thrown) => {
  void report(thrown).finally(() => process.exit(FAILED));
});
main(process.argv.slice(2)).then((status) => (process.exitCode = status), report);
