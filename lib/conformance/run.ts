// The vector runner. It needs nothing but Node's built-in modules.
import type { Adapter, Operation } from './adapter';
import type { Case } from './cases';
import { Checker } from './check';
import type { Outcome } from './check';
import { loadCases, ownAdapter, ownFiles, pinnedFiles } from './files';
import type { VectorFile } from './files';
import { RebuildError } from './recipes';

export interface RunOptions {
  /** The package's own vectors, as the suite `mldsa`. */
  own?: boolean;
  /** A folder that holds the pinned public suites. All must be there, unchanged. */
  folder?: string;
  /** Vector files. For ACVP, the prompt. */
  files?: readonly string[];
  /** Runs only these suites. */
  suites?: readonly string[];
  /** Leaves out the cases that carry any of these flags. */
  skipFlags?: readonly string[];
  /** The default is this package, on the back end that it loaded. */
  adapter?: Adapter;
}

export interface Counts {
  total: number;
  passed: number;
  failed: number;
  skipped: number;
}

export type CaseResult = Outcome & { suite: string; file: string; tcId: number; comment: string };

export interface Report extends Counts {
  adapter: string;
  suites: Record<string, Counts>;
  /** How many calls of each method the adapter answered. */
  calls: Record<Operation, number>;
  /** The cases that ran with a corrected flag. */
  mislabelled: { file: string; tcId: number }[];
  /** Those of `skipFlags` that no case has. */
  unusedFlags: string[];
  failures: (CaseResult & { status: 'failed' })[];
  cases: CaseResult[];
}

export function count(cases: readonly CaseResult[]): Counts {
  const counts = { total: cases.length, passed: 0, failed: 0, skipped: 0 };
  for (const { status } of cases) counts[status]++;
  return counts;
}

function selectFiles({ own, folder, files = [], suites }: RunOptions): VectorFile[] {
  const all = [
    ...(own ? ownFiles() : []),
    ...(folder === undefined ? [] : pinnedFiles(folder)),
    ...files.map((path) => ({ suite: 'files', name: path, path })),
  ];
  if (all.length === 0) throw new TypeError('no vectors were named');
  const known = [...new Set(all.map(({ suite }) => suite))];
  const unknown = suites?.find((suite) => !known.includes(suite));
  if (unknown !== undefined) {
    throw new TypeError(`there is no suite "${unknown}" here; there are ${known.join(', ')}`);
  }
  return all.filter(({ suite }) => suites?.includes(suite) ?? true);
}

/** A failed case is reported. A file that is missing or not understood is a `VectorFileError`. */
export async function runVectors(options: RunOptions): Promise<Report> {
  const adapter = options.adapter ?? ownAdapter();
  const checker = new Checker(adapter);
  const cases: CaseResult[] = [];
  const mislabelled: Report['mislabelled'] = [];
  const unusedFlags = new Set(options.skipFlags);

  for (const file of selectFiles(options)) {
    let loaded: Case[];
    try {
      loaded = loadCases(file);
    } catch (error) {
      // Our binary made the wrong bytes. That is a verdict only if it is the one under test.
      if (!(error instanceof RebuildError) || options.adapter) throw error;
      const failure = {
        tcId: 0,
        comment: 'the whole file',
        status: 'failed',
        reason: error.message,
      } as const;
      cases.push({ suite: file.suite, file: file.name, ...failure });
      continue;
    }
    for (const testCase of loaded) {
      const { tcId, comment, flags } = testCase;
      for (const flag of flags) unusedFlags.delete(flag);
      const leftOut = flags.find((flag) => options.skipFlags?.includes(flag));
      const outcome: Outcome =
        leftOut === undefined
          ? await checker.check(testCase)
          : { status: 'skipped', reason: `flagged ${leftOut}` };
      cases.push({ suite: file.suite, file: file.name, tcId, comment, ...outcome });
      if (testCase.correctedCode && outcome.status !== 'skipped') {
        mislabelled.push({ file: file.name, tcId });
      }
    }
  }

  const suites = [...new Set(cases.map(({ suite }) => suite))];
  return {
    adapter: adapter.name,
    ...count(cases),
    suites: Object.fromEntries(
      suites.map((name) => [name, count(cases.filter(({ suite }) => suite === name))]),
    ),
    calls: checker.calls,
    mislabelled,
    unusedFlags: [...unusedFlags],
    failures: cases.filter((result) => result.status === 'failed'),
    cases,
  };
}
