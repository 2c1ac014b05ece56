// On a pseudo-terminal, through util-linux's `script`.
import { PrivateKey } from 'mldsa';
import { describe, expect, test } from 'vitest';
import { encrypt, key, pem } from '../formats/support';
import { workspace } from './support';

const files = {
  'key.pem': key.export('pem'),
  'locked.pem': pem('ENCRYPTED PRIVATE KEY', encrypt(key.export('der'), 'sésame')),
};

// A clock that runs fast makes a small file a long read.
const clock = 'let now = 0; performance.now = () => (now += 200);';

describe.runIf(process.platform === 'linux')('on a terminal', () => {
  test('a new passphrase is asked for twice, can be edited, and is not shown', async () => {
    const { terminal, read } = workspace();
    const { status, screen } = await terminal('mldsa keygen --encrypt -o a.pem', [
      ['New passphrase: ', 'oops\x15s\x1b[Dé\x1bOAs\x1b[1;5Cé\x7f\x1b[3~a\x1b[[Am\x1be\r'],
      ['Repeat it: ', 'sésame\r'],
    ]);
    expect([status, /oops|same/.test(screen)]).toEqual([0, false]);
    expect(read('a.pem').toString()).toMatch(/ENCRYPTED/);
    expect(PrivateKey.import(read('a.pem'), { passphrase: 'sésame' }).algorithm).toBe('ML-DSA-65');
  });

  test.each([
    ['one\r\ntwo\r\n', /passphrases differ/],
    ['\r', /passphrase is empty/],
    ['abc\x03', /cancelled/],
    ['\x04', /cancelled/],
  ])('typing %j writes nothing, and restores the echo', async (typed, message) => {
    const { terminal, list } = workspace();
    const script = 'mldsa keygen --encrypt -o a.pem; echo "status $?"; stty -a';
    const { screen } = await terminal(script, [['New passphrase: ', typed]]);
    expect(screen).toMatch(message);
    expect(screen).toMatch(/status 2[^]* echo /);
    expect(list()).toEqual([]);
  });

  test('the prompt leaves standard input to the message, and a signature shows as base64', async () => {
    const script = 'printf hello | mldsa sign -k locked.pem --deterministic -';
    const { screen } = await workspace(files).terminal(script, [['for locked.pem: ', 'sésame\r']]);
    expect(screen).toContain(key.sign('hello', { deterministic: true }).toString('base64'));
  });

  test('one passphrase, right at the third try, signs several files', async () => {
    const { terminal, list } = workspace({ ...files, a: 'a', b: 'b' });
    const answers = ['one\r', 'two\r', 'sésame\r'].map((typed) => ['Passphrase for', typed]);
    const { status, screen } = await terminal('mldsa sign -k locked.pem a b', answers);
    expect([status, screen.match(/Passphrase for/g).length]).toEqual([0, 3]);
    expect(list()).toEqual(expect.arrayContaining(['a.sig', 'b.sig']));
  });

  test('there is no fourth try', async () => {
    const answers = [['Passphrase for', 'one\rtwo\rthree\rsésame\r']];
    const { status, screen } = await workspace(files).terminal('mldsa pubkey locked.pem', answers);
    expect([status, screen]).toEqual([
      2,
      expect.stringMatching(/mldsa: locked.pem: the passphrase is wrong/),
    ]);
  });

  test('inspect asks again only for a key with another passphrase', async () => {
    const other = pem('ENCRYPTED PRIVATE KEY', encrypt(key.export('der'), 'other'));
    const { terminal } = workspace({ ...files, other, same: files['locked.pem'] });
    const { status, screen } = await terminal('mldsa inspect locked.pem other same', [
      ['for locked.pem: ', 'sésame\r'],
      ['for other: ', 'other\r'],
    ]);
    expect([
      status,
      screen.match(/Passphrase for/g).length,
      screen.match(/private key/g).length,
    ]).toEqual([0, 2, 3]);
  });

  test('Ctrl-C during the work gives status 130, and leaves no file', async () => {
    const { terminal, list } = workspace(files);
    const script = 'trap : INT; mldsa sign -k key.pem -o out /dev/zero; echo "status $?"';
    const { screen } = await terminal(script, [['Signing', '\x03']]);
    expect([screen, list()]).toEqual([expect.stringContaining('status 130'), Object.keys(files)]);
  });

  test('binary is not written to it', async () => {
    const { status, screen } = await workspace(files).terminal('mldsa pubkey key.pem --format der');
    expect([status, screen]).toEqual([2, expect.stringContaining('is binary')]);
  });

  test('one bar covers the bytes of all the files', async () => {
    const half = Buffer.alloc(2 ** 21);
    const { terminal } = workspace({ ...files, a: half, b: half, 'clock.cjs': clock });
    const { screen } = await terminal(
      `export NODE_OPTIONS='--require ./clock.cjs'; mldsa sign -k key.pem a b
      mldsa sign -k key.pem --manifest SUMS a b; mldsa verify -k key.pem --manifest SUMS`,
    );
    expect(screen.match(/\w+(?= 75% \S+ 3\/4 MiB)/g)).toEqual(['Signing', 'Signing', 'Verifying']);
    expect(screen).toMatch(/\r +\rValid: 2 good/);
  });

  test('a long read shows a progress bar, and clears it', async () => {
    const { terminal, run } = workspace({
      ...files,
      data: Buffer.alloc(2 ** 23),
      'clock.cjs': clock,
    });
    const env = { NODE_OPTIONS: '--require ./clock.cjs' };
    const { screen } = await terminal(
      `export NODE_OPTIONS='${env.NODE_OPTIONS}'; mldsa sign -k key.pem data`,
    );
    expect(screen).toMatch(/\rSigning 50% \[#{12}\.{12}\] 4\/8 MiB[^]*\r +\rWrote/);
    expect(run('sign -k key.pem data', { env }).stderr).toMatch(/^Wrote.*\n$/);
  });
});
