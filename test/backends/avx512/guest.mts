// Runs commands on an emulated Ice Lake CPU: Debian's Linux kernel under Bochs, with no network.
// Debian packages: bochs bochs-term bochsbios vgabios busybox-static isolinux syslinux-common xorriso cpio.
import { execFileSync, spawnSync } from 'node:child_process';
import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import {
  type Command,
  type Environment,
  freshFolder,
  type Outcome,
  ROOT,
} from '../../../scripts/tools.mts';

export interface Step {
  readonly command: Command;
  readonly env?: Environment;
}

const KERNEL = join(ROOT, 'out/guest-kernel');
const BOCHS_MINUTES = 60;

function shell(script: string, cwd: string): string {
  return execFileSync('sh', ['-ec', script], { cwd, encoding: 'utf8', stdio: 'pipe' });
}

function fetchKernel(): void {
  if (existsSync(KERNEL)) return;
  const folder = freshFolder(`guest kernel ${process.pid}`);
  const name = shell('apt-cache depends linux-image-cloud-amd64', folder).match(
    /Depends: (\S+)/,
  )?.[1];
  shell(`apt-get -qq download ${name}; dpkg-deb --fsys-tarfile *.deb | tar x ./boot`, folder);
  const image = readdirSync(join(folder, 'boot')).find((file) => file.startsWith('vmlinuz'));
  renameSync(join(folder, 'boot', image as string), KERNEL);
}

/** Files keep their paths in the guest, so a command reads the same there as here. */
function install(root: string, path: string): void {
  const libraries = statSync(path).isFile()
    ? spawnSync('ldd', [path], { encoding: 'utf8' }).stdout.match(/\/\S+(?= \()/g)
    : null;
  for (const file of [path, ...(libraries ?? [])])
    cpSync(file, join(root, file), { recursive: true, dereference: true });
}

function initScript(steps: readonly Step[]): string {
  const lines = steps.map(({ command, env = {} }) => {
    const words = [...Object.entries(env).map(([name, value]) => `${name}=${value}`), ...command];
    const quoted = words.map((word) => `'${word.replaceAll("'", `'\\''`)}'`).join(' ');
    return `echo '@start'; busybox env ${quoted} 2>&1; echo "@exit $?"`;
  });
  return [
    '#!/bin/busybox sh',
    'busybox mkdir -p /proc /dev /tmp; busybox mount -t proc proc /proc; busybox mount -t devtmpfs dev /dev',
    `cd '${ROOT}'`,
    ...lines,
    'busybox sleep 1; busybox poweroff -f\n',
  ].join('\n');
}

// Bochs 2.7 misreports the size of the compacted XSAVE area, and Linux would then turn AVX off.
const KERNEL_OPTIONS =
  'console=ttyS0,115200 quiet mitigations=off nokaslr cryptomgr.notests clearcpuid=xsaves,xsavec,pku,fsrm';

// Nobody reads the display, so steady output would block Bochs: hence no status line, and below a
// terminal type whose cursor cannot blink.
const BOCHS_CONFIG = `
cpu: model=corei7_icelake_u, ips=200000000
memory: guest=2000, host=2000
display_library: term, options="hideIPS"
ata0-master: type=cdrom, path=boot.iso, status=inserted
boot: cdrom
com1: enabled=1, mode=file, dev=serial.log
speaker: enabled=0
sound: driver=dummy
clock: sync=none
log: /dev/null
panic: action=fatal
`;

/** Boots once and runs the steps in order. `files` are the absolute paths of all that they need. */
export function runInGuest(files: readonly string[], steps: readonly Step[]): Outcome[] {
  fetchKernel();
  const folder = freshFolder(`guest ${process.pid}`);
  const [root, disc] = [join(folder, 'root'), join(folder, 'disc')];
  for (const path of [join(root, ROOT), disc]) mkdirSync(path, { recursive: true });
  for (const file of ['/bin/busybox', ...files]) install(root, file);
  writeFileSync(join(root, 'init'), initScript(steps), { mode: 0o755 });
  shell('find . | cpio --quiet -o -H newc > ../disc/initrd', root);

  writeFileSync(join(disc, 'isolinux.cfg'), `default /kernel initrd=/initrd ${KERNEL_OPTIONS}\n`);
  cpSync(KERNEL, join(disc, 'kernel'));
  shell('cp /usr/lib/ISOLINUX/isolinux.bin /usr/lib/syslinux/modules/bios/ldlinux.c32 .', disc);
  shell(
    'xorriso -as mkisofs -quiet -o boot.iso -b isolinux.bin -no-emul-boot -boot-load-size 4 -boot-info-table disc',
    folder,
  );

  writeFileSync(join(folder, 'bochsrc'), BOCHS_CONFIG);
  writeFileSync(join(folder, 'debugger'), 'continue\nquit\n');
  // Bochs ends with a failure even when the guest powers off, so only the serial log tells.
  spawnSync('bochs', ['-q', '-f', 'bochsrc', '-rc', 'debugger'], {
    cwd: folder,
    env: { ...process.env, TERM: 'vt100' },
    stdio: 'ignore',
    timeout: BOCHS_MINUTES * 60_000,
    killSignal: 'SIGKILL',
  });
  const log = readFileSync(join(folder, 'serial.log'), 'utf8').replaceAll('\r', '');
  const outcomes = [...log.matchAll(/@start\n([^]*?)@exit (\d+)/g)].map(
    ([, output = '', status]) => ({ ok: status === '0', output }),
  );
  if (outcomes.length !== steps.length) throw new Error(`the guest stopped early\n${log}`);
  rmSync(folder, { recursive: true });
  return outcomes;
}
