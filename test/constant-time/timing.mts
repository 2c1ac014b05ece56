// The statistical timing test, on the core as the prebuilds compile it. It needs an idle machine,
// so CI does not run it. Arguments name the back ends; the default is all.
import { join } from 'node:path';
import { CLANG, CORE_FLAGS } from '../../scripts/prebuilds/flags.mts';
import { compile, CORE_SOURCES, freshFolder, main, run } from '../../scripts/tools.mts';

main(async () => {
  const folder = freshFolder('timing');
  const program = join(folder, 'timing');
  const objects = await compile([CLANG, ...CORE_FLAGS], CORE_SOURCES, folder);
  const sources = ['native/test/timing/timing.c', 'native/test/support.c'];
  await run([CLANG, '-O2', '-Inative', ...sources, ...objects, '-lm', '-o', program]);
  console.log(await run([program, ...process.argv.slice(2)]));
});
