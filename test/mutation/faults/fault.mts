// A fault is a change to source text, so the code that it is planted in has no hooks for it.

export type Edit = [file: string, find: string, replacement: string];

export interface Fault {
  name: string;
  description: string;
  edits: Edit[];
}

/** Makes faults of one edit each in `file`. */
export const faultsIn =
  (file: string) =>
  (name: string, description: string, find: string, replacement: string): Fault => ({
    name,
    description,
    edits: [[file, find, replacement]],
  });

/** Applies the edits meant for `file`. Each must match in one place, whatever the line breaks. */
export function plant({ name, edits }: Fault, file: string, source: string): string {
  return edits.reduce((text, [target, find, replacement]) => {
    if (target !== file) return text;
    const words = find.split(' ').map((word) => word.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&'));
    const pattern = new RegExp(words.join('\\s+'), 'g');
    const matches = text.match(pattern)?.length ?? 0;
    if (matches !== 1) throw new Error(`${name}: "${find}" occurs ${matches} times in ${file}`);
    return text.replace(pattern, replacement);
  }, source);
}
