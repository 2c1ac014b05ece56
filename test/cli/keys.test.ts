import { lstatSync, mkdirSync, statSync, symlinkSync } from 'node:fs';
import { PrivateKey, PublicKey } from 'mldsa';
import { describe, expect, test } from 'vitest';
import { findPublicName, mentionsPublic } from '../../lib/cli/files/file-names';
import {
  SAVED,
  certificate,
  encrypt,
  expectSameKey,
  key,
  otherKey,
  pem,
  seed,
} from '../formats/support';
import { expectFailure, workspace } from './support';

const passphrase = 'öpen sesame ';
const env = { PASS: passphrase };
const files = {
  'key.pem': key.export('pem'),
  'key.pub': key.publicKey.export('pem'),
  'locked.pem': pem('ENCRYPTED PRIVATE KEY', encrypt(key.export('der'), passphrase)),
};
const thumbprint = key.publicKey.thumbprint();
const modeOf = (path) => statSync(path).mode & 0o777;

describe('keygen', () => {
  test('writes an ML-DSA-65 key for its owner alone, and its public key', () => {
    const { shell, read, path, list } = workspace();
    const { stdout, stderr } = shell('umask 0; mldsa keygen -o a.pem --public-out a.pub');
    const made = PrivateKey.import(read('a.pem'));
    expect(made.algorithm).toBe('ML-DSA-65');
    expect(read('a.pub').toString()).toBe(made.publicKey.export('pem'));
    expect(modeOf(path('a.pem'))).toBe(0o600);
    expect(list()).toEqual(['a.pem', 'a.pub']);
    expect([stdout, stderr]).toEqual(['', expect.stringContaining(made.publicKey.thumbprint())]);
  });

  test('follows the algorithm, the form, the format and the file name', () => {
    const { ok, read } = workspace();
    ok('keygen -a ml-dsa-87 --form both -o a.der --public-out a.jwk');
    const made = PrivateKey.import(read('a.der'), { algorithm: 'ML-DSA-87' });
    expect(read('a.der')).toEqual(made.export('der', { form: 'both' }));
    expect(JSON.parse(read('a.jwk'))).toEqual(made.publicKey.export('jwk'));
    expect(ok('keygen --format seed -o -').bytes).toHaveLength(32);
  });

  test('encrypts when it is given a passphrase', () => {
    const result = JSON.parse(
      workspace().ok('keygen -o - --passphrase-env PASS --json', { env }).stdout,
    );
    expect(result.privateKey).toMatch(/^-----BEGIN ENCRYPTED/);
    expect(PrivateKey.import(result.privateKey, { passphrase }).publicKey.thumbprint()).toBe(
      result.thumbprint,
    );
  });

  test('replaces a file only with --force, then narrows its mode and keeps a link to it', () => {
    const { run, ok, read, path, list } = workspace(files);
    symlinkSync('key.pem', path('link'));
    symlinkSync('nowhere', path('dangling'));
    for (const out of ['key.pem', 'link', 'dangling', 'new.pem --public-out key.pub']) {
      expectFailure(run(`keygen -o ${out}`), /already exists; pass --force/);
    }
    expect(read('key.pem').toString()).toBe(files['key.pem']);
    expect(list()).toEqual(['dangling', 'key.pem', 'key.pub', 'link', 'locked.pem']);
    ok('keygen -o link --force');
    expect(PrivateKey.import(read('key.pem')).algorithm).toBe('ML-DSA-65');
    expect([modeOf(path('key.pem')), lstatSync(path('link')).isSymbolicLink()]).toEqual([
      0o600,
      true,
    ]);
  });

  test('a write that fails half way leaves the old key, and nothing else', () => {
    const { shell, read, list } = workspace({ 'key.pem': files['key.pem'] });
    // The private key fits in the limit of 1 KiB, and the public key does not.
    const result = shell('ulimit -f 1; mldsa keygen -o key.pem --public-out key.pub --force');
    expectFailure(result, /cannot write key.pub: file too large/);
    expect([list(), read('key.pem').toString()]).toEqual([['key.pem'], files['key.pem']]);
  });

  test('does not replace a file that appears while it waits for the passphrase', () => {
    const { shell, read, list } = workspace();
    const feed = '{ echo theirs > a.pem; echo secret; } > pipe';
    const result = shell(`mkfifo pipe; ${feed} & mldsa keygen -o a.pem --passphrase-file pipe`);
    expectFailure(result, /already exists/);
    expect([list(), read('a.pem').toString()]).toEqual([['a.pem', 'pipe'], 'theirs\n']);
  });

  test('works on a file system without hard links', () => {
    const { ok, read, list } = workspace({
      'no-links.cjs': "require('node:fs').linkSync = () => { throw new Error('EPERM'); };",
    });
    ok('keygen -o a.pem', { env: { NODE_OPTIONS: '--require ./no-links.cjs' } });
    expect([list(), PrivateKey.import(read('a.pem')).algorithm]).toEqual([
      ['a.pem', 'no-links.cjs'],
      'ML-DSA-65',
    ]);
  });

  test('writes into a pipe, and does not replace it', () => {
    const { shell, path } = workspace();
    const { stdout } = shell(
      'mkfifo pipe; timeout 60 cat pipe & mldsa keygen -o pipe --force; wait',
    );
    expect(PrivateKey.import(stdout).algorithm).toBe('ML-DSA-65');
    expect(statSync(path('pipe')).isFIFO()).toBe(true);
  });
});

describe('pubkey', () => {
  test('writes each format', () => {
    const { ok } = workspace(files);
    expect(ok('pubkey key.pem').stdout).toBe(files['key.pub']);
    expect(ok('pubkey key.pub --format der').bytes).toEqual(key.publicKey.export('der'));
    expect(ok('pubkey - --format raw -a ML-DSA-44', { input: seed }).bytes).toEqual(
      key.publicKey.export('raw'),
    );
    expect(JSON.parse(ok('pubkey key.pem --format jwk --json').stdout)).toEqual({
      algorithm: 'ML-DSA-44',
      thumbprint,
      publicKey: key.publicKey.export('jwk'),
    });
  });

  test('says that a certificate is not validated', () => {
    const { stdout, stderr } = workspace().ok('pubkey -', {
      input: certificate(key.publicKey.export('der')),
    });
    expect([stdout, stderr]).toEqual([
      files['key.pub'],
      expect.stringMatching(/not itself validated/),
    ]);
  });
});

describe('convert', () => {
  test('writes each format', () => {
    const { ok, read, path } = workspace(files);
    ok('convert key.pem -o key.jwk');
    expect([JSON.parse(read('key.jwk')), modeOf(path('key.jwk'))]).toEqual([
      key.export('jwk'),
      0o600,
    ]);
    expect(ok('convert key.jwk --form both -o -').stdout).toBe(key.export('pem', { form: 'both' }));
    expect(ok('convert key.jwk --format expanded -o -').bytes).toEqual(key.export('expanded'));
    expect(PublicKey.import(ok('convert key.pub --format jwk').stdout).equals(key.publicKey)).toBe(
      true,
    );
  });

  test('keeps a key encrypted until it is told otherwise', () => {
    const { ok, run, read } = workspace({ ...files, new: 'another\n' });
    const locked = 'convert locked.pem --passphrase-env PASS';
    const kept = ok(`${locked} -o -`, { env }).stdout;
    expect(kept).toMatch(/ENCRYPTED/);
    expectSameKey(PrivateKey.import(kept, { passphrase }));
    expectFailure(run(`${locked} -o a.jwk`, { env }), /pass --decrypt/);
    expect(ok(`${locked} --decrypt -o -`, { env }).stdout).toBe(files['key.pem']);
    ok(`${locked} --new-passphrase-file new -o locked.pem --force`, { env });
    expect(read('locked.pem').toString()).toMatch(/ENCRYPTED/);
    expectSameKey(PrivateKey.import(read('locked.pem'), { passphrase: 'another' }));
  });
});

test('a private key is refused only under a name that ends in the word pub or public', () => {
  const names = (text) => text.split(' ');
  const refused = 'key.pub ID.PUB pub a/public key_pub key-Public private.pem.pub';
  const warned = 'public.pem public-api.pem pub-sub-signer.pem key.pub.pem publicKey.json';
  const plain =
    'key.pem public/key.pem book.epub republic publisher.key cert.pem x.p12 jwks.json -';
  expect(names(`${refused} ${warned} ${plain}`).filter(findPublicName)).toEqual(names(refused));
  expect(names(`${warned} ${plain}`).filter(mentionsPublic)).toEqual(names(warned));
});

test('any other name is written, with a warning at most', () => {
  const { ok, read } = workspace(files);
  expect(ok('keygen -q -o public-api.pem --public-out a.crt').stderr).toMatch(
    /^Warning: public-api.pem holds a private key.*\n$/,
  );
  expect(ok('convert -q key.pem -o x.p12').stderr).toBe('');
  expect(read('x.p12').toString()).toBe(files['key.pem']);
  ok('sign -k x.p12 -o a.p7s a.crt');
});

describe('keys from other tools', () => {
  test('COSE is written by name or by format, and read', () => {
    const { ok, read } = workspace(files);
    ok('convert key.pem -o key.cose');
    expect(read('key.cose')).toEqual(key.export('cose'));
    expect(ok('pubkey key.cose --format cose -a ML_DSA_44').bytes).toEqual(
      key.publicKey.export('cose'),
    );
  });

  test('--kid picks from a key set, and the error lists the choices', () => {
    const keys = [
      { ...otherKey.export('jwk'), kid: 'old' },
      { ...key.publicKey.export('jwk'), kid: 'new' },
      { ...otherKey.export('jwk'), kid: '\u0001' },
    ];
    const { ok, run } = workspace({ 'set.json': JSON.stringify({ keys }) });
    expect(ok('pubkey set.json --kid new').stdout).toBe(files['key.pub']);
    expect(ok('pubkey set.json --kid-hex 01').stdout).toBe(otherKey.publicKey.export('pem'));
    expectFailure(run('pubkey set.json --kid other'), /\(--kid old, --kid new, --kid-hex 01\)/);
  });

  test('a kid that a shell would act on is listed as hex, and a huge one is left out', () => {
    const keys = [
      { ...key.publicKey.export('jwk'), kid: '$(x)' },
      { ...otherKey.publicKey.export('jwk'), kid: `a${' '.repeat(900_000)}b` },
    ];
    const { run } = workspace({ 'set.json': JSON.stringify({ keys }) });
    expectFailure(run('pubkey set.json'), /\(--kid-hex 24287829\)/);
  });

  test('a private key is not written through a link to a public name', () => {
    const { run, path, read } = workspace(files);
    symlinkSync('key.pub', path('current'));
    expectFailure(run('convert key.pem -o current --force'), /key.pub: its name says public/);
    expect(read('key.pub').toString()).toBe(files['key.pub']);
  });

  test('32 bytes of text do not sign as a seed', () => {
    const { run } = workspace({ seed: 'error: secret not found (404).\r\n' });
    expectFailure(run('sign -k seed -a ML-DSA-65 -', { input: 'a' }), /seed: .*text.*hex/);
  });

  test('--key-env stands for the key file', () => {
    const options = { env: { KEY: files['key.pem'].replaceAll('\n', '\\n') } };
    const { ok, run } = workspace({ data: 'a' });
    ok('sign --key-env KEY data', options);
    ok('verify --key-env KEY data', { env: { KEY: files['key.pub'] } });
    expect(ok('pubkey --key-env KEY', options).stdout).toBe(files['key.pub']);
    expect(ok('inspect --key-env KEY', options).stdout).toContain(thumbprint);
    expectFailure(run('pubkey --key-env KEY', { env: { KEY: '' } }), /\$KEY: the input is empty/);
  });
});

describe('inspect', () => {
  test('lists the keys of a key set, and why one cannot be used', () => {
    const keys = [
      { ...key.export('jwk'), kid: 'old' },
      { ...otherKey.export('jwk'), kid: '\u001b' },
      { kty: 'RSA', n: 'AQAB', e: 'AQAB' },
    ];
    const setOf = (...members) => JSON.stringify({ keys: members });
    const { ok, run } = workspace({
      all: setOf(...keys),
      one: setOf(keys[0], keys[2]),
      none: setOf(keys[2], keys[2]),
    });
    expect(ok('inspect all').stdout.split('\n')).toEqual([
      'type:       key set',
      'encoding:   JSON',
      `key 1:      kid old, private key, ML-DSA-44, JWK, seed, JSON, ${thumbprint}`,
      expect.stringMatching(`^key 2: +kid-hex 1b, .*${otherKey.publicKey.thumbprint()}$`),
      expect.stringMatching(/^key 3: .*RSA/),
      '',
    ]);
    expect(JSON.parse(run('inspect all one none --json').stdout).files).toMatchObject([
      { type: 'key set', keys: [{ kid: 'old', thumbprint }, { kidHex: '1b' }, {}] },
      { type: 'private key', thumbprint, keys: [{ thumbprint }, { problem: expect.any(String) }] },
      { error: { code: 'WrongAlgorithm' } },
    ]);
    expect(ok('inspect all --kid old').stdout).toMatch(/^type: +private key(?![^]*key 1)/);
  });

  test('describes a key, and shows no secret', () => {
    expect(workspace(files).ok('inspect key.pem').stdout.split('\n')).toEqual([
      'type:       private key',
      'algorithm:  ML-DSA-44',
      'structure:  PKCS#8',
      'form:       seed',
      'encoding:   PEM',
      `thumbprint: ${thumbprint}`,
      '',
    ]);
  });

  test.each([
    [
      key.publicKey.export('der'),
      { type: 'public key', structure: 'SPKI', encoding: 'DER', thumbprint },
    ],
    [key.sign('a').toString('hex'), { type: 'signature', encoding: 'hex' }],
  ])('as JSON (%#)', (input, facts) => {
    const { stdout } = workspace().ok('inspect - --json', { input });
    expect(JSON.parse(stdout)).toEqual({ algorithm: 'ML-DSA-44', ...facts });
  });
});

test.each([
  'CRLF',
  'no last line end',
  'UTF-8 with a byte-order mark',
  'UTF-16 from PowerShell',
  'UTF-16, big-endian',
])('a passphrase file is read when saved with %s', (way) => {
  const { ok } = workspace({ ...files, secret: SAVED[way](`${passphrase}\nsecond line\n`) });
  expect(ok('pubkey locked.pem --passphrase-file secret').stdout).toBe(files['key.pub']);
});

test.each([
  ['', /it is empty/],
  [`${passphrase} `, /ends with white space/],
  [Buffer.from(passphrase, 'latin1'), /is not UTF-8/],
])('a passphrase that was saved wrongly is explained (%#)', (secret, message) => {
  expectFailure(
    workspace({ ...files, secret }).run('pubkey locked.pem --passphrase-file secret'),
    message,
  );
});

test.each([
  ['keygen', /--out is required/],
  ['keygen -o a --public-out ./a --force', /also the file for the private key/],
  ['keygen -o a -a ML-DSA-66', /--algorithm must be one of/],
  ['keygen -o a.jwk --passphrase-env PASS', /jwk format cannot be encrypted/],
  ['keygen -o a.jwk --form both', /--form is for pem and der/],
  ['keygen -o a --passphrase-env EMPTY', /passphrase is empty/],
  ['keygen -o a --encrypt', /no terminal/],
  ['keygen -o missing/a', /cannot write missing\/a: no such file/],
  ['keygen -o folder --force', /directory/],
  ['keygen -o a.pub --public-out a.pem', /a.pub: its name says public/],
  ['keygen -o a --format raw', /seed or expanded/],
  ['convert key.pem -o key.pub --force', /key.pub: its name says public/],
  // With no terminal, a prompt would have ended these with another error.
  ['convert locked.pem', /--out is required/],
  ['convert locked.pem -o locked.public', /its name says public/],
  ['convert locked.pem -o a.jwk', /pass --decrypt/],
  ['convert locked.pem -o a --new-passphrase-file missing', /cannot read missing/],
  ['pubkey locked.pem --format seed', /--format must be one of/],
  ['sign -k locked.pem key.pem folder', /cannot read folder: it is a directory/],
  ['verify -k locked.pem key.pem', /cannot read key.pem.sig/],
  ['pubkey key.pem -o key.pem --force', /also the key/],
  ['pubkey key.pub -o key.pem', /already exists/],
  ['pubkey locked.pem', /locked.pem needs a passphrase.*--passphrase-file/],
  ['pubkey locked.pem --passphrase-file key.pub', /locked.pem: the passphrase is wrong/],
  ['pubkey locked.pem --passphrase-env hunter2', /^(?!.*hunter2).*unset/],
  ['pubkey key.pem -a ML-DSA-65', /key.pem: this is an ML-DSA-44 key; expected ML-DSA-65/],
  ['pubkey folder', /cannot read folder: it is a directory/],
  ['inspect large', /over 1 MiB/],
  ['convert key.pem', /--out is required/],
  ['convert key.pem -o a --passphrase-env PASS', /no passphrase.*--new-passphrase-env/],
  ['convert key.pub --encrypt', /--encrypt is for a private key/],
  ['convert key.pem -o a --encrypt --decrypt', /exclude each other/],
])('mldsa %s fails with its cause, and changes nothing', (args, message) => {
  const { run, path, list, read } = workspace({ ...files, large: Buffer.alloc(2 ** 20 + 1) });
  mkdirSync(path('folder'));
  const before = list();
  expectFailure(run(args, { env: { ...env, EMPTY: '' } }), message);
  expect([list(), read('key.pem').toString()]).toEqual([before, files['key.pem']]);
});
