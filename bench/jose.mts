// JWTs through unchanged jose, with `mldsa/register` and without it.
import { type ChildProcess, fork } from 'node:child_process';
import { here, median, NODE, type Settings } from './contestants.mts';
import type { Round } from './jose-worker.mts';
import { figure, table } from './report.mts';
import type { Sample } from './workloads.mts';

function answerOf(child: ChildProcess): Promise<Sample> {
  return new Promise((resolve, reject) => {
    const fail = (): void => reject(new Error('a process of the jose section ended'));
    child.once('exit', fail).once('message', (sample: Sample) => {
      child.off('exit', fail);
      resolve(sample);
    });
  });
}

/** JWTs a second. */
async function rateOf(child: ChildProcess, round: Round): Promise<number> {
  child.send(round);
  return 1e6 / (await answerOf(child)).value;
}

export async function jose({ rounds, milliseconds }: Settings): Promise<string> {
  const start = (...execArgv: string[]): ChildProcess =>
    fork(here('jose-worker.mts'), { execPath: NODE, execArgv, cwd: here('..') });
  const [ours, plain] = [start('--import', 'mldsa/register'), start()];
  try {
    await Promise.all([answerOf(ours), answerOf(plain)]);
    const rows = [];
    for (const inFlight of [32, 1]) {
      for (const operation of ['sign', 'verify'] as const) {
        const round = { operation, inFlight, milliseconds: 2 * milliseconds };
        const rates: { mine: number; theirs: number }[] = [];
        for (let index = -1; index < rounds; index++) {
          const rate = { mine: await rateOf(ours, round), theirs: await rateOf(plain, round) };
          if (index >= 0) rates.push(rate);
        }
        rows.push([
          `${operation}, ${inFlight === 1 ? 'one at a time' : `${inFlight} in flight`}`,
          figure(median(rates.map(({ mine }) => mine))),
          figure(median(rates.map(({ theirs }) => theirs))),
          figure(median(rates.map(({ mine, theirs }) => mine / theirs))),
        ]);
      }
    }
    return table(['JWTs a second', 'With `mldsa/register`', 'Without it', 'Speed-up'], rows);
  } finally {
    ours.kill();
    plain.kill();
  }
}
