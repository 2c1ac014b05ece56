// Code that is shared with a browser: what each bundler makes of the tarball, for each target.
import { execFile } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { createServer } from 'node:http';
import { createRequire } from 'node:module';
import { delimiter, join } from 'node:path';
import { promisify } from 'node:util';
import vm from 'node:vm';
import { buildSync } from 'esbuild';
import { PublicKey } from 'mldsa';
import { beforeAll, describe, expect } from 'vitest';
import { run } from '../support/process';
import { ENTRIES, resource, root } from '../support/resources';
import { folder, packOnce } from './support';

const tools = join(root, 'test/platforms/node_modules');
const bundlers = resource('The bundlers', tools, 'run `npm run setup -- platforms`', 'webpack');
const chromium = resource(
  'Chromium',
  process.env.PATH.split(delimiter)
    .map((bin) => join(bin, 'chromium'))
    .find(fs.existsSync),
  "install Debian's chromium",
);
const tool = createRequire(join(tools, 'any.js'));

const project = join(folder, 'shared-with-browser');
const installed = join(project, 'node_modules/mldsa');
const NEED_NODE = ENTRIES.filter((name) => !/noble|webcrypto|register/.test(name));

const SOURCES = {
  'shared.js': `
    import './before.js';
    import 'mldsa/register';
    import { ml_dsa44 } from 'mldsa/noble';
    import { crypto as provider, install, subtle, toCryptoKey } from 'mldsa/webcrypto';
    import * as noble from '@noble/post-quantum/ml-dsa.js';
    install();
    const { secretKey, publicKey } = ml_dsa44.keygen();
    toCryptoKey().catch(({ message }) => report(JSON.stringify({
      isNoble: ml_dsa44 === noble.ml_dsa44,
      isRuntimes: provider === crypto && subtle === crypto.subtle && subtle.sign === signBefore,
      needsNode: message.includes('needs Node'),
      publicKey: [...publicKey],
      signature: [...ml_dsa44.sign(Uint8Array.of(1), secretKey)],
    })));`,
  'before.js': 'globalThis.signBefore = crypto.subtle.sign;',
  'others.js': NEED_NODE.map(
    (name, i) => `import { any${i} } from '${name}'; report(any${i});`,
  ).join('\n'),
  'addon.js': `
    ${ENTRIES.map((name) => `import '${name}';`).join('\n')}
    import { PrivateKey } from 'mldsa';
    const key = PrivateKey.generate('ML-DSA-44');
    console.log(key.publicKey.verify('m', key.sign('m')));`,
};

beforeAll(() => {
  fs.mkdirSync(installed, { recursive: true });
  run('tar', ['-xzf', packOnce().tarball, '--strip-components=1', '-C', installed]);
  fs.symlinkSync(join(root, 'node_modules/@noble'), join(project, 'node_modules/@noble'));
  fs.cpSync(join(installed, 'prebuilds'), join(project, 'out/prebuilds'), { recursive: true });
  fs.writeFileSync(join(project, 'package.json'), '{ "type": "module" }');
  for (const [name, text] of Object.entries(SOURCES)) fs.writeFileSync(join(project, name), text);
});

// Each of these writes the bundle, and fails on any error or warning.
const bundle = join(project, 'out/bundle.cjs');

const esbuild = (options) => (entry) => {
  const entryPoints = [join(project, entry)];
  const common = { entryPoints, outfile: bundle, bundle: true, logLevel: 'silent' };
  expect(buildSync({ ...common, ...options }).warnings).toEqual([]);
};

const webpack = (target) => async (entry) => {
  const output = { path: join(project, 'out'), filename: 'bundle.cjs' };
  const config = { mode: 'none', context: project, entry: `./${entry}`, target, output };
  const stats = await promisify(tool('webpack'))(config);
  expect(stats.toString('errors-warnings')).toBe('webpack compiled successfully');
};

const vite = (resolve) => async (entry) => {
  const { build, createLogger } = await import(tool.resolve('vite'));
  const warnings = [];
  const warn = (message) => warnings.push(message);
  const lib = { entry, formats: ['iife'], name: 'app', fileName: () => 'bundle.cjs' };
  await build({
    root: project,
    configFile: false,
    logLevel: 'warn',
    customLogger: { ...createLogger('silent'), warn, warnOnce: warn },
    resolve,
    build: { lib, outDir: 'out', emptyOutDir: false },
  });
  expect(warnings).toEqual([]);
};

const edge = (...conditions) => esbuild({ platform: 'neutral', format: 'iife', conditions });

/** Runs the bundle in a realm that has Web Crypto, and nothing of Node. */
const runWithoutNode = () =>
  new Promise((report) => {
    const globals = { crypto, TextEncoder, report };
    vm.runInNewContext(fs.readFileSync(bundle, 'utf8'), globals);
  });

function expectShared(report) {
  const { publicKey, signature, ...facts } = JSON.parse(report);
  expect(facts).toEqual({ isNoble: true, isRuntimes: true, needsNode: true });
  const key = PublicKey.fromBytes('ML-DSA-44', Buffer.from(publicKey));
  expect(key.verify(Uint8Array.of(1), Buffer.from(signature))).toBe(true);
}

describe.each([
  ['esbuild', esbuild({ platform: 'browser' })],
  ['esbuild, with conditions of its own', esbuild({ conditions: ['development'] })],
  ['esbuild, for a worker', edge('worker')],
  ['esbuild, for Cloudflare', edge('workerd', 'node')],
  ['esbuild, for Vercel', edge('edge-light')],
  ['Vite', vite()],
  ['Vite, with conditions of its own', vite({ conditions: ['browser'] })],
  ['webpack', webpack('web')],
  ['webpack, for a worker', webpack('webworker')],
])('%s', (_, build) => {
  bundlers.test("gives noble itself, and the runtime's own Web Crypto", async () => {
    await build('shared.js');
    expectShared(await runWithoutNode());
  });

  bundlers.test('builds the other entry points, which then say that they need Node', async () => {
    await build('others.js');
    expect(fs.readFileSync(bundle, 'utf8')).not.toMatch(/dlopen|node:/);
    await expect(runWithoutNode()).rejects.toThrow(
      /needs Node.*'mldsa\/noble', 'mldsa\/webcrypto' or 'mldsa\/register'/,
    );
  });
});

(bundlers.present ? chromium : bundlers).test("Vite's bundle signs in Chromium", async () => {
  await vite()('shared.js');
  const page = `<body><script>report = onerror = (text) => document.body.append(text);</script>
    <script src="/bundle.js"></script>`;
  const server = createServer(({ url }, response) => {
    response.setHeader('content-type', url === '/' ? 'text/html' : 'text/javascript');
    response.end(url === '/' ? page : fs.readFileSync(bundle));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const flags = `--headless --dump-dom --disable-gpu --disable-quic --no-first-run --disable-sync
    --disable-background-networking --disable-component-update`.split(/\s+/);
  try {
    const { stdout } = await promisify(execFile)(chromium.path, [
      ...flags,
      ...(process.getuid() === 0 ? ['--no-sandbox'] : []),
      '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
      `--user-data-dir=${join(folder, 'chromium')}`,
      `http://127.0.0.1:${server.address().port}/`,
    ]);
    expectShared(stdout.match(/<\/script>([^<]*)<\/body>/)[1]);
  } finally {
    server.close();
  }
});

// test/jest has Jest and Vitest under jsdom.
describe('the addon still goes to', () => {
  for (const [name, build] of [
    ["webpack's electron-preload", webpack('electron-preload')],
    ["webpack's electron-renderer", webpack('electron-renderer')],
    ['esbuild for Node', esbuild({ platform: 'node', conditions: ['browser'] })],
  ]) {
    bundlers.test(name, async () => {
      await build('addon.js');
      expect(run(process.execPath, [bundle])).toBe('true\n');
    });
  }

  bundlers.test('node --conditions=browser', () => {
    const flags = ['--conditions=browser', '--conditions=worker'];
    expect(run(process.execPath, [...flags, 'addon.js'], { cwd: project })).toBe('true\n');
  });
});
