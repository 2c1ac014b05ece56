// The benchmark's command runs, and a figure is the median of the runs. Nothing here asserts a time.
import { expect, test } from 'vitest';
import { medianOfRuns } from '../../bench/report.mts';
import { run } from '../support/process';
import { node26 } from '../support/resources';
import { samplesOf } from '../support/samples';

node26.test('the command of docs/performance.md prints its table', () => {
  const [{ code }] = samplesOf('docs/performance.md');
  // Not through npm, which would build again while other tests load the package.
  const options = code.trim().replace('npm run bench -- ', '').split(' ');
  const briefly = ['--runs=1', '--rounds=1', '--milliseconds=1'];
  expect(run(process.execPath, ['--import=tsx', 'bench/main.mts', ...options, ...briefly])).toMatch(
    /^\| mldsa portable +(\| +[\d.]+ ){5}\|$/m,
  );
});

test('each figure is the median of its own runs', () => {
  const runs = ['ML-DSA-44 | 9.5 | 1,200', 'ML-DSA-44 | 10.1 | 980', 'ML-DSA-44 | 30.0 | 1,050'];
  expect(medianOfRuns(runs)).toBe('ML-DSA-44 | 10.1 | 1,050');
  expect(() => medianOfRuns(['1 | 2', '1'])).toThrow('differ in shape');
});
