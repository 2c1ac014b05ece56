// npm run bench -- [section...] [--against COMMIT] [--quick] [--write] [--runs N] [--rounds N]
// [--milliseconds N]
import { execFileSync } from 'node:child_process';
import { existsSync, writeFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { sectionsAgainst } from './against.mts';
import { chart } from './chart.mts';
import { BASELINE, here, NODE, OTHER_PEERS, OURS, type Section } from './contestants.mts';
import { medianOfRuns, publish } from './report.mts';
import { SECTIONS } from './sections.mts';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    against: { type: 'string' },
    quick: { type: 'boolean', default: false },
    write: { type: 'boolean', default: false },
    runs: { type: 'string', default: '3' },
    rounds: { type: 'string', default: '7' },
    milliseconds: { type: 'string', default: '50' },
  },
});

const sections = values.against === undefined ? SECTIONS : sectionsAgainst(values.against);
// The breakdown needs perf, so it runs only when named.
const ALL = Object.keys(sections).filter((name) => name !== 'breakdown');
const names = positionals.length > 0 ? positionals : values.quick ? ['core'] : ALL;
const settings = {
  contestants: [...OURS, BASELINE, ...(values.quick ? [] : OTHER_PEERS)],
  rounds: Number(values.rounds),
  milliseconds: Number(values.milliseconds),
  // A comparison with another commit has no place in the docs.
  write: values.write && values.against === undefined,
};
const runs = Number(values.runs);
if (
  !names.every((name) => Object.hasOwn(sections, name)) ||
  !(runs >= 1 && settings.rounds >= 1 && settings.milliseconds >= 1)
) {
  throw new Error(
    `sections are ${Object.keys(sections).join(', ')}; --runs, --rounds and --milliseconds are at least 1`,
  );
}

function npm(...args: string[]): void {
  execFileSync('npm', args, { cwd: here('..'), stdio: ['ignore', 'ignore', 'inherit'] });
}

if (!existsSync(NODE)) npm('run', 'setup', '--', 'peers');
if (
  !values.quick &&
  values.against === undefined &&
  !existsSync(here('node_modules/pqclean/build'))
) {
  console.error('Installing the peers and compiling pqclean.');
  npm('ci', '--prefix', 'bench', '--no-bin-links');
}

const version = execFileSync(NODE, ['--version'], { encoding: 'utf8' }).trim();
const backends = OURS.map(({ backend }) => backend).join(', ');
const machine = `${cpus()[0]?.model.trim()}, ${cpus().length} cores; back ends ${backends}; Node ${version}.`;
const method = `Medians of ${runs} runs of ${settings.rounds} rounds of ${settings.milliseconds} ms.`;
await publish('machine', `${machine} ${method}`, settings.write);
for (const name of names) {
  const results: string[] = [];
  while (results.length < runs) results.push(await (sections[name] as Section)(settings));
  const section = medianOfRuns(results);
  await publish(name, section, settings.write);
  if (name === 'core' && settings.write)
    writeFileSync(here('../docs/performance.svg'), chart(section));
}
