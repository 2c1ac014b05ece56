// Streams and batches are loaded on first use, which keeps the package quick to load.
let loaded: typeof import('./index') | undefined;

export function asyncOperations(): typeof import('./index') {
  return (loaded ??= require('./index') as typeof import('./index'));
}
