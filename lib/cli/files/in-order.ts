/** Enough to fill the hashing lanes of every thread, and few enough to hold in memory. */
export const MANY_AT_ONCE = 128;

/** Starts up to `width` items at once, and finishes each in its turn. An error of `finish` ends it. */
export async function inOrder<Item, Value>(
  items: Iterable<Item>,
  width: number,
  start: (item: Item) => Promise<Value>,
  finish: (item: Item, started: Promise<Value>) => Promise<void>,
): Promise<void> {
  const waiting: (readonly [Item, Promise<Value>])[] = [];
  for (const item of items) {
    const started = start(item);
    // A failure waits for its turn too.
    started.catch(() => {});
    if (waiting.push([item, started]) < width) continue;
    // Half at a time, since calls that are made together are hashed together.
    for (const each of waiting.splice(0, Math.ceil(width / 2))) await finish(...each);
  }
  for (const each of waiting) await finish(...each);
}
