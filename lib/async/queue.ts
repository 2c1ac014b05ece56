// The one queue behind every asynchronous signature and verdict. docs/servers.md describes it.
// Costs are estimates, in whole microseconds.
import { availableParallelism } from 'node:os';
import { addon, type Outcome } from '../addon/native';

/** A call whose inputs the addon has copied. It must be given to a line. */
export interface Request<Result> {
  readonly ticket: number;
  readonly cost: number;
  /** What accepting it took, in bytes of memory. */
  readonly bytes: number;
  /** Gives the result, or throws the call's error. */
  read(outcome: Outcome): Result;
}

interface Waiting<Result = unknown> {
  readonly request: Request<Result>;
  resolve(result: Result): void;
  reject(error: unknown): void;
}

/** Less than this is done on the main thread, since another would take longer to give it back. */
const ROUND_TRIP = 120;
/** Requests that average more, as signatures do, leave it, so that a busy server uses more cores. */
const CHEAP = 30;
/** The most that is done there before a job comes back, which shows that the event loop turned. */
const MAIN_THREAD_BUDGET = 2000;
const MAX_JOB_COST = 4000;
/** kMaxJobRequests in the addon. */
const MAX_JOB_REQUESTS = 256;
/** Every back end's number of SHAKE lanes divides this. */
const LANES = 8;

const poolSize = Number.parseInt(process.env['UV_THREADPOOL_SIZE'] ?? '4', 10) || 1;
/** One more than the cores, so that none waits for the main thread; one thread is left to others. */
export const MAX_JOBS = Math.max(1, Math.min(poolSize - 1, availableParallelism() + 1));

/** Those with requests, in the order of their turns. */
const lines = new Set<Line>();
let runningJobs = 0;
/** Of all that waits or runs. */
let totalCost = 0;
let budget = MAIN_THREAD_BUDGET;

/** Requests that wait in order. Single calls share one line, and each batch has its own. */
export class Line {
  readonly #waiting: Waiting[] = [];
  #cost = 0;

  add<Result>(
    request: Request<Result>,
    resolve: (result: Result) => void,
    reject: (error: unknown) => void,
  ): void {
    const length = this.#waiting.push({ request, resolve, reject });
    this.#cost += request.cost;
    totalCost += request.cost;
    if (length === 1) {
      lines.add(this);
      // Calls that are made together get the time to join it. No timer is used: tests fake them.
      void Promise.resolve().then(() => this.#start());
    }
    const fillsJob = length >= MAX_JOB_REQUESTS || this.#cost >= MAX_JOB_COST;
    if (fillsJob && runningJobs < MAX_JOBS) void runJob(takeJob(Infinity));
  }

  /** Removes the requests up to the one that `isLast` picks, or all. The rest wait a turn. */
  take(isLast: (waiting: Waiting) => boolean = () => false): Waiting[] {
    const taken = this.#waiting.splice(0, this.#waiting.findIndex(isLast) + 1 || Infinity);
    for (const { request } of taken) this.#cost -= request.cost;
    lines.delete(this);
    if (this.#waiting.length > 0) lines.add(this);
    return taken;
  }

  /** Forgets the requests that have not started. They never settle. */
  clear(): void {
    totalCost -= this.#cost;
    for (const { request } of this.take()) addon.drop(request.ticket);
  }

  #start(): void {
    const { length } = this.#waiting;
    if (length > 0 && this.#cost <= Math.min(ROUND_TRIP, CHEAP * length, budget)) {
      budget -= this.#cost;
      runNow(this.take());
    }
    startJobs();
  }
}

/**
 * A light load is spread, a `share` to each thread. A heavier one goes in whole groups of lanes and
 * half shares, so that jobs shrink as it ends and the cores finish together.
 */
function takeJob(share: number): Waiting[] {
  const job: Waiting[] = [];
  const heavyShare = Math.max(share / 2, 3 * CHEAP);
  let [length, cost, isFull] = [0, 0, false];
  function fills({ request }: Waiting): boolean {
    cost += request.cost;
    const isEnough = ++length < LANES ? cost >= share : length % LANES === 0 && cost >= heavyShare;
    return (isFull = isEnough || cost >= MAX_JOB_COST || length === MAX_JOB_REQUESTS);
  }
  for (const line of lines) {
    job.push(...line.take(fills));
    if (isFull) break;
  }
  return job;
}

function startJobs(): void {
  const share = Math.max(CHEAP, totalCost / MAX_JOBS);
  for (let jobs = runningJobs; jobs < MAX_JOBS && lines.size > 0; jobs++)
    void runJob(takeJob(share));
}

/** A new array would cost 5% of a verification. Jobs cannot share one: async hooks run as they start. */
const ticketsToRunNow = new Uint32Array(MAX_JOB_REQUESTS);

function ticketsOf(job: readonly Waiting[], tickets: Uint32Array): Uint32Array {
  job.forEach(({ request }, index) => (tickets[index] = request.ticket));
  return tickets;
}

function runNow(job: readonly Waiting[]): void {
  try {
    settle(job, addon.runNow(ticketsOf(job, ticketsToRunNow.subarray(0, job.length))));
  } catch (error) {
    settle(job, [], error);
  }
}

async function runJob(job: readonly Waiting[]): Promise<void> {
  runningJobs++;
  try {
    settle(job, await addon.runOnPool(ticketsOf(job, new Uint32Array(job.length))));
  } catch (error) {
    // Awaiting keeps one failure after another from growing the stack.
    await Promise.resolve(settle(job, [], error));
  }
  runningJobs--;
  budget = MAIN_THREAD_BUDGET;
  startJobs();
}

/** A job fails as a whole only for lack of memory. */
function settle(job: readonly Waiting[], outcomes: readonly Outcome[], failure?: unknown): void {
  job.forEach(({ request, resolve, reject }, index) => {
    totalCost -= request.cost;
    const outcome = outcomes[index];
    try {
      if (outcome === undefined) reject(failure);
      else resolve(request.read(outcome));
    } catch (error) {
      reject(error);
    }
  });
}
