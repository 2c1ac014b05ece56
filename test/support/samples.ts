import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { root } from './resources';

/** The fenced code blocks of a document. `note` is the text of a comment just before the block. */
export function samplesOf(doc) {
  const text = readFileSync(resolve(root, doc), 'utf8');
  const blocks = text.matchAll(/^(?:<!-- (.*) -->\n+)?```(\w*)\n([^]*?)^```$/gm);
  return [...blocks].map(({ 1: note, 2: language, 3: code, index }) => ({
    language,
    code,
    note,
    line: text.slice(0, index).split('\n').length,
  }));
}
