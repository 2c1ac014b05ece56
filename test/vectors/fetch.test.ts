// Every request here goes to a server of our own on the loopback interface.
import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { readPins } from '../../dist/conformance';
import { fetchPin } from '../../vectors/download.mts';
import { publicVectors, root } from '../support/resources';
import { scratchFolder } from './support';

const scratch = scratchFolder();
const newFolder = () => mkdtempSync(join(scratch.path, 'fetch-'));
const BODY = 'the pinned bytes';
let requests = 0;
let origin;

const server = createServer(({ url }, response) => {
  requests++;
  const pinned = readPins().find(({ path }) => url === `/mirror/${path}`);
  if (pinned) response.end(readFileSync(join(publicVectors.path, pinned.path)));
  else if (url === '/good') response.end(BODY);
  else if (url === '/altered') response.end(`${BODY}!`);
  else if (url === '/huge') response.end(Buffer.alloc(33 * 2 ** 20));
  else if (url === '/cut')
    response.writeHead(200, { 'content-length': 100 }).write('the', () => response.destroy());
  else response.writeHead(404).end();
});

beforeAll(async () => {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  origin = `http://127.0.0.1:${server.address().port}`;
});
afterAll(() => {
  server.closeAllConnections();
  server.close();
});

const pinAt = (route) => ({
  path: 'file.json',
  url: origin + route,
  sha256: createHash('sha256').update(BODY).digest('hex'),
});

test('a file is fetched once, and again only if it was damaged', async () => {
  const folder = newFolder();
  expect(await fetchPin(pinAt('/good'), folder)).toBe(true);
  const before = requests;
  expect(await fetchPin(pinAt('/good'), folder)).toBe(false);
  expect(requests).toBe(before);
  writeFileSync(join(folder, 'file.json'), 'damaged');
  expect(await fetchPin(pinAt('/good'), folder)).toBe(true);
  expect(readFileSync(join(folder, 'file.json'), 'utf8')).toBe(BODY);
  expect(readdirSync(folder)).toEqual(['file.json']);
});

test.each([
  ['/altered', /has SHA-256 \w+; the pin is/],
  ['/missing', /cannot download .*HTTP 404/],
  ['/cut', /cannot download/],
  ['/huge', /more than \d+ bytes/],
])('%s leaves what was there, and nothing else', async (route, message) => {
  const folder = newFolder();
  writeFileSync(join(folder, 'file.json'), 'older');
  await expect(fetchPin(pinAt(route), folder)).rejects.toThrow(message);
  expect(readdirSync(folder)).toEqual(['file.json']);
  expect(readFileSync(join(folder, 'file.json'), 'utf8')).toBe('older');
});

function runScript(mirror, folder) {
  const args = ['--import', 'tsx', 'vectors/fetch.mts', '--mirror', origin + mirror];
  return promisify(execFile)(process.execPath, args, {
    cwd: root,
    env: { ...process.env, MLDSA_VECTORS: folder },
  });
}

publicVectors.test('the script fills MLDSA_VECTORS with every pinned file', async () => {
  const folder = newFolder();
  const { stdout } = await runScript('/mirror', folder);
  expect(stdout).toContain(`${readPins().length} were fetched`);
  for (const { path } of readPins()) {
    expect(
      readFileSync(join(folder, path)).equals(readFileSync(join(publicVectors.path, path))),
      path,
    ).toBe(true);
  }
});

test('the script fails in one line', async () => {
  await expect(runScript('/nowhere', newFolder())).rejects.toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/^vectors:fetch: .*HTTP 404\n$/),
  });
});
