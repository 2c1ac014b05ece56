// FIPS 204's internal interface, which adds no domain separation.
import { openAddon } from './addon/native';

export { signInternal, verifyInternal } from './keys/internal';

openAddon();
