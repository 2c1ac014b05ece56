// The folder of a manifest. A name is relative to it and has slashes; the folder's own is empty.
import { isUtf8 } from 'node:buffer';
import { type Stats, lstatSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, sep } from 'node:path';
import { Failure, cannot } from '../failure';
import { cannotRead } from '../files/input';
import { isPresent } from '../files/wildcards';
import { confine } from './format';

/** Anything but a folder, or a folder that cannot be read. */
export interface Item {
  readonly name: string;
  readonly isLink?: boolean;
  readonly error?: Failure;
}

const NOT_ASCII = /[^\0-\x7f]/; // oxlint-disable-line no-control-regex

/** A byte of a name that is not UTF-8 becomes a lone surrogate, so that no two names merge. */
function decodeName(latin1: string): string {
  if (!NOT_ASCII.test(latin1)) return latin1;
  const bytes = Buffer.from(latin1, 'latin1');
  if (isUtf8(bytes)) return bytes.toString();
  return latin1.replace(/[\x80-\xff]/g, (char) => String.fromCharCode(0xdc00 + char.charCodeAt(0)));
}

function kindOf(stats: Stats): string {
  if (stats.isDirectory()) return 'a folder, or a link to one';
  return stats.isFIFO() ? 'a named pipe' : stats.isSocket() ? 'a socket' : 'a device';
}

/** Opening anything else could wait for ever. A link counts as the file that it leads to. */
export function sizeOfFile(path: string): number {
  let stats: Stats;
  try {
    stats = statSync(path);
  } catch (error) {
    throw cannot(`read ${path}`, error);
  }
  if (stats.isFile()) return stats.size;
  throw new Failure('NotAFile', `cannot read ${path}: it is ${kindOf(stats)}, and not a file`);
}

export function isOutside(name: string): boolean {
  return /^\.\.(\/|$)/.test(name) || isAbsolute(name);
}

export class Folder {
  readonly path: string;
  /** The manifest and its signature, which are never listed. */
  readonly ownNames: readonly string[];
  readonly #spellings = new Map<string, Map<string, string>>();

  constructor(manifestPath: string) {
    this.path = dirname(manifestPath);
    const name = basename(manifestPath);
    this.ownNames = manifestPath === '-' ? [] : [name, `${name}.sig`];
  }

  /** `join` would resolve `..` without regard to links. */
  pathOf(name: string): string {
    if (this.path === '.' && name !== '' && name !== '-') return name;
    return `${this.path}${this.path.endsWith(sep) ? '' : '/'}${name}`;
  }

  /** The name of a path that the user gave. It may lie outside. */
  nameOf(path: string): string {
    const between = (from: string, to: string): string => relative(from, to).replaceAll(sep, '/');
    const plain = between(this.path, path);
    if (!isOutside(plain) && !/(^|[\\/])\.\.([\\/]|$)/.test(`${this.path}/${path}`)) return plain;
    try {
      const real = realpathSync.native;
      const isFolder = statSync(path, { throwIfNoEntry: false })?.isDirectory();
      const target = isFolder ? real(path) : join(real(dirname(path)), basename(path));
      return between(real(this.path), target);
    } catch {
      return plain;
    }
  }

  /** What is at or under `name`. No link is entered, so there is no loop. */
  *walk(name: string): Generator<Item> {
    const path = this.pathOf(name);
    if (/\p{Surrogate}/u.test(name)) {
      const error = new Failure('EILSEQ', `cannot list ${path}: its name is not UTF-8`);
      return yield { name, error };
    }
    let children: string[];
    try {
      const stats = lstatSync(path);
      if (!stats.isDirectory()) return yield { name, isLink: stats.isSymbolicLink() };
      children = readdirSync(path, 'latin1');
    } catch (error) {
      return yield { name, error: cannotRead(path, error) };
    }
    for (const child of children) yield* this.walk(`${name && `${name}/`}${decodeName(child)}`);
  }

  /**
   * The name as this disk has it. If no file has it exactly, it may have come through macOS, which
   * can change its Unicode form, or from Windows, where a backslash is a separator.
   */
  respell(name: string): string {
    if (!NOT_ASCII.test(name) && !name.includes('\\')) return name;
    const spellings = [name, confine(name.replaceAll('\\', '/')) ?? name].map((each) =>
      each.split('/').reduce((parent, part) => this.#respellIn(parent, part), ''),
    );
    const isPossible = (each: string): boolean => sep === '/' || !each.includes('\\');
    return spellings.find((each) => isPossible(each) && isPresent(this.pathOf(each))) ?? name;
  }

  #respellIn(parent: string, part: string): string {
    const spellings = NOT_ASCII.test(part) ? this.#spellingsIn(parent) : undefined;
    const spelt = spellings?.get(part) ?? spellings?.get(part.normalize()) ?? part;
    return `${parent && `${parent}/`}${spelt}`;
  }

  /** Each name in a folder, by itself and by its composed form. */
  #spellingsIn(name: string): Map<string, string> {
    let spellings = this.#spellings.get(name);
    if (spellings !== undefined) return spellings;
    this.#spellings.set(name, (spellings = new Map()));
    try {
      const children = readdirSync(this.pathOf(name)).filter((child) => NOT_ASCII.test(child));
      for (const child of children) spellings.set(child.normalize(), child);
      for (const child of children) spellings.set(child, child);
    } catch {
      // Reading the file says what is wrong.
    }
    return spellings;
  }
}
