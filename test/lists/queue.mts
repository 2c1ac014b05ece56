// Compares the addon with the reference's results in the file MLDSA_QUEUE_POOL. With the argument
// `jobs`, each list is one job. With `api`, it goes through the public calls, whose queue splits it.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { deserialize } from 'node:v8';
import { type Algorithm, PrivateKey, verifyBatch } from '../../dist/index.js';
import type * as Native from '../../lib/addon/native.ts';
import type { Entry, List, Pool } from './pool.mts';

const { addon } = createRequire(import.meta.url)('../../dist/mldsa-core.js') as typeof Native;
const { keys, entries, lists } = deserialize(
  readFileSync(process.env['MLDSA_QUEUE_POOL']!),
) as Pool;

interface Member extends Entry {
  /** The signature to verify, and what it must get. */
  readonly offered: Uint8Array;
  readonly status: number;
}

const variants = entries.map((entry): [good: Member, bad: Member] => [
  { ...entry, offered: entry.signature, status: 0 },
  { ...entry, offered: entry.badSignature, status: entry.badStatus },
]);

type Result = Uint8Array | number | boolean;

function compare(actual: readonly Result[], expected: readonly Result[]): void {
  assert.equal(actual.length, expected.length);
  for (const [i, result] of actual.entries()) {
    const wanted = expected[i]!;
    const isSame =
      typeof result === 'object' && typeof wanted === 'object'
        ? Buffer.compare(result, wanted) === 0
        : result === wanted;
    if (!isSame) throw new Error(`a list of ${actual.length}: result ${i} is not the reference's`);
  }
}

type Runner = (members: readonly Member[], list: List) => Promise<void>;

function throughJobs(): Runner {
  const handles = keys.map(({ set, seed, pk }) => {
    const made = new Uint8Array(pk.length);
    const handle = addon.generateKey(set, seed, made);
    compare([made], [pk]);
    return handle;
  });
  // Only the first key's expansion is kept, so a job has both kinds.
  const kept = addon.keepPublicKey(keys[0]!.set, keys[0]!.pk)!;
  const signing = ({ key, form, context, body, rnd, signature }: Member): [number, Result] => [
    addon.holdSign(handles[key]!, form, context, body, rnd),
    signature,
  ];
  const verifying = ({ key, form, context, body, offered, status }: Member): [number, Result] => [
    addon.holdVerify(
      keys[key]!.set,
      key === 0 ? kept : keys[key]!.pk,
      form,
      context,
      body,
      offered,
    ),
    status,
  ];
  async function runJob(requests: readonly [number, Result][], isOnPool: boolean): Promise<void> {
    const tickets = Uint32Array.from(requests, ([ticket]) => ticket);
    const outcomes = isOnPool ? await addon.runOnPool(tickets) : addon.runNow(tickets);
    compare(
      outcomes,
      requests.map(([, expected]) => expected),
    );
  }
  return async (members) => {
    const isOnPool = members.length % 2 === 0;
    await runJob(members.map(signing), isOnPool);
    await runJob(members.map(verifying), !isOnPool);
    if (members.length > 32) return;
    // One job may both sign and verify.
    const both = members.map((member) => (member.status === 0 ? signing : verifying)(member));
    await runJob([...both, ...members.map(verifying)], isOnPool);
  };
}

function throughApi(): Runner {
  const names: readonly Algorithm[] = ['ML-DSA-44', 'ML-DSA-65', 'ML-DSA-87'];
  const signers = keys.flatMap(({ set, seed }) =>
    set < names.length ? [PrivateKey.fromSeed(names[set]!, seed)] : [],
  );
  // The asynchronous calls take only the pure form.
  const pure = variants.flat().filter(({ form }) => form === 0);
  return async (all, { isBatch }) => {
    const members = all.map((member, i) => (member.form === 0 ? member : pure[i]!));
    const signatures = isBatch
      ? signers[0]!.signBatch(
          members.map(({ body }) => body),
          { context: members[0]!.context, deterministic: true },
        )
      : Promise.all(
          members.map(({ key, body, context, rnd }) =>
            signers[key]!.signAsync(body, { context, random: rnd }),
          ),
        );
    const items = members.map(({ key, body, offered, context }) => ({
      publicKey: signers[key]!.publicKey,
      message: body,
      signature: offered,
      context,
    }));
    const verdicts = isBatch
      ? Promise.all(
          items.map(({ publicKey, message, signature, context }) =>
            publicKey.verifyAsync(message, signature, { context }),
          ),
        )
      : verifyBatch(items);
    compare(
      await signatures,
      members.map(({ signature }) => signature),
    );
    compare(
      await verdicts,
      members.map(({ status }) => status === 0),
    );
  };
}

const runList = process.argv[2] === 'api' ? throughApi() : throughJobs();
for (const list of lists) {
  await runList(
    list.members.map(({ entry, isBad }) => variants[entry]![Number(isBad)]!),
    list,
  );
}
