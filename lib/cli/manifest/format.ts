// A manifest is coreutils' list of checksums. Its first line may be a comment that names the release.
import { isUtf8 } from 'node:buffer';
import { sep } from 'node:path';
import { Failure } from '../failure';

export const MAX_MANIFEST_MIB = 256;
export const WRITTEN_HASH = 'sha512';

const RELEASE = '# release: ';
const HASH_BITS = [256, 384, 512];
const BROKEN_HASHES = new Map([
  [128, 'MD5'],
  [160, 'SHA-1'],
]);

/** `DIGEST  name`, `DIGEST *name`, or with a single space. */
const PLAIN_LINE = /^(?<digest>[\da-f]{32,})[ \t](?:[ *]|(?![ *]))(?<name>.+)$/is;
/** BSD's `SHA256 (name) = DIGEST`, which OpenSSL writes as `SHA2-256(name)= DIGEST`. */
const TAGGED_LINE = /^(?<tag>[\w/-]{1,20}) ?\((?<name>.+)\) ?= ?(?<digest>[\da-f]+)$/is;
const ESCAPES = new Map([
  ['\\\\', '\\'],
  ['\\n', '\n'],
  ['\\r', '\r'],
]);

export interface Manifest {
  readonly release: string | undefined;
  /** In lower-case hex, by the file's name. */
  readonly digests: Map<string, string>;
}

export function hashOf(digest: string): string {
  return `sha${4 * digest.length}`;
}

/** In the order of their UTF-8, as `LC_ALL=C sort` has them. */
export function sortNames(names: Iterable<string>): string[] {
  const all = [...names];
  // JavaScript's own order differs only where there are surrogates.
  return all.some((name) => /[\ud800-\udfff]/.test(name))
    ? all.toSorted((a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b)))
    : all.toSorted();
}

export function formatHead(release: string | undefined): string {
  return release === undefined ? '' : `${RELEASE}${release}\n`;
}

export function formatLine(name: string, digest: string): string {
  // A reader would take these for standard input and for a drive.
  const path = /^(-$|[a-z]:\/)/i.test(name) ? `./${name}` : name;
  const escaped = path.replaceAll('\\', '\\\\').replaceAll('\n', '\\n').replaceAll('\r', '\\r');
  return `${escaped === path ? '' : '\\'}${digest}  ${escaped}\n`;
}

/** Without its empty and `.` parts. Undefined if it could lead out of the folder. */
export function confine(path: string): string | undefined {
  const parts = path.split('/').filter((part) => part !== '' && part !== '.');
  // On Windows, any colon names a drive or a stream.
  const isRooted = /^(\/|[a-z]:\/)/i.test(path) || (sep !== '/' && path.includes(':'));
  return isRooted || parts.includes('..') ? undefined : parts.join('/');
}

/** Windows editors and PowerShell add a byte-order mark, or write UTF-16. */
function decode(bytes: Buffer): string | undefined {
  const mark = bytes.length >= 2 && bytes.length % 2 === 0 ? bytes.readUInt16BE() : 0;
  if (mark === 0xfffe) return bytes.toString('utf16le', 2);
  if (mark === 0xfeff) return Buffer.from(bytes).swap16().toString('utf16le', 2);
  return isUtf8(bytes) ? bytes.toString().replace(/^\uFEFF/, '') : undefined;
}

/** The name and the digest, or what is wrong. It never quotes the line, which may be a key's. */
function parseLine(line: string): readonly [string, string] | string {
  const isEscaped = line.startsWith('\\');
  const body = line.slice(Number(isEscaped));
  const { tag, digest, name } = (PLAIN_LINE.exec(body) ?? TAGGED_LINE.exec(body))?.groups ?? {};
  if (digest === undefined || name === undefined) return 'is not a checksum and a name';
  const bits = 4 * digest.length;
  const broken = BROKEN_HASHES.get(bits);
  if (broken) return `has the length of ${broken}, whose collisions would let a file be swapped`;
  if (!HASH_BITS.includes(bits) || (tag && !new RegExp(`^SHA2?-?${bits}$`, 'i').test(tag)))
    return 'is not a digest of SHA-256, SHA-384 or SHA-512';
  const escapes = isEscaped ? (name.match(/\\.?/gs) ?? []) : [];
  if (!escapes.every((escape) => ESCAPES.has(escape))) return 'has an unknown escape in its name';
  const path = isEscaped ? name.replace(/\\./gs, (escape) => ESCAPES.get(escape)!) : name;
  // Only an escaped backslash is surely no separator, and then not on Windows.
  const widest = isEscaped && sep === '/' ? path : path.replaceAll('\\', '/');
  if (confine(widest) === undefined) return `names ${path}, which leaves the manifest's folder`;
  const confined = confine(path);
  return confined && !path.includes('\0') ? [confined, digest.toLowerCase()] : 'names no file';
}

export function unusable(manifestName: string, problem: string): Failure {
  return new Failure('InvalidManifest', `cannot use the manifest ${manifestName}: ${problem}`);
}

export function parseManifest(bytes: Buffer, manifestName: string): Manifest {
  const lines = decode(bytes)?.split(/\r?\n/);
  if (lines === undefined) throw unusable(manifestName, 'it is not text in UTF-8 or UTF-16');
  const digests = new Map<string, string>();
  for (const [index, whole] of lines.entries()) {
    const line = whole.trimStart();
    if (line === '' || line.startsWith('#')) continue;
    const parsed = parseLine(line);
    if (typeof parsed === 'string') throw unusable(manifestName, `line ${index + 1} ${parsed}`);
    const [name, digest] = parsed;
    if ((digests.get(name) ?? digest) !== digest)
      throw unusable(manifestName, `line ${index + 1} gives ${name} a second digest`);
    digests.set(name, digest);
  }
  const release = lines[0]!.startsWith(RELEASE) ? lines[0]!.slice(RELEASE.length) : undefined;
  return { release, digests };
}
