// On a pseudo-terminal, through util-linux's `script`.
import { PrivateKey } from 'mldsa';
import { describe, expect, test } from 'vitest';
import { encrypt, key, pem } from '../formats/support';
import { workspace } from './support';

const files = {
  'key.pem': key.export('pem'),
  'locked.pem': pem('ENCRYPTED PRIVATE KEY', encrypt(key.export('der'), 'sésame')),
};

describe.runIf(process.platform === 'linux')('on a terminal', () => {
  test('a new passphrase is asked for twice, can be edited, and is not shown', async () => {
    const { terminal, read } = workspace();
    const { status, screen } = await terminal('mldsa keygen --encrypt -o a.pem', [
      ['New passphrase: ', 'oops\x15sésé\x7fame\r'],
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

  test('binary is not written to it', async () => {
    const { status, screen } = await workspace(files).terminal('mldsa pubkey key.pem --format der');
    expect([status, screen]).toEqual([2, expect.stringContaining('is binary')]);
  });

  test('a long read shows a progress bar, and clears it', async () => {
    // A clock that runs fast makes a small file a long read.
    const clock = 'let now = 0; performance.now = () => (now += 200);';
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
