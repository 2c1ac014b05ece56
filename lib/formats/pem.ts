// RFC 7468's armour, on text that `toAscii` has reduced.
import { encodeBase64, latin1 } from './codec';
import { malformed } from './refusals';
import type { Scratch } from './scratch';
import { PEM_BEGIN, SPACE, decodeSpacedBase64, find, hasAt } from './text';

const PEM_END = '-----END';
const DASHES = '-----';
const MAX_LABEL = 256;
const LINE_WIDTH = 64;

export interface PemBlock {
  /** In upper case. */
  readonly label: string;
  /** For errors. A label that may be a run of base64 is not shown. */
  readonly shown: string;
  readonly body: Uint8Array;
}

/** The label that starts at `from`, and where its line ends. RFC 7468 allows nearly anything. */
function readLabel(
  text: Uint8Array,
  from: number,
): { label: string; shown: string; end: number } | undefined {
  const length = find(text.subarray(from, from + MAX_LABEL + DASHES.length), DASHES);
  if (length < 0 || text[from] !== SPACE) return undefined;
  const words = latin1(text.subarray(from, from + length))
    .trim()
    .replace(/ +/g, ' ');
  const isPlain = words.length <= 48 && /^(?: [A-Z0-9#._-]{1,16})+$/.test(` ${words}`);
  const shown = isPlain ? `"${words}"` : '"..."';
  return { label: words.toUpperCase(), shown, end: from + length + DASHES.length };
}

/** Every block in `text`. What lies between blocks is ignored. */
export function findPemBlocks(text: Uint8Array): PemBlock[] {
  const blocks: PemBlock[] = [];
  for (let at = find(text, PEM_BEGIN); at >= 0; at = find(text, PEM_BEGIN, at)) {
    at += PEM_BEGIN.length;
    const begin = readLabel(text, at);
    if (begin === undefined) continue;
    const { label, shown } = begin;
    const bodyEnd = find(text, DASHES, begin.end);
    const isClosed = bodyEnd >= 0 && hasAt(text, PEM_END, bodyEnd);
    const end = isClosed ? readLabel(text, bodyEnd + PEM_END.length) : undefined;
    if (end === undefined) {
      // Prose may mention a BEGIN line.
      if (!/KEY$|CERTIFICATE|SIGNATURE$/.test(label)) continue;
      throw malformed(`the PEM block ${shown} has no END line: it may have been cut off`);
    }
    if (end.label !== label) {
      throw malformed(`the PEM block begins as ${shown} but ends as ${end.shown}`);
    }
    blocks.push({ label, shown, body: text.subarray(begin.end, bodyEnd) });
    at = end.end;
  }
  if (blocks.length === 0 && (find(text, PEM_END) >= 0 || find(text, PEM_BEGIN) >= 0)) {
    throw malformed('the BEGIN line or the END line of the PEM block is missing or damaged');
  }
  return blocks;
}

export function decodePemBlock({ shown, body }: PemBlock, scratch: Scratch): Uint8Array {
  const bytes = decodeSpacedBase64(body, scratch);
  if (bytes !== undefined) return bytes;
  if (find(body, 'Proc-Type:') >= 0) {
    throw malformed(
      'this PEM block uses the old Proc-Type encryption; convert it with `openssl pkcs8 -topk8`',
    );
  }
  throw malformed(`the PEM block ${shown} is damaged: its content is not base64`);
}

export function encodePem(label: string, der: Uint8Array, scratch: Scratch): string {
  const digits = encodeBase64(der, 'standard', scratch);
  const lines = Math.ceil(digits.length / LINE_WIDTH);
  const body = scratch.alloc(digits.length + lines).fill(0x0a);
  for (let line = 0; line < lines; line++) {
    body.set(digits.subarray(line * LINE_WIDTH, (line + 1) * LINE_WIDTH), line * (LINE_WIDTH + 1));
  }
  return `${PEM_BEGIN} ${label}${DASHES}\n${latin1(body)}${PEM_END} ${label}${DASHES}\n`;
}
