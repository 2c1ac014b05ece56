// Where `verify` finds each file's signature.
import { resolve } from 'node:path';
import { nameOf } from '../../common/files';
import type { Scratch } from '../../formats/scratch';
import type { Arguments } from '../arguments/options';
import { Failure } from '../failure';
import { readSmall } from '../files/input';
import { describeFile } from './lookalikes';
import { type Decoded, decodeSignature } from './signature-file';
import { type Found, SignatureList } from './signature-list';

const MAX_LIST_MIB = 256;

export function signaturePathOf(file: string, args: Arguments): string {
  return file === '-'
    ? args.required('signature', 'standard input has no .sig file beside it')
    : (args.get('signature') ?? `${file}.sig`);
}

export function mayBeList(path: string): boolean {
  return /\.json$/i.test(path);
}

export function hasSigExtension(path: string): boolean {
  return /[^\\/]\.sig$/.test(path);
}

/** Whether the operand is the .sig file of another, as when a wildcard takes both. */
export function isCompanion(operands: readonly string[]): (operand: string) => boolean {
  const all = new Set(operands.map((operand) => resolve(operand)));
  return (operand) => hasSigExtension(operand) && all.has(resolve(operand.slice(0, -4)));
}

export function notFound(file: string, signaturePath: string): Failure {
  return new Failure(
    'SignatureNotFound',
    `${nameOf(signaturePath)} has no signature that is known to be for ${nameOf(file)}`,
  );
}

export class SignatureFile {
  readonly #path: string;
  readonly #content: Uint8Array;
  readonly #decoded: Decoded;
  readonly #list: SignatureList | undefined;

  private constructor(path: string, content: Uint8Array, decoded: Decoded) {
    this.#path = path;
    this.#content = content;
    this.#decoded = decoded;
    this.#list = decoded.list && new SignatureList(decoded.list);
  }

  static async read(path: string, scratch: Scratch): Promise<SignatureFile> {
    const content = await readSmall(
      path,
      'a signature',
      scratch,
      mayBeList(path) ? MAX_LIST_MIB : 1,
    );
    return new SignatureFile(path, content, decodeSignature(content, scratch));
  }

  lists(file: string): boolean {
    return this.#list?.find(file) !== undefined;
  }

  /** A lone signature is certain to be a lone file's. Of several, it is the one's that it names. */
  find(file: string, isOneOfMany = false): Found {
    const { bytes: signature, signedFile } = this.#decoded;
    if (this.#list === undefined) {
      const named =
        isOneOfMany && signedFile && new SignatureList([{ file: signedFile, signature }]);
      return (named && named.find(file)) || { signature, isCertain: !named };
    }
    const found = this.#list.find(file);
    if (found === undefined) throw notFound(file, this.#path);
    return found;
  }

  /** What the file is instead of a signature, if that can be told. */
  describe(scratch: Scratch): string | undefined {
    const what = this.#list ? undefined : describeFile(this.#content, scratch);
    return what && `${nameOf(this.#path)} is ${what}`;
  }
}
