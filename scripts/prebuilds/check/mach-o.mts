import { readFileSync } from 'node:fs';
import { run } from '../../tools.mts';
import { sha256 } from '../stamp.mts';
import type { Target } from '../targets.mts';
import { broken, captures, type Description } from './description.mts';

/**
 * macOS on arm64 kills a process that maps a page whose hash is not in the file's signature. The
 * signature is a list of blobs, big-endian, of which the first is the code directory.
 */
function isSignatureValid(file: Buffer, signature: number): boolean {
  const directory = file.subarray(signature + file.readUInt32BE(signature + 16));
  if (directory.readUInt32BE(0) !== 0xfade0c02) return false;
  const hashes = directory.subarray(directory.readUInt32BE(16));
  const pageCount = directory.readUInt32BE(28);
  const code = file.subarray(0, directory.readUInt32BE(32));
  const pageSize = 2 ** directory.readUInt8(39);
  if (code.length !== signature || pageCount !== Math.ceil(code.length / pageSize)) return false;
  return Array.from({ length: pageCount }).every(
    (_, i) =>
      sha256(code.subarray(i * pageSize, (i + 1) * pageSize)) ===
      hashes.toString('hex', 32 * i, 32 * (i + 1)),
  );
}

export async function describeMachO(_target: Target, binary: string): Promise<Description> {
  const dump = (...options: string[]): Promise<string> =>
    run(['llvm-objdump-19', '--macho', ...options, binary]);
  const headers = await dump('--private-headers');
  const bindings = await dump('--bind', '--lazy-bind');
  const libraries = captures(headers, /^ +name (\S+) \(offset/gm).join(', ');
  const signature = /LC_CODE_SIGNATURE\s+cmdsize \d+\s+dataoff (\d+)/.exec(headers)?.[1];
  return {
    imports: [...bindings.matchAll(/^__DATA.* (\S+) +_(\S+)$/gm)].map(([, library, name]) => ({
      name: name!,
      library: library === 'flat-namespace' ? undefined : library,
    })),
    exports: captures(await dump('--exports-trie'), /^0x\w+ +_(\S+)/gm),
    problems: broken([
      [/ BUNDLE /.test(headers), 'is not a bundle'],
      [/minos 11\.0$/m.test(headers), 'is not for macOS 11.0'],
      [libraries === '/usr/lib/libSystem.B.dylib', `needs ${libraries}, not libSystem alone`],
      [/weak_bind_size 0$/m.test(headers), 'has weak symbols, which other libraries can replace'],
      [
        signature !== undefined && isSignatureValid(readFileSync(binary), Number(signature)),
        'has no valid ad hoc signature',
      ],
    ]),
  };
}
