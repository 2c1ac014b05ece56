// Composite ML-DSA: ML-DSA paired with a classical signature, which holds while either half does.
import { openAddon } from './addon/native';

export type { CompositeAlgorithm } from './common/composite-algorithms';
export { type CompositeExportOptions, CompositePrivateKey } from './composite/private-key';
export { type CompositeKeyFormat, CompositePublicKey } from './composite/public-key';

openAddon();
