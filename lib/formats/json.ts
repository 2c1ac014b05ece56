// The JSON text of a JWK, on text that `toAscii` has reduced.
import { latin1 } from './codec';
import { malformed } from './refusals';
import type { Scratch } from './scratch';
import {
  BACKSLASH,
  COLON,
  QUOTE,
  SPACE,
  find,
  isEscapedSpace,
  skipSpaces,
  unescapeText,
} from './text';

/** The `priv` values that were cut out of JSON text, by the placeholder left in their place. */
export type Lifted = ReadonlyMap<string, Uint8Array>;

const MAX_DEPTH = 24;
const MAX_QUOTINGS = 3;
const OPEN = 0x7b;
const CLOSE = 0x7d;
const PRIV = '"priv"';

/** Cuts out each `priv`: `JSON.parse` would scan it with a table, into a string beyond wiping. */
function liftSeeds(text: Uint8Array): { json: string; lifted: Lifted } {
  const lifted = new Map<string, Uint8Array>();
  let json = '';
  let copied = 0;
  for (let at = find(text, PRIV); at >= 0; at = find(text, PRIV, Math.max(at + 1, copied))) {
    const colon = skipSpaces(text, at + PRIV.length);
    const start = skipSpaces(text, colon + 1) + 1;
    if (text[colon] !== COLON || text[start - 1] !== QUOTE) continue;
    const end = find(text, '"', start);
    if (end < 0) break;
    // A value with escapes needs the real parser.
    if (find(text.subarray(start, end), '\\') >= 0) continue;
    const placeholder = `#${lifted.size}`;
    lifted.set(placeholder, text.subarray(start, end));
    json += latin1(text.subarray(copied, start)) + placeholder;
    copied = end;
  }
  return { json: json + latin1(text.subarray(copied)), lifted };
}

/** Blanks literal \n and no-break spaces between tokens, and refuses deep or repeated objects. */
function prepare(text: Uint8Array): void {
  let depth = 0;
  let inString = false;
  for (let i = 0; i < text.length; i++) {
    const char = text[i];
    if (char === QUOTE) {
      inString = !inString;
    } else if (inString) {
      if (char === BACKSLASH) i++;
    } else if (char! > 0x7f) {
      text[i] = SPACE;
    } else if (char === BACKSLASH) {
      text.fill(SPACE, i, isEscapedSpace(text, i + 1) ? i + 2 : i + 1);
    } else if (char === OPEN && depth === 0 && i > 0) {
      throw malformed('the input holds two or more JSON objects; keep only the key you mean');
    } else if (char === CLOSE || char === 0x5d) {
      depth--;
    } else if ((char === OPEN || char === 0x5b) && ++depth > MAX_DEPTH) {
      throw malformed(`the JSON is nested more than ${MAX_DEPTH} levels deep`);
    }
  }
}

/** Parses what lies between the outermost braces. Text around them is ignored, as around PEM. */
export function parseJson(ascii: Uint8Array, scratch: Scratch): { value: object; lifted: Lifted } {
  let text = scratch.copy(ascii.subarray(ascii.indexOf(OPEN), ascii.lastIndexOf(CLOSE) + 1));
  // The first quote is escaped only in JSON that was itself put in a string.
  for (let i = 0; i < MAX_QUOTINGS && text[find(text, '"') - 1] === BACKSLASH; i++) {
    text = unescapeText(text, scratch, 'one');
  }
  prepare(text);
  const { json, lifted } = liftSeeds(text);
  const decoded = json.replace(/[\x80-\xff]+/g, (run) => Buffer.from(run, 'latin1').toString());
  try {
    return { value: JSON.parse(decoded) as object, lifted };
  } catch {
    // The parser's own message quotes the text.
    throw malformed('this starts like a JWK, but is not valid JSON');
  }
}
