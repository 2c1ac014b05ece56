// `mldsa conformance`: runs test vectors against this package or against another implementation.
import { once } from 'node:events';
import { existsSync, mkdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import {
  type Counts,
  expandOwnVectors,
  loadAdapter,
  publicFolder,
  type Report,
  runVectors,
  toJUnit,
} from '../../conformance';
import { isQuiet, printJson, printLines } from '../terminal/console';
import { INVALID, cannot, usageError } from '../failure';
import { checkOneStdin } from '../files/input';
import type { Arguments, Command } from '../arguments/options';
import { checkDestination, checkDistinct, isStdout, writeOutputs } from '../files/output';

/** Of several values, lists take all and the others take the last. */
const RUN_OPTIONS: Command['options'] = {
  vectors: {
    value: 'DIR',
    repeatable: true,
    help: 'the folder of the pinned public suites (default: MLDSA_VECTORS)',
  },
  suite: { value: 'NAMES', repeatable: true, help: 'run only these suites' },
  adapter: {
    value: 'NAME',
    repeatable: true,
    help: 'test noble, node:crypto, or the adapter module at this path',
  },
  'skip-flag': {
    value: 'FLAGS',
    repeatable: true,
    help: 'leave out the cases that carry one of these flags',
  },
  junit: { value: 'FILE', repeatable: true, help: 'write the results as JUnit XML' },
};

const FAILURES_SHOWN = 20;
const NO_PUBLIC_SUITES =
  'Not run: the public suites. Name their folder with --vectors or MLDSA_VECTORS.';

async function expand(folder: string, args: Arguments): Promise<number> {
  const other = Object.keys(RUN_OPTIONS).find((name) => args.has(name));
  if (other !== undefined || args.operands.length > 0) {
    throw usageError(`--expand runs nothing, so it takes no ${other ? `--${other}` : 'FILE'}`);
  }
  const outputs = [...expandOwnVectors()].map(([name, json]) => ({
    path: join(folder, name),
    data: `${JSON.stringify(json, undefined, 2)}\n`,
    replace: args.has('force'),
  }));
  for (const output of outputs) {
    try {
      mkdirSync(dirname(output.path), { recursive: true });
    } catch (error) {
      throw cannot(`create ${dirname(output.path)}`, error);
    }
    checkDestination(output);
  }
  await writeOutputs(outputs);
  const files = outputs.map(({ path }) => path);
  if (args.has('json')) await printJson({ files });
  else if (!isQuiet()) await printLines([`wrote ${files.length} files in ${folder}`]);
  return 0;
}

/** A folder that was named must be complete. The default one may be absent. */
function chooseFolder(args: Arguments): string | undefined {
  if (args.has('vectors') || args.operands.length > 0) return args.get('vectors');
  return process.env.MLDSA_VECTORS || existsSync(publicFolder()) ? publicFolder() : undefined;
}

function skipReasons({ cases }: Report): Record<string, number> {
  const reasons = new Map<string, number>();
  for (const result of cases) {
    if (result.status === 'skipped')
      reasons.set(result.reason, (reasons.get(result.reason) ?? 0) + 1);
  }
  return Object.fromEntries(reasons);
}

function summarise(report: Report): string[] {
  const { failures, mislabelled } = report;
  const row = (name: string, cells: (string | number)[]): string =>
    name.padEnd(16) + cells.map((cell) => String(cell).padStart(9)).join('');
  const counts = ([name, { total, passed, failed, skipped }]: [string, Counts]): string =>
    row(name, [total, passed, failed, skipped]);
  return [
    report.adapter,
    ...failures
      .slice(0, FAILURES_SHOWN)
      .map(({ file, tcId, comment, reason }) => `FAILED ${file} #${tcId} (${comment}): ${reason}`),
    ...(failures.length > FAILURES_SHOWN
      ? [`and ${failures.length - FAILURES_SHOWN} more; --json and --junit list them all`]
      : []),
    row('suite', ['cases', 'passed', 'failed', 'skipped']),
    ...Object.entries(report.suites).map(counts),
    counts(['all', report]),
    ...Object.entries(skipReasons(report)).map(([reason, count]) => `Skipped ${count}: ${reason}`),
    ...mislabelled.map(
      ({ file, tcId }) => `Known mislabel, run as InvalidSignature: ${file} #${tcId}`,
    ),
  ];
}

/** With a promise that nothing can settle, Node would just exit. */
async function orStalled<Result>(work: () => Promise<Result>): Promise<Result> {
  const stalled = once(process, 'beforeExit').then(() => {
    throw new Error('the adapter never answered');
  });
  return Promise.race([work(), stalled]);
}

async function runCases(args: Arguments): Promise<number> {
  const files = args.operands;
  const adapter = args.get('adapter');
  const junitPath = args.get('junit');
  const junit =
    junitPath === undefined ? undefined : { path: junitPath, replace: args.has('force') };
  checkOneStdin(files);
  if (junit) {
    if (isStdout(junit.path) && args.has('json'))
      throw usageError('--junit - and --json exclude each other');
    checkDistinct(
      [junit.path],
      [...files, adapter].map((input) => [input, 'an input']),
    );
    checkDestination(junit);
  }

  const folder = chooseFolder(args);
  const report = await orStalled(async () =>
    runVectors({
      own: files.length === 0,
      folder,
      files,
      suites: args.list('suite'),
      skipFlags: args.list('skip-flag'),
      adapter: adapter === undefined ? undefined : await loadAdapter(adapter),
    }),
  );
  if (report.skipped === report.total) {
    throw new Error(`no case ran: ${Object.keys(skipReasons(report)).join('; ')}`);
  }

  const notes = report.unusedFlags.map((flag) => `No case has the flag ${flag}.`);
  if (folder === undefined && files.length === 0 && !args.has('suite'))
    notes.push(NO_PUBLIC_SUITES);
  if (junit) await writeOutputs([{ ...junit, data: toJUnit(report) }]);
  if (args.has('json')) {
    await printJson({
      ...report,
      cases: undefined,
      unusedFlags: undefined,
      skipReasons: skipReasons(report),
      notes,
    });
  } else if ((!junit || !isStdout(junit.path)) && (report.failed > 0 || !isQuiet())) {
    await printLines([...summarise(report), ...notes]);
  }
  return report.failed === 0 ? 0 : INVALID;
}

export const conformance: Command = {
  usage: 'mldsa conformance [options] [FILE...]',
  description: `Runs test vectors against the installed binary, or against another implementation.
With no FILE it runs the vectors in the package, and the public suites if they are at hand.
A FILE is in Wycheproof's format or in ours, or is an ACVP prompt beside its expectedResults.
It may be - for standard input, and holds at most 256 MiB.

The suites are mldsa, wycheproof, pr112-standard, pr112-draft, pr112-round3 and acvp.
NAMES and FLAGS are separated by commas.
Exits 0 if every case that ran passed, 1 if one failed, and 2 if they could not be run.`,
  operand: 'FILE',
  operandCount: 'any',
  options: {
    ...RUN_OPTIONS,
    expand: {
      value: 'DIR',
      repeatable: true,
      help: "write the package's vectors as full files, and run nothing",
    },
    force: { help: 'replace files that exist' },
  },
  examples: [
    'mldsa conformance',
    'MLDSA_BACKEND=portable mldsa conformance mldsa_65_verify_test.json',
    'mldsa conformance --adapter ./adapter.mjs --skip-flag InvalidPrivateKey --junit results.xml',
    'mldsa conformance --expand full-vectors',
  ],
  worksWithoutBinary: true,
  run(args) {
    const folder = args.get('expand');
    return folder === undefined ? runCases(args) : expand(folder, args);
  },
};
