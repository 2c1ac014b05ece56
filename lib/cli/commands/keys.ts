import { COMPOSITE_ALGORITHMS } from '../../common/composite-algorithms';
import { CURRENT_ALGORITHMS, algorithmOption, generateKey } from '../keys/algorithms';
import { usageError } from '../failure';
import { checkOneStdin } from '../files/input';
import { KEY_OPTIONS, KeyReader } from '../keys/key-file';
import {
  FORCE_OPTION,
  FORM_OPTION,
  type Plan,
  checkPlan,
  encodePrivateKey,
  encodePublicKey,
  formatOption,
  isPkcs8,
  planPrivateKey,
  planPublicKey,
  writeKeys,
} from '../keys/key-output';
import type { Arguments, Command } from '../arguments/options';
import { type Needed, checkDestination, checkDistinct, isStdout } from '../files/output';
import {
  PASSPHRASE_OPTIONS,
  askNewPassphrase,
  givenNewPassphrase,
  hasPassphrase,
} from '../keys/passphrase';

const PRIVATE_OUT = 'the file for the private key, or - for standard output';

function passphraseFiles(args: Arguments): Needed[] {
  return ['passphrase-file', 'new-passphrase-file'].map((name) => [
    args.get(name),
    'the passphrase file',
  ]);
}

function planPublicOut(privatePlan: Plan, args: Arguments): Plan | undefined {
  const path = args.get('public-out');
  if (path === undefined) return undefined;
  const given = formatOption('private', args);
  const plan = planPublicKey(path, given === 'seed' || given === 'expanded' ? 'raw' : given, args);
  checkDistinct(
    [path],
    [[privatePlan.path, 'the file for the private key'], ...passphraseFiles(args)],
  );
  if (isStdout(privatePlan.path) && isStdout(path) && plan.format !== 'pem' && !args.has('json')) {
    throw usageError('two keys can share standard output only as pem, or with --json');
  }
  return plan;
}

export const keygen: Command = {
  usage: 'mldsa keygen --out FILE [options]',
  description:
    'Makes a private key. A passphrase option encrypts it.\n\n' +
    'A composite key pairs ML-DSA with a classical algorithm, and is one of:\n' +
    COMPOSITE_ALGORITHMS.map((name) => `  ${name}`).join('\n'),
  options: {
    out: { short: 'o', value: 'FILE', help: PRIVATE_OUT },
    'public-out': { value: 'FILE', help: 'also write the public key' },
    algorithm: {
      short: 'a',
      value: 'NAME',
      help: 'ML-DSA-44, ML-DSA-65 (default), ML-DSA-87 or a composite',
    },
    format: {
      value: 'FORMAT',
      help: 'pem (default), der, jwk, cose, seed, expanded; raw (composite)',
    },
    ...FORM_OPTION,
    encrypt: { help: 'ask for a passphrase' },
    ...PASSPHRASE_OPTIONS,
    ...FORCE_OPTION,
  },
  examples: [
    'mldsa keygen --out key.pem --public-out key.pub',
    'mldsa keygen --algorithm ML-DSA-87 --encrypt --out root.pem',
    'mldsa keygen --algorithm MLDSA65-ECDSA-P256-SHA512 --out hybrid.pem',
  ],
  async run(args, scratch) {
    const path = args.required('out', PRIVATE_OUT);
    const algorithm = algorithmOption(args, CURRENT_ALGORITHMS) ?? 'ML-DSA-65';
    const encrypt = args.has('encrypt') || hasPassphrase(args, 'passphrase');
    const plan = planPrivateKey(path, encrypt, args);
    checkDistinct([path], passphraseFiles(args));
    const publicPlan = planPublicOut(plan, args);
    for (const each of [plan, publicPlan]) if (each) checkPlan(each, { algorithm });

    let passphrase = await givenNewPassphrase(args, 'passphrase', scratch);
    if (encrypt) passphrase ??= await askNewPassphrase('passphrase', scratch);
    const key = generateKey(algorithm);
    scratch.defer(() => key.destroy());
    const outputs = [encodePrivateKey(key, plan, passphrase, scratch)];
    if (publicPlan) outputs.push(encodePublicKey(key.publicKey, publicPlan));
    await writeKeys(outputs, key.publicKey, args);
    return 0;
  },
};

function planPublicOutput(args: Arguments): Plan {
  return planPublicKey(args.get('out') ?? '-', formatOption('public', args), args);
}

function checkFiles(args: Arguments): void {
  const path = args.get('out') ?? '-';
  checkOneStdin([...args.operands, ...passphraseFiles(args).map(([file]) => file)]);
  checkDistinct([path], passphraseFiles(args));
  checkDestination({ path, replace: args.has('force') });
}

export const pubkey: Command = {
  usage: 'mldsa pubkey KEY [options]',
  description: 'Writes the public key of a private key, a public key, a certificate or a request.',
  operand: 'KEY',
  operandOption: 'key-env',
  options: {
    out: { short: 'o', value: 'FILE', help: 'where to write it (default: standard output)' },
    format: { value: 'FORMAT', help: 'pem, der, jwk, cose or raw (default: by name, or pem)' },
    ...KEY_OPTIONS,
    ...FORCE_OPTION,
  },
  examples: ['mldsa pubkey key.pem --out public.pem', 'mldsa pubkey key.pem --format jwk'],
  async run(args, scratch) {
    const [keyPath] = args.operands;
    checkDistinct([args.get('out') ?? '-'], [[keyPath, 'the key']]);
    checkFiles(args);
    const plan = planPublicOutput(args);
    const { publicKey } = await new KeyReader(args, scratch).readCurrent(keyPath, 'prefer private');
    await writeKeys([encodePublicKey(publicKey, plan)], publicKey, args);
    return 0;
  },
};

/** An encrypted key stays so unless `--decrypt` says otherwise. */
function planConversion(isEncrypted: boolean, encrypt: boolean, args: Arguments): Plan {
  const plan = planPrivateKey(args.required('out', PRIVATE_OUT), encrypt, args);
  if (encrypt || args.has('decrypt')) return plan;
  if (!isEncrypted && hasPassphrase(args, 'passphrase')) {
    throw usageError(
      'the key has no passphrase: to give it one, use --new-passphrase-file or --new-passphrase-env',
    );
  }
  if (isEncrypted && !isPkcs8(plan.format)) {
    throw usageError(
      `the key is encrypted, and ${plan.format} cannot be: pass --decrypt to allow that`,
    );
  }
  return plan;
}

export const convert: Command = {
  usage: 'mldsa convert KEY --out FILE [options]',
  description:
    'Writes a key in another format, or changes its passphrase.\n' +
    'An encrypted key keeps its passphrase unless you give a new one or --decrypt.',
  operand: 'KEY',
  operandOption: 'key-env',
  options: {
    out: { short: 'o', value: 'FILE', help: 'where to write it; - is standard output' },
    format: {
      value: 'FORMAT',
      help: 'pem, der, jwk, cose; seed, expanded (private); raw (public, composite)',
    },
    ...FORM_OPTION,
    ...KEY_OPTIONS,
    encrypt: { help: 'ask for a new passphrase' },
    'new-passphrase-file': { value: 'FILE', help: "the new passphrase is this file's first line" },
    'new-passphrase-env': { value: 'NAME', help: 'the new passphrase is in this variable' },
    decrypt: { help: 'write the key with no passphrase' },
    ...FORCE_OPTION,
  },
  examples: [
    'mldsa convert key.pem --out key.jwk',
    'mldsa convert key.pem --form both --out for-openssl.pem',
    'mldsa convert key.pem --encrypt --out key.pem --force',
  ],
  async run(args, scratch) {
    const encrypting = ['encrypt', 'new-passphrase-file', 'new-passphrase-env'];
    for (const name of encrypting) args.atMostOneOf(name, 'decrypt');
    checkFiles(args);
    const encrypt = encrypting.some((name) => args.has(name));
    const given = await givenNewPassphrase(args, 'new-passphrase', scratch);
    const file = await new KeyReader(args, scratch).readCurrent(
      args.operands[0],
      'prefer private',
      () => planConversion(true, encrypt, args),
    );
    const { privateKey, publicKey } = file;
    if (privateKey !== undefined) {
      const plan = planConversion(file.passphrase !== undefined, encrypt, args);
      checkPlan(plan, privateKey);
      const kept = args.has('decrypt') ? undefined : file.passphrase;
      const passphrase = encrypt
        ? (given ?? (await askNewPassphrase('new-passphrase', scratch)))
        : kept;
      await writeKeys([encodePrivateKey(privateKey, plan, passphrase, scratch)], publicKey, args);
      return 0;
    }
    const misplaced = [...encrypting, 'decrypt', 'form'].find((name) => args.has(name));
    if (misplaced) throw usageError(`--${misplaced} is for a private key; this is a public key`);
    await writeKeys([encodePublicKey(publicKey, planPublicOutput(args))], publicKey, args);
    return 0;
  },
};
