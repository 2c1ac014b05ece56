// Finds a file in what `sign --json` printed, which may have been in another folder or on Windows.
import { resolve } from 'node:path';

export interface Listed {
  readonly file: string;
  readonly signature: Uint8Array;
}

export interface Found {
  readonly signature: Uint8Array;
  /** Otherwise it may be another file's, and only its being valid would show that it is not. */
  readonly isCertain: boolean;
}

/** The file's name first, then its folder's, and so on. */
function partsOf(path: string): string[] {
  const parts = path.normalize().split(/[\\/]/);
  return parts.filter((part) => !/^\.{0,2}$/.test(part)).toReversed();
}

export class SignatureList {
  readonly #byPath = new Map<string, Uint8Array>();
  readonly #byName = new Map<string | undefined, { parts: string[]; signature: Uint8Array }[]>();

  constructor(listed: readonly Listed[]) {
    for (const { file, signature } of listed) {
      if (this.#byPath.has(resolve(file))) continue;
      this.#byPath.set(resolve(file), signature);
      const parts = partsOf(file);
      if (!this.#byName.has(parts[0])) this.#byName.set(parts[0], []);
      this.#byName.get(parts[0])!.push({ parts, signature });
    }
  }

  /** The entry with the same path, or else the one whose path ends most like the file's. */
  find(file: string): Found | undefined {
    const exact = this.#byPath.get(resolve(file));
    if (exact !== undefined) return { signature: exact, isCertain: true };
    const [given, full] = [partsOf(file), partsOf(resolve(file))];
    const [best, second] = (this.#byName.get(full[0]) ?? [])
      .map(({ parts, signature }) => {
        const shared = [...parts, undefined].findIndex((part, i) => !part || part !== full[i]);
        // One path is all of the other's end. That counts for less than one more part in common.
        const isCertain = shared >= Math.min(parts.length, given.length);
        return { signature, isCertain, rank: 2 * shared + Number(shared === parts.length) };
      })
      .toSorted((a, b) => b.rank - a.rank);
    return best?.rank === second?.rank ? undefined : best;
  }
}
