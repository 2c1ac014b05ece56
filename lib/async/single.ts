// One message, through the queue. All but a stream is copied before the call returns.
import { copyOf, lengthOf, NO_BYTES, toBytes, type PlainBuffer } from '../common/arguments';
import { Form, type KeyHandle } from '../addon/native';
import type { Settings } from '../keys/options';
import type { Signer } from '../keys/signer';
import type { Verifier } from '../keys/verifier';
import { abortable, throwIfAborted } from './abort';
import { Line, type Request } from './queue';
import { signRequest, verifyRequest } from './requests';
import { type Chunks, type Hash, hashChunks, muHash, SLICE_BYTES, toSource } from './stream';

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
export function readSource(message: unknown, { context, rnd, signal }: Settings): CheckedSource {
  const source = toSource(message);
  if (fitsOneJob(source)) throwIfAborted(signal);
  if (context !== NO_BYTES) toBytes(context, 'context');
  if (rnd !== undefined) toBytes(rnd, 'random');
  return isWhole(source) ? toBytes(source, 'the message') : source;
}

/** Hashes what `readSource` gave. */
export function hashSource(
  hash: Hash,
  source: CheckedSource,
  signal: AbortSignal | undefined,
): Promise<PlainBuffer> {
  return hashChunks(hash, chunksOf(source), signal);
}

const singleCalls = new Line();

function run<Result>(request: Request<Result>, signal: AbortSignal | undefined): Promise<Result> {
  const work = new Promise<Result>((resolve, reject) => singleCalls.add(request, resolve, reject));
  return abortable(work, signal);
}

/** The caller holds `handle` meanwhile. */
export async function signChunks(
  { set, verifier }: Signer,
  handle: KeyHandle,
  chunks: Chunks,
  { context, rnd, signal }: Settings,
): Promise<PlainBuffer> {
  const keptRnd = rnd && copyOf(rnd);
  try {
    const body = await hashChunks(muHash(verifier.beginMu(context)), chunks, signal);
    const input = { form: Form.mu, context: NO_BYTES, body };
    return run(signRequest(set, handle, input, keptRnd), signal);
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
  const state = verifier.tryBeginMu(context);
  // A hopeless signature still reads the stream to its end: left alone, it would stay open.
  const isHopeless = state === undefined || lengthOf(signature) !== verifier.set.signature;
  const kept = isHopeless ? NO_BYTES : copyOf(signature);
  const body = await hashChunks(muHash(state ?? verifier.beginMu(NO_BYTES)), chunks, signal);
  if (isHopeless) return false;
  return run(verifyRequest(verifier, { form: Form.mu, context: NO_BYTES, body }, kept), signal);
}

export function computeMuAsync(
  verifier: Verifier,
  message: unknown,
  settings: Settings,
): Promise<PlainBuffer> {
  const source = readSource(message, settings);
  return hashSource(muHash(verifier.beginMu(settings.context)), source, settings.signal);
}

export function signAsync(
  signer: Signer,
  message: unknown,
  settings: Settings,
): Promise<PlainBuffer> {
  const body = readSource(message, settings);
  if (!fitsOneJob(body))
    return signer.handle.during((handle) => signChunks(signer, handle, chunksOf(body), settings));
  const { context, rnd, signal } = settings;
  const input = { form: Form.pure, context, body };
  return run(signRequest(signer.set, signer.handle.get(), input, rnd), signal);
}

export function verifyAsync(
  verifier: Verifier,
  message: unknown,
  value: unknown,
  settings: Settings,
): Promise<boolean> {
  const body = readSource(message, settings);
  const signature = toBytes(value, 'the signature');
  if (!fitsOneJob(body)) return verifyChunks(verifier, chunksOf(body), signature, settings);
  const { context, signal } = settings;
  return run(verifyRequest(verifier, { form: Form.pure, context, body }, signature), signal);
}
