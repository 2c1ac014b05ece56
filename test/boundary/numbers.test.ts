// Statuses, forms and parameter sets cross from TypeScript to C as numbers. Each must be the number
// that C's enumeration gives to the same name.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PrivateKey } from 'mldsa';
import { LegacyPrivateKey } from 'mldsa/legacy';
import { expect, test, vi } from 'vitest';
import { root } from '../support/resources';
import { seed } from './support';
import { addon, Form, Status } from '../../lib/addon/native';
import { hashOfForm, toHashForm } from '../../lib/common/hashes';

/** The members of an enumeration in order, without their prefix. */
function membersOf(header, type, prefix) {
  const source = readFileSync(join(root, 'native/core', header), 'utf8').replaceAll(/\/\/.*/g, '');
  const [, body] = new RegExp(`typedef enum \\{([^}]*)\\} ${type};`).exec(source);
  expect(body, 'members are numbered by position').not.toContain('=');
  const members = body.match(/\w+/g).filter((name) => !name.endsWith('_COUNT'));
  return members.map((name) => name.slice(prefix.length));
}

const numbered = (names) => Object.fromEntries(names.map((name, number) => [name, number]));
const inCapitals = (numbers) =>
  Object.fromEntries(
    Object.entries(numbers).map(([name, n]) => [name.replaceAll(/[A-Z]/g, '_$&').toUpperCase(), n]),
  );

test('statuses', () => {
  expect(inCapitals(Status)).toEqual(numbered(membersOf('mldsa.h', 'mldsa_status', 'MLDSA_')));
});

test('forms', () => {
  const forms = inCapitals(Form);
  for (let form = Form.pure + 1; form < Form.internal; form++) {
    const { name } = hashOfForm(form);
    forms[name.replaceAll(/\W/g, '_')] = toHashForm(name);
  }
  expect(forms).toEqual(numbered(membersOf('mldsa.h', 'mldsa_form', 'MLDSA_FORM_')));
});

test('parameter sets', () => {
  const generateKey = vi.spyOn(addon, 'generateKey');
  const members = membersOf('params.h', 'mldsa_set', 'MLDSA_');
  for (const member of members) {
    const name = member
      .replace(/^\d\d/, 'ML-DSA-$&')
      .replace('_IPD', '-ipd')
      .replace(/DILITHIUM(\d)_R3(\d)/, 'Dilithium$1-r3.$2');
    (member.includes('_') ? LegacyPrivateKey : PrivateKey).fromSeed(name, seed);
  }
  expect(generateKey.mock.calls.map(([set]) => set)).toEqual([...members.keys()]);
  expect(members).toHaveLength(12);
});
