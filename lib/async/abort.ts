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

function unwatch(signal: AbortSignal, watch: Watch, reject: (reason: unknown) => void): void {
  watch.rejects.delete(reject);
  if (watch.rejects.size > 0) return;
  watches.delete(signal);
  signal.removeEventListener('abort', watch.abort);
}

/** Settles as `work` does, or rejects as soon as the signal aborts. */
export function abortable<T>(work: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  if (signal === undefined) return work;
  return new Promise((resolve, reject) => {
    const watch = signal.aborted ? undefined : (watches.get(signal) ?? startWatch(signal));
    work.finally(() => watch && unwatch(signal, watch, reject)).then(resolve, reject);
    if (watch === undefined) reject(signal.reason);
    else watch.rejects.add(reject);
  });
}
