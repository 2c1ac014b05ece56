// What is loaded on first use. Each file that the main entry requires adds 3% to its time to load.
function once<Module>(load: () => Module): () => Module {
  let loaded: Module | undefined;
  return () => (loaded ??= load());
}

export const asyncCalls = once((): typeof import('../async/single') => require('../async/single'));
export const batches = once((): typeof import('../async/batch') => require('../async/batch'));
export const formats = once((): typeof import('../formats') => require('../formats/index'));
export const hashes = once((): typeof import('../common/hashes') => require('../common/hashes'));
