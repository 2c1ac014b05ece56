// `mldsa verify --manifest`: checks the list's signature, then its release, and then the files.
import { nameOf } from '../../common/files';
import type { Scratch } from '../../formats/scratch';
import type { Arguments } from '../arguments/options';
import { FAILED, INVALID } from '../failure';
import { Contents } from '../files/contents';
import { checkOneStdin, isStdin, readSmall } from '../files/input';
import { Message } from '../files/message';
import { KeyReader } from '../keys/key-file';
import { SignatureFile, notFound, signaturePathOf } from '../signatures/signature-source';
import {
  TrustedKeys,
  type Verdict,
  type VerifyingPlan,
  describeSigner,
} from '../signatures/trusted-keys';
import { isQuiet, printJson, printLines, warn } from '../terminal/console';
import { type Finding, compareFiles } from './compare';
import { Folder, isOutside, sizeOfFile } from './folder';
import { MAX_MANIFEST_MIB, type Manifest, parseManifest, unusable } from './format';
import { keepHeapSmall } from './heap';

/** The manifest is read once, so the bytes that are used are those that were verified. */
async function open(
  path: string,
  plan: VerifyingPlan,
  args: Arguments,
  scratch: Scratch,
): Promise<{ verdict: Verdict; manifest?: Manifest }> {
  const signaturePath = signaturePathOf(path, args);
  checkOneStdin([path, signaturePath, ...plan.keyPaths, args.get('passphrase-file')]);
  if (!isStdin(path)) sizeOfFile(path);
  if (!args.has('signature')) sizeOfFile(signaturePath);
  const keys = await TrustedKeys.read(plan, new KeyReader(args, scratch), args);
  const source = await SignatureFile.read(signaturePath, scratch);
  const { signature, isCertain } = source.find(path);
  const bytes = await readSmall(path, 'a manifest', scratch, MAX_MANIFEST_MIB);
  const attempt = { signature, context: plan.context, message: new Message(path, bytes) };
  const trials = await keys.try(attempt, new Contents('Verifying', []));
  const verdict = await keys.judge(trials, attempt, () => source.describe(scratch));
  if (!verdict.valid && !isCertain) throw notFound(path, signaturePath);
  if (!verdict.valid) return { verdict };
  const view = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  return { verdict, manifest: parseManifest(view, nameOf(path)) };
}

async function refuse(
  verdict: Verdict & { valid: false; release?: string | undefined },
  args: Arguments,
): Promise<number> {
  if (args.has('json')) await printJson(verdict);
  else warn(`Invalid: ${verdict.reason} [${verdict.code}]`);
  return INVALID;
}

function lineOf({ file, status, error }: Finding, folder: Folder): string {
  const label = status[0]!.toUpperCase() + status.slice(1);
  if (status === 'unreadable') return `${label}: ${error!.message}`;
  const remark = isOutside(file) ? " (outside the manifest's folder)" : '';
  return `${label}: ${folder.pathOf(file)}${remark}`;
}

export async function verifyManifest(
  path: string,
  wanted: string | undefined,
  plan: VerifyingPlan,
  args: Arguments,
  scratch: Scratch,
): Promise<number> {
  keepHeapSmall();
  const name = nameOf(path);
  const { verdict, manifest } = await open(path, plan, args, scratch);
  if (!verdict.valid) return refuse(verdict, args);
  const { release, digests } = manifest!;
  const folder = new Folder(isStdin(path) ? '-' : path);
  // `sha256sum * > SHA256SUMS` lists its own output, with a digest that cannot be right.
  for (const own of folder.ownNames) digests.delete(own);
  if (digests.size === 0) throw unusable(name, 'it lists no file');
  if (wanted !== undefined && wanted !== release) {
    const found = release === undefined ? 'names no release' : `is of the release "${release}"`;
    const reason = `${name} ${found}; expected "${wanted}"`;
    const refusal = { valid: false, code: 'WrongRelease', cause: 'message', reason } as const;
    return refuse({ ...verdict, ...refusal, release }, args);
  }

  const isJson = args.has('json');
  if (!isJson && !isQuiet()) {
    const of = release === undefined ? '' : `, of the release "${release}",`;
    await printLines([`The manifest ${name}${of} is signed by ${describeSigner(verdict)}`]);
  }
  const files: Finding[] = [];
  const counts = { good: 0, changed: 0, missing: 0, unlisted: 0, unreadable: 0 };
  const given = args.get('signature');
  const exempt = [...folder.ownNames, ...(given && !isStdin(given) ? [folder.nameOf(given)] : [])];
  await compareFiles(args.operands, digests, folder, exempt, (finding) => {
    counts[finding.status]++;
    if (isJson) files.push(finding);
    else if (finding.status !== 'good') warn(lineOf(finding, folder));
  });

  const { good, changed, missing, unlisted, unreadable } = counts;
  const status = changed + unlisted > 0 ? INVALID : missing + unreadable > 0 ? FAILED : 0;
  if (isJson) {
    await printJson({ ...verdict, valid: status === 0, release, files, ...counts });
  } else if (status !== 0 || !isQuiet()) {
    const outcome = status === 0 ? 'Valid' : status === INVALID ? 'Invalid' : 'Incomplete';
    const rest = unreadable > 0 ? `, ${unreadable} unreadable` : '';
    await printLines([
      `${outcome}: ${good} good, ${changed} changed, ${missing} missing, ${unlisted} unlisted${rest}`,
    ]);
  }
  return status;
}
