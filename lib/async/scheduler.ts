// Runs the jobs of batches on the libuv pool, and always leaves a thread for other work.
import { availableParallelism } from 'node:os';
import { abortable, throwIfAborted } from './abort';
import type { Job } from './jobs';

/** A job for the items up to `end`, and what making it cost in bytes copied. */
export interface Share<Result> {
  readonly job: Job<Result>;
  readonly end: number;
  readonly cost: number;
}

/** How much of a batch is copied before the call returns: a few milliseconds' worth. */
const READ_AHEAD_BYTES = 8 * 1024 * 1024;

const poolSize = Number.parseInt(process.env['UV_THREADPOOL_SIZE'] ?? '4', 10) || 1;
/** One more than the cores, so that no core waits for the main thread to queue a job. */
const MAX_JOBS = Math.max(1, Math.min(poolSize - 1, availableParallelism() + 1));

/**
 * How many of the `remaining` items the next job takes. Jobs start large, since each costs two thread
 * wake-ups, and shrink so that all cores finish together. A multiple of `least` keeps the lanes full.
 */
export function jobSize(remaining: number, least: number, most: number): number {
  return Math.min(most, least * Math.ceil(remaining / (2 * MAX_JOBS) / least));
}

// The limit is shared, and batches take turns.
let runningJobs = 0;
const waiting: (() => void)[] = [];

async function inTurn(work: () => Promise<void>): Promise<void> {
  if (runningJobs < MAX_JOBS) runningJobs++;
  else await new Promise<void>((resolve) => waiting.push(resolve));
  try {
    await work();
  } finally {
    const next = waiting.shift();
    if (next === undefined) runningJobs--;
    else next();
  }
}

/** `shareFrom(start)` reads and copies the items of one job. The first failure ends the batch. */
export function runBatch<Result>(
  count: number,
  shareFrom: (start: number) => Share<Result>,
  signal: AbortSignal | undefined,
): Promise<Result[]> {
  throwIfAborted(signal);
  const results = new Array<Result>(count);
  const ahead: { job: Job<Result>; start: number }[] = [];
  let read = 0;
  let settled = false;

  function readShare(): number {
    const { job, end, cost } = shareFrom(read);
    ahead.push({ job, start: read });
    read = end;
    return cost;
  }

  const hasWork = (): boolean => !settled && !signal?.aborted && (ahead.length > 0 || read < count);

  async function runShare(): Promise<void> {
    if (!hasWork()) return;
    if (ahead.length === 0) readShare();
    const { job, start } = ahead.shift() as (typeof ahead)[number];
    (await job()).forEach((result, index) => (results[start + index] = result));
  }

  async function work(): Promise<void> {
    while (hasWork()) await inTurn(runShare);
  }

  async function readAhead(): Promise<void> {
    for (let budget = READ_AHEAD_BYTES; budget > 0 && read < count;) budget -= readShare();
  }

  // The first jobs start before the rest is copied.
  const workers = Array.from({ length: MAX_JOBS }, work);
  const all = Promise.all([...workers, readAhead()]).finally(() => (settled = true));
  return abortable(
    all.then(() => results),
    signal,
  );
}
