// What the key classes call, through `lazy.ts`.
export { exportPkcs8, exportPrivateJwk, exportPublicKey } from './export';
export { importPrivateKey, importPublicKey } from './import';
export { thumbprint } from './jwk';
