// The queue and the parsers are loaded on first use, which keeps the package quick to load.
let loaded: typeof import('../async/single') | undefined;

export function asyncCalls(): typeof import('../async/single') {
  return (loaded ??= require('../async/single') as typeof import('../async/single'));
}

export function batches(): typeof import('../async/batch') {
  return require('../async/batch') as typeof import('../async/batch');
}

export function formats(): typeof import('../formats') {
  return require('../formats/index') as typeof import('../formats');
}
