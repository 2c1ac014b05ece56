// npm run test:prebuilds -- [TARGET...] [options]
//   --here            run the named target, this machine's own, on this Node. Works on any system.
//   --suite NAME      only this suite of vectors; may be repeated
//   --prebuilds DIR   the binaries' folder (default: prebuilds)
//   --json FILE       where the report goes (default: out/prebuilds/report.json)
import { existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { main, ROOT } from '../../scripts/tools.mts';
import { requireDebianPackages, RUN_PACKAGES } from '../../scripts/prebuilds/requirements.mts';
import { selectTargets, type Target } from '../../scripts/prebuilds/targets.mts';
import { type Launch, launchOf, THIS_NODE } from './launch.mts';
import { type Setting, stageApp, testLaunch } from './matrix.mts';
import type { Report, Row } from './protocol.mts';
import { stopWine } from './rigs.mts';
import { formatRows } from './table.mts';

const OUT = join(ROOT, 'out/prebuilds');

function publicVectors(): string {
  const folder = resolve(process.env['MLDSA_VECTORS'] || join(ROOT, 'vectors/public'));
  if (existsSync(join(folder, 'wycheproof'))) return folder;
  throw new Error(
    `${folder} holds no vectors: run \`npm run vectors:fetch\`, or set MLDSA_VECTORS`,
  );
}

async function testWithProgress(target: Target, launch: Launch, setting: Setting): Promise<Row[]> {
  const rows = await testLaunch(target, launch, setting);
  const results = rows.map(({ backend, status }) => `${backend} ${status}`).join(', ');
  console.error(`${target.name}, ${launch.runtime}, ${launch.how}: ${results}`);
  return rows;
}

main(async () => {
  const { values, positionals } = parseArgs({
    options: {
      here: { type: 'boolean' },
      suite: { type: 'string', multiple: true },
      prebuilds: { type: 'string', default: join(ROOT, 'prebuilds') },
      json: { type: 'string', default: join(OUT, 'report.json') },
    },
    allowPositionals: true,
  });
  rmSync(values.json, { force: true });
  const targets = selectTargets(positionals);
  const local = values.here ? [THIS_NODE] : undefined;
  if (local === undefined) requireDebianPackages(RUN_PACKAGES);
  else if (targets.length !== 1)
    throw new Error('name the one target that this machine should load');
  const vectors = { folder: publicVectors(), own: true, suites: values.suite };

  mkdirSync(OUT, { recursive: true });
  const workspace = mkdtempSync(join(OUT, 'test-'));
  let rows: Row[];
  try {
    const setting = { app: join(workspace, 'app'), vectors };
    stageApp(setting.app, values.prebuilds);
    const tests = targets.flatMap((target) =>
      (local ?? target.runs.map((run) => launchOf(target, run))).map((launch) =>
        testWithProgress(target, launch, setting),
      ),
    );
    rows = (await Promise.all(tests)).flat();
  } finally {
    await stopWine();
    rmSync(workspace, { recursive: true, force: true, maxRetries: 5 });
  }

  const report: Report = { allVectors: values.suite === undefined, rows };
  mkdirSync(dirname(values.json), { recursive: true });
  writeFileSync(values.json, `${JSON.stringify(report, null, 2)}\n`);
  console.log(formatRows(rows));
  if (rows.some(({ status }) => status === 'failed')) process.exitCode = 1;
});
