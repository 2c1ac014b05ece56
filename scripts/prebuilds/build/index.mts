import { join } from 'node:path';
import { type Arch, type Target, TARGETS } from '../targets.mts';
import { buildWithPrebuildify, relinkForMusl } from './elf.mts';
import { buildMachO } from './mach-o.mts';
import { buildPe } from './pe.mts';

/** Gives a function that builds a target under `workspace` and resolves to the binary's path. */
export function builderIn(workspace: string): (target: Target) => Promise<string> {
  const folderOf = ({ platform, arch }: Target): string => join(workspace, `${platform}-${arch}`);

  const glibcBuilds: Partial<Record<Arch, Promise<string>>> = {};
  function buildGlibc(arch: Arch): Promise<string> {
    const target = TARGETS.find((other) => other.arch === arch && other.libc === 'glibc')!;
    return (glibcBuilds[arch] ??= buildWithPrebuildify(target, folderOf(target)));
  }

  return async (target) => {
    switch (target.builder) {
      case 'prebuildify':
        return buildGlibc(target.arch);
      case 'relink':
        await buildGlibc(target.arch);
        return relinkForMusl(target, folderOf(target));
      case 'mach-o':
        return buildMachO(target, folderOf(target));
      case 'pe':
        return buildPe(target, folderOf(target));
    }
  };
}
