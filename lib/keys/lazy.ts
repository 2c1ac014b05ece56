// The queue and the parsers are loaded on first use, which keeps the package quick to load.
let loaded: typeof import('../async') | undefined;

export function asyncOperations(): typeof import('../async') {
  return (loaded ??= require('../async/index') as typeof import('../async'));
}

export function formats(): typeof import('../formats') {
  return require('../formats/index') as typeof import('../formats');
}
