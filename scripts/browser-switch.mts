// What the "browser" condition of package.json leads to.
//
// A bundler that builds for a browser sets that condition, but so do Jest and Vitest, which can load
// the addon. Only the bundler also follows a "browser" field. So the condition leads to
// dist/browser/switch, whose files lead to the real entry points through dist/browser/addon, and the
// field replaces that middle step with a module of lib/browser.

const reexport = (path: string): string => `module.exports = require('${path}');\n`;

/** The text of each file, by its path from dist. `standIns` are the modules of lib/browser. */
export function browserSwitch(entries: string[], standIns: string[]): [string, string][] {
  const replacements = entries.map((name) => [
    `./addon/${name}.js`,
    `./${standIns.includes(`browser/${name}`) ? name : 'needs-node'}.js`,
  ]);
  const manifest = { type: 'commonjs', browser: Object.fromEntries(replacements) };
  return [
    ['browser/package.json', `${JSON.stringify(manifest, undefined, 2)}\n`],
    ...entries.flatMap((name): [string, string][] => [
      [`browser/switch/${name}.js`, reexport(`../addon/${name}.js`)],
      [`browser/addon/${name}.js`, reexport(`../../${name}.js`)],
    ]),
  ];
}
