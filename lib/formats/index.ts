// What the key classes call, through `keys/lazy.ts`.
export { encodeCose } from './cose';
export { exportPkcs8, exportSpki, exportWithSeed, writePkcs8 } from './export';
export { LEGACY } from './families';
export { importPrivateKey, importPublicKey } from './import';
export { encodeJwk, thumbprint } from './jwk';
