// Fetches the pinned public suites into vectors/public, or into the folder in MLDSA_VECTORS.
// With --mirror URL it takes them from a server that has the same layout as that folder.
import { parseArgs } from 'node:util';
import { publicFolder, readPins } from '../dist/conformance/index.js';
import { fetchPin } from './download.mts';

try {
  const { mirror } = parseArgs({ options: { mirror: { type: 'string' } } }).values;
  const folder = publicFolder();
  const pins = readPins();
  let fetched = 0;
  for (const pin of pins) {
    const url = mirror === undefined ? pin.url : `${mirror.replace(/\/$/, '')}/${pin.path}`;
    if (!(await fetchPin({ ...pin, url }, folder))) continue;
    fetched++;
    console.log(`fetched ${pin.path}`);
  }
  console.log(`${pins.length} files in ${folder} match their pins; ${fetched} were fetched`);
} catch (error) {
  console.error(`vectors:fetch: ${(error as Error).message}`);
  process.exitCode = 1;
}
