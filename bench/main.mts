// npm run bench -- [section...] [--against COMMIT] [--quick] [--write] [--rounds N] [--milliseconds N]
import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { sectionsAgainst } from './against.mts';
import { BASELINE, here, NODE, OTHER_PEERS, OURS, type Section } from './contestants.mts';
import { publish } from './report.mts';
import { SECTIONS } from './sections.mts';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    against: { type: 'string' },
    quick: { type: 'boolean', default: false },
    write: { type: 'boolean', default: false },
    rounds: { type: 'string', default: '21' },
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
  write: values.write,
};
if (
  !names.every((name) => Object.hasOwn(sections, name)) ||
  !(settings.rounds >= 1 && settings.milliseconds >= 1)
) {
  throw new Error(
    `sections are ${Object.keys(sections).join(', ')}; --rounds and --milliseconds are at least 1`,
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
const method = `Medians of ${settings.rounds} rounds of ${settings.milliseconds} ms.`;
const prefix = values.against === undefined ? '' : 'against ';
await publish('machine', `${machine} ${method}`, values.write && prefix === '');
for (const name of names) {
  await publish(prefix + name, await (sections[name] as Section)(settings), values.write);
}
