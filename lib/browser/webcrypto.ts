// `mldsa/webcrypto` where no addon can load: the runtime's own Web Crypto.
export const { crypto } = globalThis;
/** Undefined on a page that is not served securely. */
export const subtle = crypto?.subtle;

export function install(): void {}

export function toCryptoKey(): Promise<never> {
  const reason = "mldsa's toCryptoKey needs Node; in a browser or an edge runtime, use importKey";
  return Promise.reject(new Error(reason));
}
