// The updater saves a download under the last part of its address, and puts that name in a shell
// command that runs as root. A server can choose the address, by GitHub's unsigned `tag` or `assets`.
import { posix } from 'node:path';
import { unescape } from 'node:querystring';

/** One of a channel file's `files`, and the address that its provider has given it. */
export interface Download {
  readonly info: { readonly url: string };
  readonly url: URL;
}

/** Providers turn spaces and underscores into hyphens. */
function nameOf({ pathname }: URL): string {
  return posix.basename(unescape(pathname)).replace(/[ _]/g, '-');
}

/** An address with no extension, such as an asset's number, is never used as the name. */
export function keepsSignedName({ info, url }: Download): boolean {
  const name = nameOf(url);
  return !name.includes('.') || name === nameOf(new URL(info.url, url));
}
