// What the signature of an update covers. Installed apps check these very bytes, so they can never
// change. docs/maintainers/updates.md describes them.
import { describe } from '../common/arguments';

export const UPDATE_CONTEXT = 'mldsa/electron-updater/v1';

/** The fields of a channel file that decide what is downloaded, and by whom. */
const SIGNED_FIELDS = [
  'files',
  'minimumSystemVersion',
  'packages',
  'path',
  'sha2',
  'sha512',
  'version',
];

/** With aliases, a small YAML file can hold a huge value, or one that contains itself. */
const MAX_LENGTH = 2 ** 20;
const MAX_DEPTH = 8;

export type Fields = Readonly<Record<string, unknown>>;

/** Says why an update can have no signature. */
export class MalformedUpdate extends Error {}

/** Inherited fields are refused: the updater would see them in some places and not in others. */
export function isMapping(value: unknown): value is Fields {
  if (Object.prototype.toString.call(value) !== '[object Object]') return false;
  for (const name in value as object) if (!Object.hasOwn(value as object, name)) return false;
  return true;
}

/** Windows and macOS have one channel file for all processors. */
export function targetOf(platform: string, arch: string): string {
  return platform === 'linux' ? `linux-${arch}` : platform;
}

/** The target whose updater asks for a channel file of this name. */
export function targetOfFile(name: string): string | undefined {
  if (!/.\.yml$/.test(name)) return undefined;
  if (name.endsWith('-mac.yml')) return 'darwin';
  const linux = /-linux(?:-(\w+))?\.yml$/.exec(name);
  return linux === null ? 'win32' : targetOf('linux', linux[1] ?? 'x64');
}

/** RFC 8785. What JSON cannot hold is refused, so that no two values share an encoding. */
function canonicalJson(root: Fields): string {
  let text = '';
  function write(value: unknown, depth: number): void {
    if (text.length > MAX_LENGTH || depth > MAX_DEPTH) {
      throw new MalformedUpdate('its signed fields are too large or too deeply nested');
    }
    if (Array.isArray(value)) {
      text += '[';
      for (const [index, item] of value.entries()) {
        if (index > 0) text += ',';
        write(item, depth + 1);
      }
      text += ']';
    } else if (isMapping(value)) {
      const names = Object.keys(value).filter((name) => value[name] !== undefined);
      text += '{';
      for (const [index, name] of names.toSorted().entries()) {
        text += `${index > 0 ? ',' : ''}${JSON.stringify(name)}:`;
        write(value[name], depth + 1);
      }
      text += '}';
    } else if (
      value === null ||
      typeof value === 'string' ||
      typeof value === 'boolean' ||
      Number.isFinite(value)
    ) {
      text += JSON.stringify(value);
    } else {
      throw new MalformedUpdate(`a signed field holds ${describe(value)} that JSON cannot express`);
    }
  }
  write(root, 0);
  return text;
}

const isText = (value: unknown): value is string => typeof value === 'string' && value !== '';

/** The signature reaches a download only through its digest, which the updater does not demand. */
function checkDownload(download: unknown, location: 'url' | 'path', what: string): void {
  for (const field of [location, 'sha512']) {
    if (!isMapping(download) || !isText(download[field])) {
      throw new MalformedUpdate(`${what} has no ${field}`);
    }
  }
}

function checkDownloads(update: Fields): void {
  const [files, packages] = [update['files'] ?? [], update['packages'] ?? {}];
  if (!Array.isArray(files)) throw new MalformedUpdate('its files are not a list');
  if (!isMapping(packages)) throw new MalformedUpdate('its packages are not a mapping');
  if (files.length === 0) checkDownload(update, 'path', 'it lists no files, and');
  for (const file of files) checkDownload(file, 'url', 'one of its files');
  for (const part of Object.values(packages)) checkDownload(part, 'path', 'one of its packages');
}

/**
 * The message to sign. `update` is a parsed channel file.
 * @throws {MalformedUpdate}
 */
export function statementOf(app: string, target: string, update: unknown): string {
  if (!isMapping(update)) throw new MalformedUpdate('it is not a plain mapping');
  if (!isText(update['version'])) throw new MalformedUpdate('it has no version such as 1.2.3');
  checkDownloads(update);
  const signed = Object.fromEntries(SIGNED_FIELDS.map((name) => [name, update[name]]));
  return canonicalJson({ app, target, update: signed });
}
