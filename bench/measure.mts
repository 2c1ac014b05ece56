// Measures one workload on one implementation, inside that implementation's process.
import { randomFillSync } from 'node:crypto';
import { setImmediate as turn } from 'node:timers/promises';
import type { Sample, Subject, Workload } from './workloads.mts';

interface Inputs {
  messages: Uint8Array[];
  signatures: Uint8Array[];
}

const inputCache = new WeakMap<Subject, Map<number, Inputs>>();

/** Several different messages, so that neither rejections nor branch prediction settle on one. */
function inputsFor(subject: Subject, messageBytes: number): Inputs {
  const cache = inputCache.get(subject) ?? new Map<number, Inputs>();
  inputCache.set(subject, cache);
  let inputs = cache.get(messageBytes);
  if (inputs === undefined) {
    const count = messageBytes > 1 << 20 ? 1 : 32;
    const messages = Array.from({ length: count }, () =>
      randomFillSync(new Uint8Array(messageBytes)),
    );
    inputs = { messages, signatures: messages.map((message) => subject.sign(message)) };
    cache.set(messageBytes, inputs);
  }
  return inputs;
}

function cycle(list: Uint8Array[], index: number): Uint8Array {
  return list[index % list.length] as Uint8Array;
}

/** As a file stream gives them. */
async function* inChunks(message: Uint8Array): AsyncGenerator<Uint8Array> {
  const size = 64 * 1024;
  for (let at = 0; at < message.length; at += size) yield message.subarray(at, at + size);
}

function check(result: unknown): void {
  if (!result) throw new Error('an operation under measurement failed');
}

/** The mean, never the median: the number of signing attempts is geometric. */
function timeLoop(step: (index: number) => unknown, milliseconds: number): Sample {
  const start = performance.now();
  let count = 0;
  do check(step(count++));
  while (performance.now() - start < milliseconds);
  return { value: (1000 * (performance.now() - start)) / count };
}

function percentile99(step: (index: number) => unknown, count: number): Sample {
  const times = Float64Array.from(
    { length: count },
    (_, index) => timeLoop(() => step(index), 0).value,
  );
  return { value: times.toSorted()[Math.floor(0.99 * count)] as number };
}

/** Keeps `width` calls in flight, each of `items` items, while a timer watches the event loop. */
export async function timeAsync(
  step: (index: number) => Promise<unknown>,
  width: number,
  items: number,
  milliseconds: number,
): Promise<Sample> {
  const start = performance.now();
  let [count, stall, lastTick] = [0, 0, start];
  const tick = (): void => {
    stall = Math.max(stall, performance.now() - lastTick);
    lastTick = performance.now();
  };
  const timer = setInterval(tick, 1);
  const caller = async (): Promise<void> => {
    do check(await step(count++));
    while (performance.now() - start < milliseconds);
  };
  await Promise.all(Array.from({ length: width }, caller));
  clearInterval(timer);
  tick();
  return { value: (1000 * (performance.now() - start)) / (count * items), stall };
}

async function collectGarbage(): Promise<void> {
  globalThis.gc?.();
  await turn(); // finalizers
}

/** Growth of the resident set, in a process that has done little else. */
async function bytesEach(make: () => unknown, count: number): Promise<Sample> {
  const warm = Array.from({ length: count / 4 }, make);
  await collectGarbage();
  const before = process.memoryUsage.rss();
  const kept = Array.from({ length: count }, make);
  await collectGarbage();
  const value = (process.memoryUsage.rss() - before) / count;
  check(warm.every(Boolean) && kept.every(Boolean));
  return { value };
}

/** How far the resident set rises, at its peak, in a process that has done little else. */
async function peakBytes(work: () => Promise<unknown>): Promise<Sample> {
  await collectGarbage();
  const before = process.memoryUsage.rss();
  await work();
  return { value: 1024 * process.resourceUsage().maxRSS - before };
}

function pendingBytes(call: (index: number) => Promise<unknown>, count: number): Promise<Sample> {
  return peakBytes(async () => {
    const results = await Promise.all(Array.from({ length: count }, (_, index) => call(index)));
    check(results.every(Boolean));
  });
}

/** Null where the implementation has no such operation. */
export async function measure(
  subject: Subject,
  { operation, messageBytes, count, milliseconds }: Workload,
): Promise<Sample | null> {
  await collectGarbage();
  const { messages, signatures } = inputsFor(subject, messageBytes);
  const {
    sign,
    verify,
    signFresh = sign,
    signExpanded = signFresh,
    verifyFresh = verify,
    signAsync,
    verifyAsync,
    verifyStream,
    signBatch,
    verifyBatch,
    batchOverKeys,
    keepPrivateKey,
    keepPublicKey,
  } = subject;
  const batchOf = (list: Uint8Array[]): Uint8Array[] =>
    Array.from({ length: count }, (_, i) => cycle(list, i));
  const signing =
    <T,>(call: (message: Uint8Array) => T) =>
    (i: number): T =>
      call(cycle(messages, i));
  const verifying =
    <T,>(call: (message: Uint8Array, signature: Uint8Array) => T) =>
    (i: number): T =>
      call(cycle(messages, i), cycle(signatures, i));

  switch (operation) {
    case 'keygen':
      return timeLoop(subject.keygen, milliseconds);
    case 'sign':
      return timeLoop(signing(sign), milliseconds);
    case 'verify':
      return timeLoop(verifying(verify), milliseconds);
    case 'signFresh':
      return timeLoop(signing(signFresh), milliseconds);
    case 'signExpanded':
      return timeLoop(signing(signExpanded), milliseconds);
    case 'verifyFresh':
      return timeLoop(verifying(verifyFresh), milliseconds);
    case 'signP99':
      return percentile99(signing(sign), count);
    case 'signAsync':
      return signAsync ? timeAsync(signing(signAsync), count, 1, milliseconds) : null;
    case 'verifyAsync':
      return verifyAsync ? timeAsync(verifying(verifyAsync), count, 1, milliseconds) : null;
    case 'verifyStream': {
      if (!verifyStream) return null;
      const one = verifying((message, signature) => verifyStream(inChunks(message), signature));
      const all = (): Promise<boolean[]> =>
        Promise.all(Array.from({ length: count }, (_, i) => one(i)));
      return timeAsync(async () => !(await all()).includes(false), 1, count, milliseconds);
    }
    case 'signBatch': {
      const batch = batchOf(messages);
      return signBatch ? timeAsync(() => signBatch(batch), 1, count, milliseconds) : null;
    }
    case 'verifyBatch': {
      if (!verifyBatch) return null;
      const batch = [batchOf(messages), batchOf(signatures)] as const;
      return timeAsync(
        async () => !(await verifyBatch(...batch)).includes(false),
        1,
        count,
        milliseconds,
      );
    }
    case 'privateKeyBytes':
      return keepPrivateKey ? bytesEach(keepPrivateKey, count) : null;
    case 'publicKeyBytes':
      return keepPublicKey ? bytesEach(() => verifying(keepPublicKey)(0), count) : null;
    case 'pendingSignBytes':
      return signAsync ? pendingBytes(signing(signAsync), count) : null;
    case 'pendingVerifyBytes':
      return verifyAsync ? pendingBytes(verifying(verifyAsync), count) : null;
    case 'manyKeysBytes': {
      const batch = batchOverKeys?.(count, cycle(messages, 0));
      if (!batch) return null;
      return peakBytes(async () => {
        for (let round = 0; round < 3; round++) check(!(await batch()).includes(false));
      });
    }
  }
}
