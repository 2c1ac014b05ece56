export function throwIfAborted(signal: AbortSignal | undefined): void {
  if (signal?.aborted) throw signal.reason;
}

/** The calls that a signal can end. They share one listener, since Node warns of more than ten. */
interface Watch {
  readonly rejects: Set<(reason: unknown) => void>;
  readonly abort: () => void;
}

const watches = new WeakMap<AbortSignal, Watch>();

function startWatch(signal: AbortSignal): Watch {
  const rejects: Watch['rejects'] = new Set();
  const watch = { rejects, abort: () => rejects.forEach((reject) => reject(signal.reason)) };
  signal.addEventListener('abort', watch.abort, { once: true });
  watches.set(signal, watch);
  return watch;
}

/** Settles as `work` does, or rejects as soon as the signal aborts. */
export function abortable<T>(work: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  if (signal === undefined) return work;
  return new Promise((resolve, reject) => {
    let watch: Watch | undefined;
    function forget(): void {
      if (!watch?.rejects.delete(reject) || watch.rejects.size > 0) return;
      watches.delete(signal!);
      signal!.removeEventListener('abort', watch.abort);
    }
    work.finally(forget).then(resolve, reject);
    if (signal.aborted) return reject(signal.reason);
    watch = watches.get(signal) ?? startWatch(signal);
    watch.rejects.add(reject);
  });
}
