// `mldsa sign --manifest`: lists files with their digests, and signs the list.
import { lstatSync, readFileSync } from 'node:fs';
import type { Scratch } from '../../formats/scratch';
import type { Arguments } from '../arguments/options';
import { Failure, usageError } from '../failure';
import { Contents } from '../files/contents';
import { MANY_AT_ONCE, inOrder } from '../files/in-order';
import { checkOneStdin, checkReadable, isStdin } from '../files/input';
import {
  type Destination,
  type Needed,
  checkDestination,
  checkDistinct,
  writeOutputs,
} from '../files/output';
import { isPresent } from '../files/wildcards';
import { encodeSignature } from '../signatures/signature-file';
import { type SigningPlan, isReplaceable, openSigner } from '../signatures/signing';
import { note, printJson, warn } from '../terminal/console';
import { digestOf } from './digests';
import { Folder, isOutside, sizeOfFile } from './folder';
import {
  MAX_MANIFEST_MIB,
  WRITTEN_HASH,
  formatHead,
  formatLine,
  parseManifest,
  sortNames,
} from './format';
import { keepHeapSmall } from './heap';

const MAX_LENGTH = MAX_MANIFEST_MIB * 2 ** 20;
const ANY_DIGEST = '0'.repeat(128);

/** Signing again may replace the old manifest, or an empty file, but nothing else. */
function isManifest(path: string): boolean {
  try {
    if (sizeOfFile(path) > MAX_LENGTH) return false;
    const bytes = readFileSync(path);
    return bytes.length === 0 || parseManifest(bytes, path).digests.size > 0;
  } catch {
    return false;
  }
}

function planOutput(path: string, isOld: (path: string) => boolean, args: Arguments): Destination {
  // Under its other name, the file behind a link would be listed and then changed.
  if (path === '-' || (isPresent(path) && !lstatSync(path).isFile()))
    throw usageError(`cannot write ${path}: a manifest and its signature must be plain files`);
  const destination = { path, replace: args.has('force') || isOld(path) };
  checkDestination(destination);
  return destination;
}

/** The size of each file by its name. Nothing is left out in silence. */
function findFiles(folder: Folder, operands: readonly string[]): Map<string, number> {
  const sizes = new Map<string, number>();
  const links: Needed[] = [];
  for (const operand of operands) {
    const start = folder.nameOf(operand);
    if (isStdin(operand) || isOutside(start))
      throw usageError(
        `cannot list ${operand}: it is outside the manifest's folder, ${folder.path}`,
      );
    if (folder.ownNames.includes(start)) continue;
    for (const { name, isLink, error } of folder.walk(folder.respell(start))) {
      if (folder.ownNames.includes(name)) continue;
      if (error) throw error;
      const path = folder.pathOf(name);
      sizes.set(name, sizeOfFile(path));
      checkReadable(path);
      if (isLink) links.push([path, `the file to list that ${path} leads to`]);
    }
  }
  checkDistinct(
    folder.ownNames.map((name) => folder.pathOf(name)),
    links,
  );
  if (sizes.size === 0) throw usageError('there is no file to list');
  return sizes;
}

/** A manifest that `verify` would refuse is not begun. */
function lengthOf(head: string, names: Iterable<string>): number {
  let length = Buffer.byteLength(head);
  for (const name of names) length += Buffer.byteLength(formatLine(name, ANY_DIGEST));
  if (length <= MAX_LENGTH) return length;
  throw new Failure('InputTooLarge', `the manifest would be over ${MAX_MANIFEST_MIB} MiB`);
}

async function fill(
  manifest: Buffer,
  head: string,
  folder: Folder,
  sizes: ReadonlyMap<string, number>,
): Promise<void> {
  const contents = new Contents('Signing', [...sizes.values()]);
  let length = manifest.write(head);
  await inOrder(
    sortNames(sizes.keys()),
    MANY_AT_ONCE,
    (name) => digestOf(folder.pathOf(name), sizes.get(name)!, WRITTEN_HASH, contents),
    async (name, digest) => {
      length += manifest.write(formatLine(name, await digest), length);
    },
  ).finally(() => contents.close());
}

export async function signManifest(
  path: string,
  release: string | undefined,
  plan: SigningPlan,
  args: Arguments,
  scratch: Scratch,
): Promise<number> {
  args.atMostOneOf('manifest', 'out');
  keepHeapSmall();
  const secrets: Needed[] = [
    [plan.keyPath, 'the key'],
    [args.get('passphrase-file'), 'the passphrase file'],
  ];
  checkOneStdin(secrets.map(([secret]) => secret));
  checkDistinct([path, `${path}.sig`], secrets);
  const list = planOutput(path, isManifest, args);
  const seal = planOutput(`${path}.sig`, isReplaceable, args);
  const folder = new Folder(path);
  const sizes = findFiles(folder, args.operands);
  for (const [secret, role] of secrets) {
    if (secret !== undefined && !isStdin(secret) && sizes.has(folder.nameOf(secret)))
      warn(`Warning: ${role}, ${secret}, is among the listed files. Do not publish it.`);
  }
  const head = formatHead(release);
  const manifest = Buffer.alloc(lengthOf(head, sizes.keys()));

  const signer = await openSigner(plan, args, scratch);
  await fill(manifest, head, folder, sizes);
  const signature = await signer.sign(manifest);
  await writeOutputs([
    { ...list, data: manifest },
    { ...seal, data: encodeSignature(signature, plan.encoding) },
  ]);
  if (args.has('json')) {
    const written = { signatureFile: seal.path, manifestFile: path };
    await printJson({ ...signer.describe(signature), ...written, release, listed: sizes.size });
  } else {
    note(`Listed ${sizes.size} ${sizes.size === 1 ? 'file' : 'files'} in ${path}`);
    note(`Wrote the ${signer.identity.algorithm} signature to ${seal.path}`);
  }
  return 0;
}
