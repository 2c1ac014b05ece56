// What the searches found: for each algorithm and goal, the number of a seed or of a message,
// or the terms of a key's s1.
import { readFileSync } from 'node:fs';
import type { Input } from '../../dist/conformance/index.js';

export type Found = Record<string, Record<string, number | number[]>>;

export const FOUND_PATH = new URL('../found.json', import.meta.url);
export const readFound = (): Found => JSON.parse(readFileSync(FOUND_PATH, 'utf8')) as Found;

export const BASELINE_SEED: Uint8Array = Uint8Array.from({ length: 32 }, (_, i) => i);

export function numberedSeed(number: number): Uint8Array {
  const seed = Buffer.alloc(32);
  seed.writeUInt32LE(number);
  return seed;
}

export function numberedMessage(number: number): Input & { interface: 'pure' } {
  return { interface: 'pure', message: Buffer.from(String(number)) };
}
