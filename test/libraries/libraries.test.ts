// The table and the warning of docs/guides/jwt.md.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { resource, root } from '../support/resources';
import { RUNTIMES } from '../webcrypto/runtimes';

const here = join(root, 'test/libraries');
const libraries = resource(
  'The libraries',
  here,
  'run `npm run setup -- libraries`',
  'node_modules',
);

const EVERYWHERE = ['pkijs signs with ECDSA', 'SimpleWebAuthn verifies'];
/** Every other attempt fails. */
const SUCCEEDS = {
  'Node 20': ['jsonwebtoken signs with HS256', 'jsonwebtoken takes a forgery', ...EVERYWHERE],
  'Node 22': EVERYWHERE,
  'Node 26': [...EVERYWHERE, 'oidc-provider signs'],
};

describe.each(RUNTIMES.filter(({ name }) => name in SUCCEEDS))('$name', (runtime) => {
  (libraries.present ? runtime : libraries).test('each library does as the guide says', () => {
    const verdicts = runtime.execute('../libraries/verdicts.mjs');
    const succeeded = Object.keys(verdicts).filter((title) => verdicts[title] === 'yes');
    expect(succeeded, JSON.stringify(verdicts)).toEqual(SUCCEEDS[runtime.name]);
  });
});

test('the guide names the major versions that are tried', () => {
  const guide = readFileSync(join(root, 'docs/guides/jwt.md'), 'utf8');
  const { dependencies } = JSON.parse(readFileSync(join(here, 'package.json'), 'utf8'));
  for (const [name, version] of Object.entries(dependencies))
    expect(guide).toContain(`\`${name.replace(/\d$/, '')}\` ${version.match(/\d+/)[0]}`);
});
