// forge.config.mjs
import { options } from './packager-options.mjs';

export default { packagerConfig: options };
