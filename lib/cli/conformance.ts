// `mldsa conformance`: runs test vectors against this package or against another implementation.
import { once } from 'node:events';
import { existsSync, mkdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { parseArgs } from 'node:util';
import { type Counts, type Report, runVectors } from '../conformance';
import { expandOwnVectors } from '../conformance/expand';
import { toJUnit } from '../conformance/junit';
import { loadAdapter } from '../conformance/load-adapter';
import { publicFolder } from '../conformance/pins';
import { printJson, printLines } from './console';
import { cannot, messageOf, usageError } from './failure';
import { checkDestination, checkDistinct, isStdout, writeOutputs } from './output';

const HELP = `Usage: mldsa conformance [options] [FILE...]

Runs test vectors against the installed binary, or against another implementation.
With no FILE it runs the vectors in the package, and the public suites if they are at hand.
A FILE is in Wycheproof's format or in ours, or is an ACVP prompt beside its expectedResults.

Options:
      --vectors DIR     the folder of the pinned public suites (default: MLDSA_VECTORS)
      --suite NAMES     run only these: mldsa, wycheproof, pr112-standard, pr112-draft,
                        pr112-round3, acvp
      --adapter NAME    test noble, node:crypto, or the adapter module at this path
      --skip-flag FLAGS leave out the cases that carry one of these flags
      --junit FILE      write the results as JUnit XML
      --expand DIR      write the package's vectors as full files, and run nothing
      --force           replace files that exist
      --json            print the result, or the error, as JSON
  -h, --help            show this help

NAMES and FLAGS are separated by commas.
The exit status is 0 if every case that ran passed, 1 if one failed and 2 for anything else.

Examples:
  mldsa conformance
  MLDSA_BACKEND=portable mldsa conformance mldsa_65_verify_test.json
  mldsa conformance --adapter ./adapter.mjs --skip-flag InvalidPrivateKey --junit results.xml
  mldsa conformance --expand full-vectors`;

const OPTIONS = {
  vectors: { type: 'string' },
  suite: { type: 'string', multiple: true },
  adapter: { type: 'string' },
  'skip-flag': { type: 'string', multiple: true },
  junit: { type: 'string' },
  expand: { type: 'string' },
  force: { type: 'boolean' },
  json: { type: 'boolean' },
  help: { type: 'boolean', short: 'h' },
} as const;

const FAILURES_SHOWN = 20;
const NO_PUBLIC_SUITES =
  'Not run: the public suites. Name their folder with --vectors or MLDSA_VECTORS.';

type Parsed = ReturnType<typeof parseArgs<{ options: typeof OPTIONS; allowPositionals: true }>>;

function parse(argv: readonly string[]): Parsed {
  let parsed: Parsed;
  try {
    parsed = parseArgs({ args: [...argv], options: OPTIONS, allowPositionals: true });
  } catch (error) {
    throw usageError(messageOf(error).split(/\.\s/)[0]!);
  }
  const empty = Object.entries(parsed.values).find(([, value]) => [value].flat().includes(''));
  if (empty) throw usageError(`--${empty[0]} needs a value; got an empty one`);
  return parsed;
}

const splitAtCommas = (values?: string[]): string[] | undefined =>
  values?.flatMap((value) => value.split(','));

async function expand(folder: string, { values, positionals }: Parsed): Promise<number> {
  const other = Object.keys(values).find((name) => !['expand', 'force', 'json'].includes(name));
  if (other !== undefined || positionals.length > 0) {
    throw usageError(`--expand runs nothing, so it takes no ${other ? `--${other}` : 'FILE'}`);
  }
  const outputs = [...expandOwnVectors()].map(([name, json]) => ({
    path: join(folder, name),
    data: `${JSON.stringify(json, undefined, 2)}\n`,
    replace: values.force === true,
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
  await (values.json
    ? printJson({ files })
    : printLines([`wrote ${files.length} files in ${folder}`]));
  return 0;
}

/** A folder that was named must be complete. The default one may be absent. */
function chooseFolder({ values, positionals }: Parsed): string | undefined {
  if (values.vectors !== undefined || positionals.length > 0) return values.vectors;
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

/** Resolves to 0 if every case that ran passed, and to 1 if one failed. */
export async function conformance(argv: readonly string[]): Promise<number> {
  const parsed = parse(argv);
  const { values, positionals: files } = parsed;
  if (values.help) {
    await printLines(HELP.split('\n'));
    return 0;
  }
  if (values.expand !== undefined) return expand(values.expand, parsed);

  const junit =
    values.junit === undefined ? undefined : { path: values.junit, replace: values.force === true };
  if (junit) {
    if (isStdout(junit.path) && values.json)
      throw usageError('--junit - and --json exclude each other');
    for (const input of [...files, values.adapter]) checkDistinct(junit.path, input, 'an input');
    checkDestination(junit);
  }

  const folder = chooseFolder(parsed);
  const report = await orStalled(async () =>
    runVectors({
      own: files.length === 0,
      folder,
      files,
      suites: splitAtCommas(values.suite),
      skipFlags: splitAtCommas(values['skip-flag']),
      adapter: values.adapter === undefined ? undefined : await loadAdapter(values.adapter),
    }),
  );
  if (report.skipped === report.total) {
    throw new Error(`no case ran: ${Object.keys(skipReasons(report)).join('; ')}`);
  }

  const notes = report.unusedFlags.map((flag) => `No case has the flag ${flag}.`);
  if (folder === undefined && files.length === 0 && !values.suite) notes.push(NO_PUBLIC_SUITES);
  if (junit) await writeOutputs([{ ...junit, data: toJUnit(report) }]);
  if (values.json) {
    await printJson({
      ...report,
      cases: undefined,
      unusedFlags: undefined,
      skipReasons: skipReasons(report),
      notes,
    });
  } else if (!junit || !isStdout(junit.path)) {
    await printLines([...summarise(report), ...notes]);
  }
  return report.failed === 0 ? 0 : 1;
}
