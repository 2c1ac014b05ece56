import { join } from 'node:path';
import { debianArm64Root } from './debian-arm64.mts';
import type { Arch } from './targets.mts';

/** musl's one file, which is both its library and its dynamic loader. */
export function muslLibc(arch: Arch): string {
  return arch === 'x64'
    ? '/lib/x86_64-linux-musl/libc.so'
    : join(debianArm64Root(['musl']), 'lib/aarch64-linux-musl/libc.so');
}
