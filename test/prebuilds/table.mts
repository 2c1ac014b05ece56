import type { Row } from './protocol.mts';

const HEADINGS = ['target', 'SHA-256', 'runtime', 'how it ran', 'back end', 'cases', 'result'];

/** A Markdown table, then each reason once, then a line of totals. */
export function formatRows(rows: readonly Row[]): string {
  const reasons = [...new Set(rows.flatMap(({ reason }) => reason ?? []))];
  const cells = rows.map(({ target, sha256, runtime, how, backend, counts, status, reason }) => [
    target,
    sha256?.slice(0, 12) ?? '',
    runtime,
    how,
    backend,
    counts ? `${counts.passed}/${counts.total}` : '',
    reason === undefined ? status : `${status} (${reasons.indexOf(reason) + 1})`,
  ]);
  const widths = HEADINGS.map((heading, i) =>
    Math.max(heading.length, ...cells.map((line) => line[i]!.length)),
  );
  const table = [HEADINGS, widths.map((width) => '-'.repeat(width)), ...cells].map(
    (line) => `| ${line.map((cell, i) => cell.padEnd(widths[i]!)).join(' | ')} |`,
  );
  const count = (status: Row['status']): number =>
    rows.filter((row) => row.status === status).length;
  return [
    ...table,
    '',
    ...reasons.map((reason, i) => `(${i + 1}) ${reason}`),
    `prebuilds: ${count('passed')} passed, ${count('failed')} failed, ${count('not run')} skipped`,
  ].join('\n');
}
