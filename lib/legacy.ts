// The schemes before FIPS 204, for old keys and signatures.
import { openAddon } from './addon/native';

export type { LegacyAlgorithm } from './common/legacy-algorithms';
export { LegacyPrivateKey, LegacyPublicKey, type LegacySignOptions } from './keys/legacy';

openAddon();
