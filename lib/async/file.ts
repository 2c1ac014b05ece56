// A file as a message: opened last, read in constant memory, and closed on every way out.
import { close, fstat, open, read } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { describe } from '../common/arguments';
import { type Feed, type Sink, SLICE_BYTES } from './slices';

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
async function readToEnd(descriptor: number, size: number, sink: Sink): Promise<void> {
  // With a byte to spare, the read that reaches `size` also shows that nothing follows.
  let buffer = Buffer.allocUnsafeSlow(size > 0 ? Math.min(size + 1, SLICE_BYTES) : SLICE_BYTES);
  for (let total = 0; ;) {
    sink.throwIfAborted();
    const { bytesRead } = await readFile(descriptor, buffer, 0, buffer.length, null);
    await sink.write(buffer.subarray(0, bytesRead));
    total += bytesRead;
    if (bytesRead === 0 || (total === size && bytesRead < buffer.length)) return;
    if (total > size && buffer.length < SLICE_BYTES) buffer = Buffer.allocUnsafeSlow(SLICE_BYTES);
  }
}

export function fileFeed({ path }: FileMessage): Feed {
  let isRegular = false;
  let reading: Promise<void> | undefined;

  async function run(sink: Sink): Promise<void> {
    const descriptor = await openFile(path, 'r');
    try {
      sink.throwIfAborted();
      const stats = await statFile(descriptor);
      isRegular = stats.isFile();
      await readToEnd(descriptor, isRegular ? stats.size : 0, sink);
    } finally {
      await closeFile(descriptor);
    }
  }

  return {
    run: (sink) => (reading = run(sink)),
    // A pipe may block for ever, so it is closed when its read returns, and nobody waits for that.
    cancel: () => (isRegular ? reading?.catch(() => undefined) : undefined),
  };
}
