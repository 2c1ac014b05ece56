// `mldsa/register` where no addon can load: the runtime's Web Crypto stays as it is.
import { install } from './webcrypto';

install();
