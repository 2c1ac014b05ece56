// Stands for bun-binaries.ts in every bundler but Bun's.
export const requireBinary = (): unknown => undefined;
