// Writes the tables of constants. With --check, fails if a committed one differs.
// shared.mts makes native/backends/tables.c, and NAME.mts makes native/backends/NAME/tables.c.
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';

const backends = new URL('../../native/backends/', import.meta.url);

for (const name of ['shared', ...readdirSync(backends)]) {
  const generator = new URL(`${name}.mts`, import.meta.url);
  if (!existsSync(generator)) continue;
  const { source } = (await import(generator.href)) as { source: string };
  const text = `// Written by scripts/tables/${name}.mts: do not edit.\n// clang-format off\n${source}`;
  const file = new URL(name === 'shared' ? 'tables.c' : `${name}/tables.c`, backends);
  if (!process.argv.includes('--check')) {
    writeFileSync(file, text);
  } else if (readFileSync(file, 'utf8') !== text) {
    throw new Error(
      `the ${name} tables differ from their generator: run \`npx tsx scripts/tables/generate.mts\``,
    );
  }
}
