// The shells of Windows leave wildcards to the program, as every shell does inside quotes.
import { lstatSync, readdirSync } from 'node:fs';
import { sep } from 'node:path';

export function hasWildcard(text: string): boolean {
  return /[*?]/.test(text);
}

export function isPresent(path: string): boolean {
  try {
    return lstatSync(path, { throwIfNoEntry: false }) !== undefined;
  } catch {
    return false;
  }
}

function toRegExp(part: string): RegExp {
  const literal = part.replace(/[$()+.[\\\]^{|}]/g, '\\$&');
  const pattern = literal.replaceAll('?', '.').replace(/\*+/g, '.*');
  // As in a shell, only a dot matches the one that hides a file.
  const start = part.startsWith('.') ? '^' : '^(?!\\.)';
  return new RegExp(`${start}${pattern}$`, sep === '/' ? 'su' : 'isu');
}

/** `folder` is empty or ends in a slash. */
function match(folder: string, [part, ...rest]: readonly string[]): string[] {
  const within = (name: string): string[] =>
    rest.length > 0 ? match(`${folder}${name}/`, rest) : [folder + name].filter(isPresent);
  if (!hasWildcard(part!)) return within(part!);
  if (!isPresent(`${folder}.`)) return [];
  const pattern = toRegExp(part!);
  const entries = readdirSync(`${folder}.`, { withFileTypes: true }).filter(({ name }) =>
    pattern.test(name),
  );
  if (part !== '**' || rest.length === 0) return entries.flatMap(({ name }) => within(name));
  const deeper = entries.filter((entry) => entry.isDirectory());
  return [
    ...match(folder, rest),
    ...deeper.flatMap(({ name }) => match(`${folder}${name}/`, [part, ...rest])),
  ];
}

/** A file's own name is never a pattern, and a pattern that matches nothing stays as it is. */
export function expandWildcards(operand: string): string[] {
  if (!hasWildcard(operand) || isPresent(operand)) return [operand];
  const matches = match('', operand.split(sep === '/' ? '/' : /[\\/]/)).toSorted();
  // A file that is named - is not standard input.
  return matches.length > 0 ? matches.map((path) => (path === '-' ? './-' : path)) : [operand];
}
