// A report as JUnit XML: a test suite for each file.
import { count } from './run';
import type { CaseResult, Report } from './run';

/** Escapes markup, and replaces control characters and all else that XML 1.0 cannot hold. */
function escape(text: string): string {
  return text
    .replace(/[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, '\uFFFD')
    .replace(/["&'<>]/g, (char) => `&#${char.charCodeAt(0)};`);
}

function totals(name: string, cases: readonly CaseResult[]): string {
  const { total, failed, skipped } = count(cases);
  return `name="${escape(name)}" tests="${total}" failures="${failed}" errors="0" skipped="${skipped}"`;
}

function testCase(result: CaseResult): string {
  const open = `    <testcase classname="${escape(result.file)}" name="${escape(`${result.tcId}: ${result.comment}`)}"`;
  if (result.status === 'passed') return `${open}/>`;
  const tag = result.status === 'failed' ? 'failure' : 'skipped';
  return `${open}><${tag} message="${escape(result.reason)}"/></testcase>`;
}

export function toJUnit({ adapter, cases }: Report): string {
  const suites = [...new Set(cases.map(({ file }) => file))].flatMap((name) => {
    const inFile = cases.filter(({ file }) => file === name);
    return [`  <testsuite ${totals(name, inFile)}>`, ...inFile.map(testCase), '  </testsuite>'];
  });
  const prolog = '<?xml version="1.0" encoding="UTF-8"?>';
  return [prolog, `<testsuites ${totals(adapter, cases)}>`, ...suites, '</testsuites>', ''].join(
    '\n',
  );
}
