// Bun's bundler takes along each binary that is required by a literal path, and within a `try` it
// lets the file be missing. Other bundlers refuse such a file, so "imports" in package.json shows
// this module to Bun alone.
/* oxlint-disable typescript/no-require-imports */

export function requireBinary(name: string): unknown {
  try {
    switch (name) {
      case 'prebuilds/darwin-arm64/mldsa.local.node':
        return require('../../prebuilds/darwin-arm64/mldsa.local.node');
      case 'prebuilds/darwin-arm64/mldsa.node':
        return require('../../prebuilds/darwin-arm64/mldsa.node');
      case 'prebuilds/darwin-x64/mldsa.local.node':
        return require('../../prebuilds/darwin-x64/mldsa.local.node');
      case 'prebuilds/darwin-x64/mldsa.node':
        return require('../../prebuilds/darwin-x64/mldsa.node');
      case 'prebuilds/linux-arm64/mldsa.glibc.local.node':
        return require('../../prebuilds/linux-arm64/mldsa.glibc.local.node');
      case 'prebuilds/linux-arm64/mldsa.glibc.node':
        return require('../../prebuilds/linux-arm64/mldsa.glibc.node');
      case 'prebuilds/linux-arm64/mldsa.musl.local.node':
        return require('../../prebuilds/linux-arm64/mldsa.musl.local.node');
      case 'prebuilds/linux-arm64/mldsa.musl.node':
        return require('../../prebuilds/linux-arm64/mldsa.musl.node');
      case 'prebuilds/linux-x64/mldsa.glibc.local.node':
        return require('../../prebuilds/linux-x64/mldsa.glibc.local.node');
      case 'prebuilds/linux-x64/mldsa.glibc.node':
        return require('../../prebuilds/linux-x64/mldsa.glibc.node');
      case 'prebuilds/linux-x64/mldsa.musl.local.node':
        return require('../../prebuilds/linux-x64/mldsa.musl.local.node');
      case 'prebuilds/linux-x64/mldsa.musl.node':
        return require('../../prebuilds/linux-x64/mldsa.musl.node');
      case 'prebuilds/win32-arm64/mldsa.local.node':
        return require('../../prebuilds/win32-arm64/mldsa.local.node');
      case 'prebuilds/win32-arm64/mldsa.node':
        return require('../../prebuilds/win32-arm64/mldsa.node');
      case 'prebuilds/win32-x64/mldsa.local.node':
        return require('../../prebuilds/win32-x64/mldsa.local.node');
      case 'prebuilds/win32-x64/mldsa.node':
        return require('../../prebuilds/win32-x64/mldsa.node');
    }
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ERR_DLOPEN_FAILED') throw error;
  }
  return undefined;
}
