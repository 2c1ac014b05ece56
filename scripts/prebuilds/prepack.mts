// npm's prepack script. A tarball may lack binaries, but must not hold one made from other sources.
import { existsSync } from 'node:fs';
import { main } from '../tools.mts';
import { verifyStamp } from './stamp.mts';
import { binaryOf, TARGETS } from './targets.mts';

main(async () => {
  for (const target of TARGETS) if (existsSync(binaryOf(target))) verifyStamp(target);
});
