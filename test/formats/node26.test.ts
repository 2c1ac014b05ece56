import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { expect } from 'vitest';
import { node26, root } from '../support/resources';
import { ALGORITHMS } from './support';

for (const algorithm of ALGORITHMS) {
  node26.test(`${algorithm} keys and signatures cross both ways with Node 26's node:crypto`, () => {
    const output = execFileSync(node26.path, [
      join(root, 'test/formats/node26-peer.cjs'),
      algorithm,
    ]);
    expect(JSON.parse(output)).toEqual({
      major: 26,
      passed: [
        ...['pem', 'der', 'encrypted', 'jwk'].map((name) => `private ${name}`),
        ...['expanded', 'both'].map((name) => `form ${name}`),
        ...['pem', 'der', 'jwk'].map((name) => `public ${name}`),
        'KeyObject',
      ],
    });
  });
}
