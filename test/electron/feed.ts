// An update server on the loopback address. It also answers as GitHub's releases do.
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { posix } from 'node:path';
import { requireTool } from './tools';

export const PAYLOAD = Buffer.from('the next version of the app\n');
export const sha512Of = (bytes) => createHash('sha512').update(bytes).digest('base64');

/** As electron-builder writes a channel file. */
export const toYaml = (update) => requireTool('js-yaml-4').dump(update, { lineWidth: 8000 });
/** As electron-updater reads one. */
export const fromYaml = (text) => requireTool('js-yaml-4').load(text);

export function updateFor(url, version = '2.0.0') {
  const sha512 = sha512Of(PAYLOAD);
  const files = [{ url, sha512, size: PAYLOAD.length }];
  return { version, files, path: url, sha512, releaseDate: '2026-01-02T03:04:05.678Z' };
}

const ATOM = `<feed><entry><title>The second</title><content>Notes</content>
  <link href="/example/signer/releases/tag/v2.0.0"/></entry></feed>`;

/** Serves `channelFile` under any name that ends in .yml, and `payload` under the others. */
export async function startFeed() {
  const feed = { channelFile: '', payload: PAYLOAD, asset: '1', downloads: [] };
  const server = createServer((request, response) => {
    const [path] = request.url.split('?');
    if (path.endsWith('.yml')) return response.end(feed.channelFile);
    if (path.endsWith('/releases.atom')) return response.end(ATOM);
    if (path.endsWith('/releases/latest')) {
      const assets = [
        { name: 'latest-linux.yml', url: `http://${host}/latest-linux.yml` },
        { name: 'signer-2.0.0.AppImage', url: `http://${host}/assets/${feed.asset}` },
      ];
      return response.end(JSON.stringify({ tag_name: 'v2.0.0', assets }));
    }
    feed.downloads.push(posix.basename(path));
    if (path.endsWith('.blockmap')) response.statusCode = 404;
    return response.end(feed.payload);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const host = `127.0.0.1:${server.address().port}`;
  return Object.assign(feed, {
    generic: { provider: 'generic', url: `http://${host}` },
    github: { provider: 'github', protocol: 'http', host, owner: 'example', repo: 'signer' },
    offer: (channelFile, payload = PAYLOAD) =>
      Object.assign(feed, { channelFile, payload, downloads: [] }),
    close: () => server.close().closeAllConnections(),
  });
}
