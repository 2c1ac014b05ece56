// A runtime that forbids addons is named as the cause, and the flag that the error gives is enough.
import { expect } from 'vitest';
import { prebuiltTest as test } from '../platforms/support';
import { failureOf, machine, newProject, packOnce } from './support';

const SIGN = `-e "const key = require('mldsa').PrivateKey.generate('ML-DSA-44');
  console.log(key.publicKey.verify('a', key.sign('a')))"`;

let project;
function setUp(programs) {
  if (project === undefined)
    machine()((project = newProject()), `npm install ${packOnce().tarball}`);
  const shell = machine(programs);
  return (command) => shell(project, command);
}

for (const [node, permission] of [
  ['node20', '--experimental-permission'],
  ['node26', '--permission'],
]) {
  const programs = { node: `${node}/bin/node` };

  test(`${node}: --no-addons`, () => {
    const shell = setUp(programs);
    for (const start of [
      'node --no-addons',
      'NODE_OPTIONS=--no-addons node',
      `node --no-addons ${permission} '--allow-fs-read=*'`,
    ]) {
      expect(failureOf(() => shell(`${start} ${SIGN}`))).toContain(
        '--no-addons forbids. Remove that flag',
      );
    }
    expect(shell(`node ${SIGN}`)).toBe('true');
  });

  test(`${node}: ${permission} without --allow-addons`, () => {
    const shell = setUp(programs);
    const start = `node ${permission} --allow-fs-read=${project}`;
    const [, flag] = /permission model forbids\. Add (\S+)/.exec(
      failureOf(() => shell(`${start} ${SIGN}`)),
    );
    expect(shell(`${start} ${flag} ${SIGN}`)).toBe('true');
  });

  test(`${node}: a bundle that may not read its binaries`, () => {
    const shell = setUp(programs);
    shell(`echo "console.log(require('mldsa').PrivateKey.generate('ML-DSA-44').algorithm)" |
      esbuild --bundle --platform=node --outfile=dist/app.js
      cp -R node_modules/mldsa/prebuilds dist/`);
    const start = `node ${permission} --allow-addons --allow-fs-read=${project}/dist/app.js`;
    const [, flag] = /may not read its binary.* Add (\S+)/.exec(
      failureOf(() => shell(`${start} dist/app.js`)),
    );
    expect(shell(`${start} ${flag} dist/app.js`)).toBe('ML-DSA-44');
  });
}

test('Deno without --allow-ffi', () => {
  const shell = setUp({ deno: 'deno/deno' });
  shell(
    `echo "import { PrivateKey } from 'mldsa'; console.log(PrivateKey.generate('ML-DSA-44').algorithm)" > deno.mjs`,
  );
  const start = (flags) => shell(`DENO_NO_UPDATE_CHECK=1 deno run --no-prompt ${flags} deno.mjs`);
  const [, flags] = /Run Deno with (.*)/.exec(failureOf(() => start('--allow-read --allow-env')));
  expect(start(flags)).toBe('ML-DSA-44');
});
