// Why the addon did not load, and what to do about it.
import { join } from 'node:path';
import { singleExecutable } from './bundle';

interface Attempt {
  /** The folder of the package or of the bundle. */
  readonly root: string;
  readonly isBundled: boolean;
  /** The release binaries that would have served, from `root`. */
  readonly wanted: readonly string[];
  /** `name` is absent if the failure came before a file was chosen. */
  readonly refused?: { readonly name?: string; readonly error: unknown };
}

/** Next.js writes this variable's value into its bundles. */
const isInNext = (): boolean => Boolean(process.env['NEXT_RUNTIME']);
const NEXT_REMEDY =
  "Next.js has bundled it: add serverExternalPackages: ['mldsa'] to next.config.js";

export function unknownLocation(): Error {
  const step = isInNext()
    ? NEXT_REMEDY
    : 'Define __filename in the bundle, or leave mldsa out of it';
  return new Error(
    `mldsa cannot tell which file it runs from, and so where its binary is. ${step}`,
  );
}

/** Node would abort the process when it came to write the snapshot. */
export function refuseSnapshot(): void {
  if (process.versions['bun'] !== undefined || process.versions['deno'] !== undefined) return;
  // oxlint-disable-next-line typescript/no-require-imports -- An ordinary start would pay for it.
  const { startupSnapshot } = require('node:v8') as typeof import('node:v8');
  if (!startupSnapshot.isBuildingSnapshot()) return;
  throw new Error(
    'mldsa cannot be part of a startup snapshot, since it is a native addon. ' +
      'Require it inside the function that you give to v8.startupSnapshot.setDeserializeMainFunction',
  );
}

/** What the runtime's own settings forbid. No other binary would help. */
function prohibition({ root, refused }: Attempt): string | undefined {
  const { code, name } = (refused?.error ?? {}) as NodeJS.ErrnoException;
  if (name === 'NotCapable' || name === 'PermissionDenied') {
    return 'is a native addon, which Deno may not load. Run Deno with --allow-ffi --allow-read --allow-env';
  }
  const { permission } = process as Partial<NodeJS.Process>;
  const prebuilds = join(root, 'prebuilds');
  if (code !== 'ERR_DLOPEN_DISABLED' && permission?.has('fs.read', prebuilds) === false) {
    return `may not read its binary under Node's permission model. Add --allow-fs-read=${root}`;
  }
  if (code !== 'ERR_DLOPEN_DISABLED' && code !== 'ERR_ACCESS_DENIED') return undefined;
  const flags = [...process.execArgv, process.env['NODE_OPTIONS']].join(' ');
  return permission === undefined || /--no[-_]addons/.test(flags)
    ? 'is a native addon, which --no-addons forbids. Remove that flag from the command or from NODE_OPTIONS'
    : "is a native addon, which Node's permission model forbids. Add --allow-addons";
}

function remedy({ root, isBundled, wanted, refused }: Attempt): string {
  if (!isBundled) {
    // By its path, which also works where mldsa is not a direct dependency.
    const node = process.versions['pnp'] === undefined ? 'node' : 'yarn node';
    return `Compile one with "mldsa build": run \`${node} "${join(root, 'dist/cli/main.js')}" build\``;
  }
  if (isInNext()) return NEXT_REMEDY;
  const source = `node_modules/mldsa/${wanted.at(-1)}`;
  const step = singleExecutable()
    ? `Add ${source} to the executable's assets as "mldsa.node"`
    : 'Copy node_modules/mldsa/prebuilds next to the bundle, or leave mldsa out of the bundle';
  const condition = refused ? 'If that does not load either' : 'If it has none for this platform';
  return `${step}. ${condition}, first run \`mldsa build\` in the project, on this platform`;
}

export function loadFailure(attempt: Attempt): Error {
  const { root, wanted, refused } = attempt;
  const platform = `${process.platform}-${process.arch}`;
  let problem = `has no binary for ${platform}: there is no ${wanted.join(' or ')} in ${root}`;
  if (refused !== undefined) {
    const file = refused.name === undefined ? 'its binary' : join(root, refused.name);
    problem = `cannot load ${file} on ${platform} (${String((refused.error as Error).message).trim()})`;
  }
  const message = prohibition(attempt) ?? `${problem}. ${remedy(attempt)}`;
  return new Error(`mldsa ${message}`, refused && { cause: refused.error });
}
