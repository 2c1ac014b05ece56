// Holds the code to the table of declassifications in the docs, call for call.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../../scripts/tools.mts';

/** By path under native/. */
type Sources = ReadonlyMap<string, string>;

const TABLE = 'docs/maintainers/security-checks.md';

/** The one file that may know whether the code is being checked. */
const DEFINITION = 'backends/secret.h';
const OTHER_WAYS = /MLDSA_TAINT|VALGRIND_|__msan_|no_sanitize|disable_sanitizer/g;

function readSources(): Sources {
  const files = ['addon', 'backends', 'core'].flatMap((folder) =>
    readdirSync(join(ROOT, 'native', folder), { recursive: true, encoding: 'utf8' })
      .filter((file) => /\.\w+$/.test(file))
      .map((file) => `${folder}/${file}`),
  );
  return new Map(files.map((file) => [file, readFileSync(join(ROOT, 'native', file), 'utf8')]));
}

function sitesInCode(sources: Sources): string[] {
  return [...sources].flatMap(([file, text]) => {
    if (file === DEFINITION) return [];
    const code = text.replaceAll(/\/\/.*/g, '');
    const calls = [...code.matchAll(/mldsa_declassify\b(?:\s*\(\s*MLDSA_LEAK_(\w+))?/g)];
    const reasons = calls.map(([, reason]) => reason ?? 'no reason');
    return [...reasons, ...(code.match(OTHER_WAYS) ?? [])].map((what) => `${what} in ${file}`);
  });
}

/** A row starts with the reason, and names a file once for each call in it. */
function sitesInDocs(): string[] {
  const docs = readFileSync(join(ROOT, TABLE), 'utf8');
  return [...docs.matchAll(/^\| `([A-Z_]+)` .*$/gm)].flatMap(([row, reason]) =>
    [...row.matchAll(/`([\w/]+\.[ch])`/g)].map(([, file]) => `${reason} in ${file}`),
  );
}

function disagreements(sources: Sources): string[] {
  const unused = sitesInDocs();
  const unlisted = sitesInCode(sources).filter((site) => {
    const index = unused.indexOf(site);
    if (index >= 0) unused.splice(index, 1);
    return index < 0;
  });
  return [
    ...unlisted.map((site) => `${TABLE} does not list ${site}`),
    ...unused.map((site) => `${TABLE} lists ${site}, which is not in the code`),
  ];
}

/** Gives the number of calls. Throws if one is not listed, or if a planted one would pass. */
export function checkDeclassifications(): number {
  const sources = readSources();
  const problems = disagreements(sources);
  if (problems.length > 0) throw new Error(problems.join('\n'));

  for (const planted of [
    'mldsa_declassify(MLDSA_LEAK_CHALLENGE, key, 32);',
    'mldsa_declassify(0, key, 32);',
    'VALGRIND_MAKE_MEM_DEFINED(key, 32);',
  ]) {
    const changed = new Map(sources).set('core/sign.c', `${sources.get('core/sign.c')}${planted}`);
    if (disagreements(changed).length !== 1) throw new Error(`${planted} was not caught`);
  }
  return sitesInCode(sources).length;
}
