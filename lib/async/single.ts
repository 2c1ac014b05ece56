// One message, off the main thread. All but a stream is copied before the call returns.
import { copyOf, lengthOf, NO_BYTES, toBytes } from '../common/arguments';
import { Form } from '../addon/native';
import type { Settings } from '../keys/options';
import type { Signer } from '../keys/signer';
import type { Verifier } from '../keys/verifier';
import { abortable, throwIfAborted } from './abort';
import { isWorthVerifying, runAlone, signJob, verifyJob } from './jobs';
import { type Chunks, hashChunks, SLICE_BYTES, toSource } from './stream';

type CheckedSource = ReturnType<typeof toSource>;

function isWhole(source: CheckedSource): source is Uint8Array {
  return ArrayBuffer.isView(source);
}

function fitsOneJob(source: CheckedSource): source is Uint8Array {
  return isWhole(source) && lengthOf(source) <= SLICE_BYTES;
}

function chunksOf(source: CheckedSource): Chunks {
  return isWhole(source) ? [copyOf(source)] : source;
}

/**
 * A stream and a signal are the caller's objects, and their getters may detach another argument,
 * which would then pass for empty. So they are read first, and the options are checked again.
 */
function readSource(message: unknown, { context, rnd, signal }: Settings): CheckedSource {
  const source = toSource(message);
  if (fitsOneJob(source)) throwIfAborted(signal);
  if (context !== NO_BYTES) toBytes(context, 'context');
  if (rnd !== undefined) toBytes(rnd, 'random');
  return isWhole(source) ? toBytes(source, 'the message') : source;
}

export async function signChunks(
  signer: Signer,
  chunks: Chunks,
  { context, rnd, signal }: Settings,
): Promise<Buffer<ArrayBuffer>> {
  const keptRnd = rnd && copyOf(rnd);
  try {
    const mu = await hashChunks(signer.verifier.beginMu(context), chunks, signal);
    return await abortable(runAlone(signJob(signer, Form.mu, NO_BYTES, [mu], keptRnd)), signal);
  } finally {
    keptRnd?.fill(0);
  }
}

export async function verifyChunks(
  verifier: Verifier,
  chunks: Chunks,
  signature: Uint8Array,
  { context, signal }: Pick<Settings, 'context' | 'signal'>,
): Promise<boolean> {
  // A hopeless signature still reads the stream to its end: left alone, it would stay open.
  const isHopeless = !isWorthVerifying({ verifier, context, signature });
  const kept = isHopeless ? NO_BYTES : copyOf(signature);
  const mu = await hashChunks(verifier.beginMu(isHopeless ? NO_BYTES : context), chunks, signal);
  if (isHopeless) return false;
  const item = { verifier, context: NO_BYTES, body: mu, signature: kept };
  return abortable(runAlone(verifyJob(Form.mu, [item])), signal);
}

export function computeMuAsync(
  verifier: Verifier,
  message: unknown,
  settings: Settings,
): Promise<Buffer<ArrayBuffer>> {
  const source = readSource(message, settings);
  return hashChunks(verifier.beginMu(settings.context), chunksOf(source), settings.signal);
}

export function signAsync(
  signer: Signer,
  message: unknown,
  settings: Settings,
): Promise<Buffer<ArrayBuffer>> {
  const source = readSource(message, settings);
  signer.handle();
  if (!fitsOneJob(source)) return signChunks(signer, chunksOf(source), settings);
  const { context, rnd, signal } = settings;
  return abortable(runAlone(signJob(signer, Form.pure, context, [source], rnd)), signal);
}

export function verifyAsync(
  verifier: Verifier,
  message: unknown,
  value: unknown,
  settings: Settings,
): Promise<boolean> {
  const source = readSource(message, settings);
  const signature = toBytes(value, 'the signature');
  if (!fitsOneJob(source)) return verifyChunks(verifier, chunksOf(source), signature, settings);
  const item = { verifier, context: settings.context, body: source, signature };
  if (!isWorthVerifying(item)) return Promise.resolve(false);
  return abortable(runAlone(verifyJob(Form.pure, [item])), settings.signal);
}
