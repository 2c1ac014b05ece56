// Bundles lib into dist. An entry point loads its own file and the core, and nothing later.
// No module is in two bundles that a program can load, so all share each class, the queue and the
// addon. tsc writes the declarations.
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, posix, relative } from 'node:path';
import { build, type BuildOptions, type Plugin } from 'esbuild';
import { format } from 'prettier';
import { browserSwitch } from './browser-switch.mts';
import { CORE, CORE_FOLDERS } from './core-layout.mts';
import { ROOT } from './tools.mts';

const [LIB, DIST] = [join(ROOT, 'lib'), join(ROOT, 'dist')];

const modulesIn = (folder: string): string[] =>
  readdirSync(join(LIB, folder))
    .filter((name) => name.endsWith('.ts'))
    .map((name) => posix.join(folder, name.slice(0, -3)));

/** "imports" in package.json chooses between these. */
const FOR_BUN = ['addon/bun-binaries', 'addon/no-binaries'];
/** Whatever imports one of these gets its bundle, and not a copy. */
const ENTRIES = [...modulesIn(''), ...modulesIn('browser'), ...FOR_BUN, 'conformance/index'];
/** It has a process to itself, so it may hold a copy of what is outside the core. */
const COMMAND = 'cli/main';
const CORE_MODULES = CORE_FOLDERS.flatMap(modulesIn).filter((name) => !ENTRIES.includes(name));

const OPTIONS = {
  absWorkingDir: LIB,
  outdir: DIST,
  platform: 'node',
  target: 'node20',
  metafile: true,
  write: false,
  logLevel: 'warning',
} as const satisfies BuildOptions;

/** A `let` needs a getter to stay live. esbuild would give every export two, which is slow to load. */
function toProperty(name: string, file: string): string {
  const isLive = RegExp(`^export let ${name}\\b`, 'm').test(readFileSync(join(LIB, file), 'utf8'));
  return isLive ? `get ${name}() { return ${name}; }` : name;
}

/** The core gives the other bundles all that its modules export, so no two may use one name. */
async function coreSource(): Promise<string> {
  const entryPoints = CORE_MODULES.map((name) => `${name}.ts`);
  const { metafile } = await build({ ...OPTIONS, entryPoints, format: 'esm', logLevel: 'error' });
  const modules = Object.values(metafile.outputs);
  const properties = modules.flatMap(({ entryPoint, exports }) =>
    exports.map((name) => toProperty(name, entryPoint!)),
  );
  return [
    "'use strict';",
    ...modules.map(
      ({ entryPoint, exports }) => `import { ${exports.join()} } from './${entryPoint}';`,
    ),
    `module.exports = { ${properties.join()} };`,
  ].join('\n');
}

/** Turns an import of another bundle's module into a `require` of that bundle. */
function linkBundles(self: string): Plugin {
  return {
    name: 'link-bundles',
    setup: (bundler) =>
      bundler.onResolve({ filter: /^\./ }, ({ kind, path, resolveDir }) => {
        const name = relative(LIB, join(resolveDir, path)).replaceAll('\\', '/');
        const entry = [name, `${name}/index`].find((candidate) => ENTRIES.includes(candidate));
        const owner = CORE_MODULES.includes(name) ? CORE : entry;
        if (kind === 'entry-point' || owner === undefined || owner === self) return undefined;
        const file = `${posix.relative(posix.dirname(self), owner)}.js`;
        return { path: file.startsWith('.') ? file : `./${file}`, external: true };
      }),
  };
}

/** esbuild names a class `_Name` if it mentions itself. Its `keepNames` would slow every closure. */
function restoreClassNames(code: string): string {
  const renamed = [...code.matchAll(/\bvar (\w+) = class _\1\b/g)];
  return renamed.reduce(
    (text, [, name]) => text.replace(RegExp(`\\b_${name}\\b`, 'g'), name!),
    code,
  );
}

const REQUIRE = /^var (import_\w+) = require\(("[^"]+")\);\n/gm;

/** esbuild repeats a `require` for each module that imports it, and Node resolves every one. */
function requireOnce(code: string): string {
  const all = [...code.matchAll(REQUIRE)];
  return all.reduce((text, [line, variable, name]) => {
    const [, first] = all.find((other) => other[2] === name)!;
    if (first === variable) return text;
    return text.replace(line, '').replace(RegExp(`\\b${variable}\\b`, 'g'), first!);
  }, code);
}

/** These take Node longer to load than all the rest, and a first signature needs none of them. */
const SLOW_BUILTINS = /^var (import_\w+) = require\(("node:(?:crypto|os|stream)")\);$/gm;

/**
 * Leaves each of them to its first use, where `process.getBuiltinModule` exists. Unlike a late
 * `require`, that reads no file and passes no hook of a loader or a test runner.
 */
function deferBuiltins(code: string): string {
  return [...code.matchAll(SLOW_BUILTINS)].reduce(
    (text, [line, variable, name]) =>
      text
        .replace(line, `var ${variable} = process.getBuiltinModule ? void 0 : require(${name});`)
        .replaceAll(`${variable}.`, `(${variable} ??= process.getBuiltinModule(${name})).`),
    code,
  );
}

const GETTERS = /^var (\w+) = \{\};\n__export\(\1, (\{[^}]*\})\);\nmodule\.exports = .*\n/m;

/** Plain properties, which a test can stub and which load sooner, in place of esbuild's getters. */
function plainExports(code: string): string {
  const [block = '', , getters = '{ ...module.exports }'] = GETTERS.exec(code) ?? [];
  const plain = `Object.defineProperty(${getters.replaceAll('() => ', '')}, "__esModule", { value: true })`;
  return `${code.replace(block, '')}module.exports = ${plain};\n`;
}

/** The controls in test/promises find lines of the source in the core, so it keeps their quotes. */
const SOURCE_STYLE = { parser: 'meriyah', singleQuote: true, printWidth: 100 };

async function bundle(name: string): Promise<{ name: string; code: string; modules: string[] }> {
  const source: BuildOptions =
    name === CORE
      ? { stdin: { contents: await coreSource(), resolveDir: LIB } }
      : { entryPoints: [`${name}.ts`] };
  const { outputFiles, metafile } = await build({
    ...source,
    ...OPTIONS,
    bundle: true,
    format: 'cjs',
    packages: 'external',
    external: ['#bun-binaries', '*.node'],
    plugins: [linkBundles(name)],
  });
  const text = deferBuiltins(requireOnce(restoreClassNames(outputFiles[0]!.text)));
  const code = name === CORE ? await format(text, SOURCE_STYLE) : plainExports(text);
  return { name, code, modules: Object.keys(metafile.inputs) };
}

const bundles = await Promise.all([CORE, ...ENTRIES, COMMAND].map(bundle));

const shared = bundles.flatMap(({ name, modules }) => (name === COMMAND ? [] : modules));
const twice = shared.filter((module, index) => shared.indexOf(module) !== index);
if (twice.length > 0) throw new Error(`two bundles would each hold a copy of ${twice.join(', ')}`);

const files = new Map(bundles.map(({ name, code }) => [join(DIST, `${name}.js`), code]));
for (const [path, text] of browserSwitch(modulesIn(''), modulesIn('browser')))
  files.set(join(DIST, path), text);
for (const [path, code] of files) {
  // Checks that run beside a build may be loading the file.
  if (existsSync(path) && readFileSync(path, 'utf8') === code) continue;
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, code, { mode: code.startsWith('#!') ? 0o755 : 0o644 });
}
for (const name of readdirSync(DIST, { recursive: true, encoding: 'utf8' })) {
  if (name.endsWith('.js') && !files.has(join(DIST, name))) rmSync(join(DIST, name));
}
