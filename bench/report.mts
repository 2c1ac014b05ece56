// Markdown tables, and their place in docs/performance.md.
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

/** Prints a section and, if `write` is set, replaces what stands between its markers in the docs. */
export async function publish(name: string, markdown: string, write: boolean): Promise<void> {
  console.log(await format(`## ${name}\n\n${markdown}`, { parser: 'markdown' }));
  if (!write) return;
  const filepath = here('../docs/performance.md');
  const section = new RegExp(`(<!-- bench ${name} -->)[^]*?(<!-- /bench -->)`);
  const page = readFileSync(filepath, 'utf8');
  if (!section.test(page)) throw new Error(`${filepath} has no section for ${name}`);
  const updated = page.replace(
    section,
    (_, start: string, end: string) => `${start}\n\n${markdown}\n\n${end}`,
  );
  writeFileSync(filepath, await format(updated, { ...(await resolveConfig(filepath)), filepath }));
}
