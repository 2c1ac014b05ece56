import { run } from '../../tools.mts';
import { GLIBC_CEILING, type Target } from '../targets.mts';
import { broken, captures, type Description } from './description.mts';

const isNewer = (a: string, b: string): boolean => a.localeCompare(b, 'en', { numeric: true }) > 0;

export async function describeElf(target: Target, binary: string): Promise<Description> {
  const headers = await run([
    'llvm-readelf-19',
    '--file-header',
    '--segments',
    '--dynamic',
    '--version-info',
    binary,
  ]);
  const symbols = await run(['llvm-nm-19', '--dynamic', binary]);
  const needed = captures(headers, /\(NEEDED\).*\[(.+)\]/g).join(', ');
  const libc = target.libc === 'musl' ? 'libc.so' : 'libc.so.6';
  const isAllowed = (version: string): boolean =>
    target.libc === 'glibc' &&
    /^GLIBC_[\d.]+$/.test(version) &&
    !isNewer(version, `GLIBC_${GLIBC_CEILING}`);
  const tooNew = captures(headers, /Name: (\S+)\s+Flags/g).filter((version) => !isAllowed(version));
  return {
    imports: captures(symbols, /^ +\w ([^@\n]+)/gm).map((name) => ({ name })),
    exports: captures(symbols, /^[\da-f]+ \w ([^@\n]+)/gm),
    problems: broken([
      [/Type:\s+DYN/.test(headers), 'is not a shared object'],
      [needed === libc, `needs ${needed || 'nothing'}, not ${libc} alone`],
      [
        tooNew.length === 0,
        `needs ${tooNew.join(', ')}, above the ceiling of glibc ${GLIBC_CEILING}`,
      ],
      [/GNU_STACK.* RW /.test(headers), 'asks for an executable stack'],
      [/GNU_RELRO/.test(headers) && /BIND_NOW/.test(headers), 'leaves its import table writable'],
      [!/TEXTREL|\(R(UN)?PATH\)/.test(headers), 'has text relocations or a library path'],
    ]),
  };
}
