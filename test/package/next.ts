// Builds and serves a project with Next.js.
import { readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { tools } from '../platforms/support';
import { run } from '../support/process';
import { deployed } from './support';

const REQUEST = `
  const net = require('node:net'), { setTimeout } = require('node:timers/promises');
  const probe = net.createServer().listen(0, '127.0.0.1', async () => {
    const { port } = probe.address();
    await new Promise((resolve) => probe.close(resolve));
    Object.assign(process.env, { HOSTNAME: '127.0.0.1', PORT: port });
    require('./server.js');
    for (let attempt = 0; attempt < 200; attempt++) {
      const response = await fetch('http://127.0.0.1:' + port + '/sign').catch(() => {});
      if (response) console.log(await response.text()), process.exit();
      await setTimeout(300);
    }
    process.exit(1);
  });`;

/** Next.js follows no symbolic link out of the project. */
export function addNext(project) {
  const packages = readdirSync(tools)
    .filter(
      (name) =>
        !/^(\.|node\d|npm|bun|deno|pnpm|yarn|webpack|vite|@electron|@rolldown|@vercel)/.test(name),
    )
    .map((name) => join(tools, name));
  const copy = statSync(tools).dev === statSync(project).dev ? '-Rl' : '-R';
  run('cp', [copy, ...packages, join(project, 'node_modules')]);
}

export function buildWithNext(shell, project, config) {
  writeFileSync(join(project, 'next.config.js'), config);
  shell(project, 'node node_modules/next/dist/bin/next build');
}

/** What the standalone build logs and answers from another folder, with that folder's path as ".". */
export function askNext(shell, project) {
  return deployed(project, '.next/standalone', (server) => {
    writeFileSync(join(server, 'request.cjs'), REQUEST);
    return shell(server, 'node request.cjs 2>&1').replaceAll(server, '.');
  });
}
