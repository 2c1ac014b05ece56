// The parsers are loaded on first use, which keeps the package quick to load.
export function formats(): typeof import('./index') {
  return require('./index') as typeof import('./index');
}
