import { main } from '../../scripts/tools.mts';

export type Parts = Readonly<Record<string, () => Promise<unknown>>>;

/** Runs, side by side, the parts of a check that the command line names. */
export function runParts(parts: Parts, byDefault: readonly string[] = Object.keys(parts)): void {
  main(async () => {
    const names = process.argv.length > 2 ? process.argv.slice(2) : byDefault;
    const chosen = names.map((name) => {
      const part = Object.hasOwn(parts, name) ? parts[name] : undefined;
      if (part !== undefined) return part;
      throw new Error(`there is no part ${name}: choose from ${Object.keys(parts).join(', ')}`);
    });
    await Promise.all(chosen.map((part) => part()));
  });
}

/** For what several parts share, and none should make unless it runs. */
export function once<T>(make: () => T): () => T {
  let value: T | undefined;
  return () => (value ??= make());
}
