// A file as a message: opened last, read in constant memory, and closed on every way out.
import { close, fstat, open, read } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { describe } from '../common/arguments';
import { type Feed, SLICE_BYTES, type Update } from './slices';

// Descriptors cost a small file less than FileHandles do.
const openFile = promisify(open);
const statFile = promisify(fstat);
const readFile = promisify(read);
const closeFile = promisify(close);

/** Stands for the file's bytes wherever a stream may. It holds no descriptor. */
export class FileMessage {
  readonly path: string;

  constructor(path: unknown) {
    // By shape, because test runners and Electron have several realms.
    const href = (path as Partial<URL> | null | undefined)?.href;
    if (typeof path === 'string') this.path = path;
    else if (typeof href === 'string') this.path = fileURLToPath(href);
    else throw new TypeError(`the path must be a string or a URL; got ${describe(path)}`);
  }
}

/** `size` is a hint: files grow and shrink, and those of /proc and pipes report none. */
async function readSlices(descriptor: number, size: number, update: Update): Promise<void> {
  // With a byte to spare, the read that reaches `size` also shows that nothing follows.
  let slice = Buffer.allocUnsafeSlow(size > 0 ? Math.min(size + 1, SLICE_BYTES) : SLICE_BYTES);
  for (let total = 0, filled = 0; ;) {
    const { bytesRead } = await readFile(descriptor, slice, filled, slice.length - filled, null);
    total += bytesRead;
    filled += bytesRead;
    const isEnd = bytesRead === 0 || (total === size && filled < slice.length);
    if (isEnd) return update(slice.subarray(0, filled));
    // An empty update only looks for an abort, which a pipe that trickles must notice too.
    await update(slice.subarray(0, filled === slice.length ? filled : 0));
    if (filled < slice.length) continue;
    if (filled < SLICE_BYTES) slice = Buffer.allocUnsafeSlow(SLICE_BYTES);
    filled = 0;
  }
}

export function fileFeed({ path }: FileMessage): Feed {
  let isRegular = false;
  let reading: Promise<void> | undefined;

  async function run(update: Update): Promise<void> {
    const descriptor = await openFile(path, 'r');
    try {
      await update(new Uint8Array());
      const stats = await statFile(descriptor);
      isRegular = stats.isFile();
      await readSlices(descriptor, isRegular ? stats.size : 0, update);
    } finally {
      await closeFile(descriptor);
    }
  }

  return {
    run: (update) => (reading = run(update)),
    // A pipe may block for ever, so it is closed when its read returns, and nobody waits for that.
    cancel: () => (isRegular ? reading?.catch(() => undefined) : undefined),
  };
}
