// Reads the YAML files that electron-builder writes for its updater, and adds signatures to them.
import { createRequire } from 'node:module';
import { basename, join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { codeOf } from '../../common/files';
import { SIGNATURES_FIELD, type SignatureEntry } from '../../electron-updater/signatures';
import { type Fields, statementOf, targetOfFile } from '../../electron-updater/statement';
import { Scratch } from '../../formats/scratch';
import { Failure, messageOf, usageError } from '../failure';
import { readSmall } from '../files/input';
import { PACKAGE_ROOT } from '../package-root';

interface JsYaml {
  load(text: string, options: object): unknown;
  dump(value: unknown, options: object): string;
  /** Version 3, whose default schema would make functions. */
  readonly DEFAULT_SAFE_SCHEMA?: object;
  /** Version 4, which the updater uses. */
  readonly DEFAULT_SCHEMA?: object;
  /** Version 5, whose default schema has no merges or dates. */
  readonly CORE_SCHEMA: { withTags(...tags: unknown[]): object };
  readonly mergeTag?: unknown;
  readonly timestampTag?: unknown;
}

export interface ChannelFile {
  readonly path: string;
  readonly target: string;
  readonly text: string;
  readonly update: Fields;
  readonly statement: string;
}

/** An optional peer, so it is loaded only here. */
function jsYaml(): JsYaml {
  try {
    return createRequire(join(PACKAGE_ROOT, 'package.json'))('js-yaml') as JsYaml;
  } catch (error) {
    if (codeOf(error) !== 'MODULE_NOT_FOUND') throw error;
    const message = 'sign-update needs js-yaml beside mldsa: run `npm install --save-dev js-yaml`';
    throw new Failure('MODULE_NOT_FOUND', message);
  }
}

/** Gives the values that the updater will see, whichever js-yaml is installed. */
function parse(text: string): unknown {
  const yaml = jsYaml();
  const schema =
    yaml.DEFAULT_SAFE_SCHEMA ??
    yaml.DEFAULT_SCHEMA ??
    yaml.CORE_SCHEMA.withTags(yaml.mergeTag, yaml.timestampTag);
  return yaml.load(text, { schema });
}

export async function readChannelFile(path: string, app: string): Promise<ChannelFile> {
  const target = targetOfFile(basename(path));
  if (target === undefined) {
    throw usageError(
      "a channel file's name says which system it is for, as in latest.yml, latest-mac.yml and " +
        'latest-linux.yml; one FILE does not end in .yml',
    );
  }
  const scratch = new Scratch();
  try {
    const bytes = await readSmall(path, 'a channel file', scratch);
    const text = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true }).decode(bytes);
    const update = parse(text) as Fields;
    return { path, target, text, update, statement: statementOf(app, target, update) };
  } catch (error) {
    if (error instanceof Failure) throw error;
    // The other lines of js-yaml's message quote the file.
    const [cause] = messageOf(error).split('\n');
    throw new Failure('InvalidChannelFile', `${path} is not a usable channel file: ${cause}`);
  } finally {
    scratch.wipe();
  }
}

/** The field's first line, and the indented lines or list items that follow it. */
const SIGNATURES_BLOCK = RegExp(`^${SIGNATURES_FIELD}:.*(?:\\r?\\n(?: |- ).*)*(?:\\r?\\n)?`, 'm');

function parsesTo(text: string, expected: Fields): boolean {
  try {
    return isDeepStrictEqual(parse(text), expected);
  } catch {
    return false;
  }
}

/** The file's text with these signatures at its end, in place of any that it had. */
export function withSignatures(file: ChannelFile, entries: readonly SignatureEntry[]): string {
  const newline = file.text.includes('\r\n') ? '\r\n' : '\n';
  const dump = (fields: Fields): string =>
    jsYaml().dump(fields, { lineWidth: -1 }).replaceAll('\n', newline);
  const signatures = { [SIGNATURES_FIELD]: entries };
  const signed = { ...file.update, ...signatures };
  const rest = file.text.replace(SIGNATURES_BLOCK, '');
  const appended = rest + (rest.endsWith('\n') ? '' : newline) + dump(signatures);
  // Appending keeps comments and layout. A file that cannot take it, such as JSON, is written anew.
  return parsesTo(appended, signed) ? appended : dump(signed);
}
