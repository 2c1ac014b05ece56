// `mldsa/register` when it is loaded many times, over polyfills, and beside other algorithms.
import { describe, expect } from 'vitest';
import { RUNTIMES } from './runtimes';

describe.each(RUNTIMES.filter(({ name }) => /Node 2[026]/.test(name)))('$name', (runtime) => {
  for (const [group, count] of Object.entries({ reloading: 3, polyfills: 13, untouched: 3 })) {
    runtime.test(group, () => expect(runtime.execute('register.cjs', [group])).toBe(count));
  }
});
