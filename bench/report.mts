// Markdown tables, and their place in the docs.
import { readFileSync, writeFileSync } from 'node:fs';
import { format, resolveConfig } from 'prettier';
import { here } from './contestants.mts';

export function figure(value: number | undefined): string {
  if (value === undefined || Number.isNaN(value)) return 'n/a';
  return value >= 100 ? Math.round(value).toLocaleString('en') : value.toFixed(value >= 2 ? 1 : 2);
}

export function geometricMean(values: readonly number[]): number {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}

export function table(header: readonly string[], rows: readonly (readonly string[])[]): string {
  const rule = header.map((_, column) => (column === 0 ? '---' : '--:'));
  return [header, rule, ...rows].map((row) => `| ${row.join(' | ')} |`).join('\n');
}

const FIGURE = /(n\/a|\d+(?:[,.]\d+)*)/;
const valueOf = (text: string): number => Number(text.replaceAll(',', ''));

/** The runs of one section differ only in their figures. Gives it with the median of each. */
export function medianOfRuns(runs: readonly string[]): string {
  const [first = [], ...others] = runs.map((run) => run.split(FIGURE));
  if (others.some(({ length }) => length !== first.length))
    throw new Error(`the runs differ in shape:\n${runs.join('\n\n')}`);
  return first
    .map((part, at) => [part, ...others.map((run) => run[at]!)])
    .map((parts) => parts.toSorted((a, b) => valueOf(a) - valueOf(b))[parts.length >> 1])
    .join('');
}

/** The heading and the rows of the first table that `table` made. */
export function cellsOf(markdown: string): string[][] {
  const lines = markdown.split('\n\n')[0]!.split('\n');
  return lines.toSpliced(1, 1).map((line) => line.slice(2, -2).split(' | '));
}

const PAGES = ['../docs/performance.md', '../docs/maintainers/benchmark.md'].map(here);

/** Prints a section and, if `write` is set, replaces what stands between its markers in the docs. */
export async function publish(name: string, markdown: string, write: boolean): Promise<void> {
  console.log(await format(`## ${name}\n\n${markdown}`, { parser: 'markdown' }));
  if (!write) return;
  const section = new RegExp(`(<!-- bench ${name} -->)[^]*?(<!-- /bench -->)`);
  const filepath = PAGES.find((path) => section.test(readFileSync(path, 'utf8')));
  if (filepath === undefined) throw new Error(`no page has a section for ${name}`);
  const page = readFileSync(filepath, 'utf8');
  const updated = page.replace(
    section,
    (_, start: string, end: string) => `${start}\n\n${markdown}\n\n${end}`,
  );
  writeFileSync(filepath, await format(updated, { ...(await resolveConfig(filepath)), filepath }));
}
