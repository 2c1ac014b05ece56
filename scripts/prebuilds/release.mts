// npx tsx scripts/prebuilds/release.mts REPORT.json...
// The gate before `npm pack`: fails unless these very binaries passed on their own platforms. It
// then puts the evidence in prebuilds/report.json, to be packed with them.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { parseArgs } from 'node:util';
import { main, ROOT } from '../tools.mts';
import { backendsIn, RARE_BACKEND } from './check/backends.mts';
import { verifyStamp } from './stamp.mts';
import { binaryOf, type Target, TARGETS } from './targets.mts';
import type { Report, Row } from '../../test/prebuilds/protocol.mts';
import { formatRows } from '../../test/prebuilds/table.mts';

function objections(target: Target, root: string, rows: readonly Row[]): string[] {
  const sha256 = verifyStamp(target, root);
  const own = rows.filter((row) => row.target === target.name);
  if (own.some(({ status }) => status === 'failed')) return [`${target.name} failed a run`];
  const passed = own.filter((row) => row.status === 'passed');
  if (passed.some((row) => row.sha256 !== sha256))
    return [`${target.name} was tested as another file`];
  const unproven = backendsIn(binaryOf(target, root)).filter(
    (backend) =>
      !passed.some((row) => row.native && row.backend === backend) &&
      // A runner may lack AVX-512, and the report that is packed then says so.
      !(backend === RARE_BACKEND && own.some((row) => row.native && row.backend === backend)),
  );
  return unproven.map((backend) => `${target.name} has not passed natively on ${backend}`);
}

main(async () => {
  const { values, positionals } = parseArgs({
    options: { package: { type: 'string', default: ROOT } },
    allowPositionals: true,
  });
  const rows = positionals.flatMap((path) => {
    const report = JSON.parse(readFileSync(path, 'utf8')) as Report;
    if (!report.allVectors) throw new Error(`${path} covers only some of the vectors`);
    return report.rows;
  });

  const folder = join(values.package, 'prebuilds');
  const strays = readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .map((file) => relative(values.package, join(folder, file)))
    .filter((file) => file.endsWith('.node') && !TARGETS.some((target) => target.file === file));
  const problems = [
    ...strays.map((file) => `${file} belongs to no target`),
    ...TARGETS.flatMap((target) => objections(target, values.package, rows)),
  ];
  if (problems.length > 0) throw new Error(problems.join('\n'));

  const report: Report = {
    allVectors: true,
    rows: rows.map((row) => ({ ...row, path: undefined })),
  };
  writeFileSync(join(folder, 'report.json'), `${JSON.stringify(report, null, 2)}\n`);
  console.log(formatRows(rows));
});
