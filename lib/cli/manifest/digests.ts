import { createHash, hash as hashOnce } from 'node:crypto';
import type { Contents } from '../files/contents';

/** In hex. */
export function digestOf(
  path: string,
  size: number,
  hash: string,
  contents: Contents,
): Promise<string> {
  return contents.use(path, size, async (content) => {
    if (content instanceof Uint8Array) return hashOnce(hash, content);
    const state = createHash(hash);
    for await (const chunk of content) state.update(chunk);
    return state.digest('hex');
  });
}
