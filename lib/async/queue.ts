// The one queue behind every asynchronous signature and verdict.
// docs/maintainers/queue.md describes it. Costs are estimates, in whole microseconds.
import { availableParallelism } from 'node:os';
import { addon, backend, type Outcome } from '../addon/native';

/** A call whose inputs the addon has copied. It must be given to a line. */
export interface Request<Result> {
  readonly ticket: number;
  readonly cost: number;
  /** What accepting it took, in bytes of memory. */
  readonly bytes: number;
  /** Gives the result, or throws the call's error. */
  read(outcome: Outcome): Result;
}

/** Where outcomes go. `index` tells apart the requests that share it. */
export interface Caller<Result> {
  resolve(result: Result, index: number): void;
  reject(error: unknown): void;
}

interface Waiting {
  readonly request: Request<unknown>;
  readonly caller: Caller<unknown>;
  readonly index: number;
}

/** Requests that run together. `share` is the part of all the work that one thread should get. */
interface Job {
  readonly members: Waiting[];
  readonly share: number;
  cost: number;
}

/** Less than this is done on the main thread, since another would take longer to give it back. */
const ROUND_TRIP = 120;
/** Requests that average more, as signatures do, leave it unless the process is idle. */
const CHEAP = 30;
/** The most that is done there before a job comes back, which shows that the event loop turned. */
const MAIN_THREAD_BUDGET = 2000;
const MAX_JOB_COST = 6000;
/** kMaxJobRequests in the addon. */
const MAX_JOB_REQUESTS = 256;
/** Every back end's number of SHAKE lanes divides this. */
export const LANES = 8;
const LANES_OF = { avx512: 8, avx2: 4, neon: 4, portable: 1 };
/** A smaller slice is no more work than other requests are, and waits among them. */
const LONG_SLICE_BYTES = 64 * 1024;

const poolSize = Number.parseInt(process.env['UV_THREADPOOL_SIZE'] ?? '4', 10) || 1;
let jobLimit: number | undefined;

/** One more than the cores, so that none waits for the main thread; one thread is left to others. */
export function maxJobs(): number {
  return (jobLimit ??= Math.max(1, Math.min(poolSize - 1, availableParallelism() + 1)));
}

/** Those with requests, in the order of their turns. */
const lines = new Set<Line>();
let runningJobs = 0;
/** Of all that waits or runs. */
let totalCost = 0;
let budget = MAIN_THREAD_BUDGET;
/** The last job had one request, and no other came while it ran. A busy server's jobs overlap. */
let isIdle = true;

/** Requests that wait in order. Single calls share one line, and each batch has its own. */
export class Line {
  readonly #waiting: Waiting[] = [];
  #cost = 0;

  add<Result>(request: Request<Result>, caller: Caller<Result>, index = 0): void {
    const length = this.#waiting.push({ request, caller, index });
    this.#cost += request.cost;
    totalCost += request.cost;
    if (runningJobs > 0) isIdle = false;
    if (length === 1) {
      lines.add(this);
      // Calls that are made together get the time to join it. No timer is used: tests fake them.
      void Promise.resolve().then(() => this.#start());
    }
    const fillsJob = length >= MAX_JOB_REQUESTS || this.#cost >= MAX_JOB_COST;
    if (fillsJob && runningJobs < maxJobs()) void runJob(takeJob(Infinity));
  }

  /** Moves requests to the job until it is full. The rest wait for another turn. */
  addTo(job: Job): Job {
    let count = 0;
    for (; count < this.#waiting.length && !isFull(job); count++) {
      const waiting = this.#waiting[count]!;
      job.members.push(waiting);
      job.cost += waiting.request.cost;
      this.#cost -= waiting.request.cost;
    }
    this.#waiting.splice(0, count);
    lines.delete(this);
    if (this.#waiting.length > 0) lines.add(this);
    return job;
  }

  /** Forgets the requests that have not started, for good. They never settle. */
  close(): void {
    totalCost -= this.#cost;
    for (const { request } of this.#waiting.splice(0)) addon.drop(request.ticket);
    lines.delete(this);
  }

  #start(): void {
    const { length } = this.#waiting;
    const isAlone = isIdle && length === 1 && lines.size === 1 && runningJobs === 0;
    if (
      length > 0 &&
      this.#cost <= Math.min(ROUND_TRIP, isAlone ? Infinity : CHEAP * length, budget)
    )
      runNow(this.addTo({ members: [], share: Infinity, cost: 0 }));
    startJobs();
  }
}

export const singleCalls = new Line();

/** Long slices wait apart, since they are grouped by lanes and not by cost. */
const slices: Waiting[] = [];
let runningSlices = 0;
let jobsWithIdleLanes = 0;
let isTurnOfSlices = false;

/** A message has at most one slice in the queue, since each starts from the last one's state. */
export function addSlice(request: Request<Uint8Array>, caller: Caller<Uint8Array>): void {
  if (request.bytes < LONG_SLICE_BYTES) return singleCalls.add(request, caller);
  slices.push({ request, caller, index: 0 });
  if (slices.length === LANES_OF[backend]) startJobs();
  else if (slices.length === 1) void Promise.resolve().then(startJobs);
}

/** Whether there are lanes to share, and more slices than threads to give them. */
export function slicesShareLanes(): boolean {
  return LANES_OF[backend] > 1 && slices.length + runningSlices > maxJobs();
}

/**
 * While there is a thread for each, slices go alone. Otherwise they fill the lanes, and only one job
 * may leave some idle: the slices that it holds back then join its messages in the next.
 */
function slicesToStart(): number {
  const [waiting, lanes] = [slices.length, LANES_OF[backend]];
  if (!slicesShareLanes()) return Math.min(waiting, 1);
  if (waiting >= lanes) return lanes;
  return jobsWithIdleLanes === 0 ? waiting : 0;
}

function countSlices(count: number, sign: 1 | -1): void {
  runningSlices += sign * count;
  if (count > 0 && count < LANES_OF[backend]) jobsWithIdleLanes += sign;
}

/**
 * A light load is spread, a share to each thread. A heavier one goes in whole groups of lanes and
 * half shares, so that jobs shrink as it ends and the cores finish together.
 */
function isFull({ members: { length }, share, cost }: Job): boolean {
  if (cost >= MAX_JOB_COST || length === MAX_JOB_REQUESTS) return true;
  if (length < LANES) return cost >= share;
  return length % LANES === 0 && cost >= Math.max(share / 2, 3 * CHEAP);
}

function takeJob(share: number): Job {
  const job: Job = { members: [], share, cost: 0 };
  for (const line of lines) if (isFull(line.addTo(job))) break;
  return job;
}

function startJobs(): void {
  const share = Math.max(CHEAP, totalCost / maxJobs());
  for (let jobs = runningJobs; jobs < maxJobs(); jobs++) {
    const count = isTurnOfSlices || lines.size === 0 ? slicesToStart() : 0;
    if (count > 0) void runJob({ members: slices.splice(0, count), share, cost: 0 }, count);
    else if (lines.size > 0) void runJob(takeJob(share));
    else break;
  }
}

/** A new array would cost 5% of a verification. The addon reads it before any async hook runs. */
const tickets = new Uint32Array(MAX_JOB_REQUESTS);

function ticketsOf({ members }: Job): Uint32Array {
  for (let i = 0; i < members.length; i++) tickets[i] = members[i]!.request.ticket;
  return tickets.subarray(0, members.length);
}

function runNow(job: Job): void {
  budget -= job.cost;
  try {
    settle(job, addon.runNow(ticketsOf(job)));
  } catch (error) {
    settle(job, [], error);
  }
}

async function runJob(job: Job, sliceCount = 0): Promise<void> {
  isIdle = runningJobs++ === 0 && job.members.length === 1;
  isTurnOfSlices = sliceCount === 0;
  countSlices(sliceCount, 1);
  try {
    settle(job, await addon.runOnPool(ticketsOf(job)));
  } catch (error) {
    // Awaiting keeps one failure after another from growing the stack.
    await Promise.resolve(settle(job, [], error));
  }
  runningJobs--;
  countSlices(sliceCount, -1);
  budget = MAIN_THREAD_BUDGET;
  startJobs();
}

/** A job fails as a whole only for lack of memory. */
function settle({ members, cost }: Job, outcomes: readonly Outcome[], failure?: unknown): void {
  totalCost -= cost;
  for (let i = 0; i < members.length; i++) {
    const { request, caller, index } = members[i]!;
    try {
      if (outcomes[i] === undefined) caller.reject(failure);
      else caller.resolve(request.read(outcomes[i]!), index);
    } catch (error) {
      caller.reject(error);
    }
  }
}
