import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../support/resources';

/** Every page that a user or a contributor reads, as a path from the root. */
export const pages = [
  ...readdirSync(root),
  ...readdirSync(join(root, 'docs'), { recursive: true }).map((file) => join('docs', file)),
  ...readdirSync(join(root, 'examples')).map((name) => join('examples', name, 'README.md')),
].filter((file) => file.endsWith('.md') && existsSync(join(root, file)));
