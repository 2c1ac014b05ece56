/** Ends a run by saying what was skipped and why, which vitest's own summary only counts. */
export default class SkipReporter {
  onTestRunEnd(modules) {
    const counts = new Map();
    for (const test of modules.flatMap((module) => [...module.children.allTests('skipped')])) {
      const reason = test.result().note ?? 'filtered out, or not for this platform';
      counts.set(reason, (counts.get(reason) ?? 0) + 1);
    }
    for (const [reason, count] of counts) console.log(`NOT RUN, ${count} of the tests: ${reason}`);
  }
}
