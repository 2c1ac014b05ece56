// One message, through the queue. All but a stream is copied before the call returns.
import { copyOf, lengthOf, NO_BYTES, toBytes, type PlainBuffer } from '../common/arguments';
import { Form, type KeyHandle } from '../addon/native';
import type { Settings } from '../common/options';
import type { Signer } from '../addon/signer';
import type { Verifier } from '../addon/verifier';
import { abortable } from './abort';
import { MuHash } from './mu';
import { type Request, singleCalls } from './queue';
import { signRequest, verifyRequest } from './requests';
import { type Chunks, fitsOneJob, hashChunks, readSource } from './stream';

/** A request for a line. A long message or a stream is hashed first, and then makes its own. */
export type Work<Result> = Request<Result> | Promise<Result>;

export function run<Result>(work: Work<Result>, signal: AbortSignal | undefined): Promise<Result> {
  if (!('ticket' in work)) return work;
  const result = new Promise<Result>((resolve, reject) =>
    singleCalls.add(work, { resolve, reject }),
  );
  return abortable(result, signal);
}

export function startSigning(
  signer: Signer,
  handle: KeyHandle,
  body: Chunks,
  { context, rnd, signal }: Settings,
): Work<PlainBuffer> {
  const { set, verifier } = signer;
  if (fitsOneJob(body)) return signRequest(set, handle, { form: Form.pure, context, body }, rnd);
  const hash = new MuHash(verifier.beginMu(context));
  const keptRnd = rnd && copyOf(rnd);
  return signer.during(async () => {
    try {
      const mu = { form: Form.mu, context: NO_BYTES, body: await hashChunks(hash, body, signal) };
      return run(signRequest(set, handle, mu, keptRnd), signal);
    } finally {
      keptRnd?.fill(0);
    }
  });
}

export function startVerifying(
  verifier: Verifier,
  body: Chunks,
  signature: Uint8Array,
  { context, signal }: Pick<Settings, 'context' | 'signal'>,
): Work<boolean> {
  if (fitsOneJob(body))
    return verifyRequest(verifier, { form: Form.pure, context, body }, signature);
  const state = verifier.tryBeginMu(context);
  // A hopeless signature still reads the stream to its end: left alone, it would stay open.
  if (state === undefined || lengthOf(signature) !== verifier.set.signature)
    return hashChunks(new MuHash(verifier.beginMu(NO_BYTES)), body, signal).then(() => false);
  const kept = copyOf(signature);
  return hashChunks(new MuHash(state), body, signal).then((mu) =>
    run(verifyRequest(verifier, { form: Form.mu, context: NO_BYTES, body: mu }, kept), signal),
  );
}

export function computeMuAsync(
  verifier: Verifier,
  message: unknown,
  settings: Settings,
): Promise<PlainBuffer> {
  const body = readSource(message, settings);
  return hashChunks(new MuHash(verifier.beginMu(settings.context)), body, settings.signal);
}

export function signAsync(
  signer: Signer,
  message: unknown,
  settings: Settings,
): Promise<PlainBuffer> {
  const body = readSource(message, settings);
  return run(startSigning(signer, signer.handle(), body, settings), settings.signal);
}

export function verifyAsync(
  verifier: Verifier,
  message: unknown,
  value: unknown,
  settings: Settings,
): Promise<boolean> {
  const body = readSource(message, settings);
  const signature = toBytes(value, 'the signature');
  return run(startVerifying(verifier, body, signature, settings), settings.signal);
}
