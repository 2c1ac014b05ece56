// `import 'mldsa/register'` gives the global Web Crypto this package's ML-DSA.
import { install } from './webcrypto';

install();
