// Downloads pinned files. A file appears under its name only whole, and only with the right hash.
import { createHash } from 'node:crypto';
import { mkdir, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { Pin } from '../dist/conformance/index.js';

const MAX_BYTES = 32 * 2 ** 20;
const TIMEOUT_MS = 120_000;

const sha256 = (bytes: Uint8Array): string => createHash('sha256').update(bytes).digest('hex');

async function download(url: string): Promise<Buffer> {
  const response = await fetch(url, { signal: AbortSignal.timeout(TIMEOUT_MS) });
  if (!response.ok || response.body === null) throw new Error(`HTTP ${response.status}`);
  const chunks: Uint8Array[] = [];
  let length = 0;
  for await (const chunk of response.body) {
    length += chunk.length;
    if (length > MAX_BYTES) throw new Error(`more than ${MAX_BYTES} bytes`);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** Resolves to false if the file was already there. */
export async function fetchPin(pin: Pin, folder: string): Promise<boolean> {
  const target = join(folder, pin.path);
  const present = await readFile(target).catch(() => undefined);
  if (present !== undefined && sha256(present) === pin.sha256) return false;

  const bytes = await download(pin.url).catch((error: Error) => {
    const reason = error.cause instanceof Error ? error.cause.message : error.message;
    throw new Error(`cannot download ${pin.url}: ${reason}`);
  });
  const actual = sha256(bytes);
  if (actual !== pin.sha256) {
    throw new Error(`${pin.url} has SHA-256 ${actual}; the pin is ${pin.sha256}`);
  }
  await mkdir(dirname(target), { recursive: true });
  const partial = `${target}.${process.pid}.partial`;
  try {
    await writeFile(partial, bytes);
    await rename(partial, target);
  } finally {
    await rm(partial, { force: true });
  }
  return true;
}
