// Arithmetic modulo q, and the C text of tables.
export const Q = 8380417n;
const ZETA = 1753n;

/** The form that native/backends/tables.h calls mldsa_factor. */
export interface Factor {
  value: bigint;
  quotient: bigint;
}

export function range(length: number): number[] {
  return Array.from({ length }, (_, index) => index);
}

export function toFactor(residue: bigint): Factor {
  const reduced = residue % Q;
  const quotient = ((reduced << 33n) + Q) / (2n * Q);
  return 2n * reduced < Q
    ? { value: reduced, quotient }
    : { value: reduced - Q, quotient: quotient - (1n << 32n) };
}

/** FIPS 204, appendix B. */
export function zeta(index: number): bigint {
  const reversed = range(8).reduce((sum, bit) => 2 * sum + ((index >> bit) & 1), 0);
  return ZETA ** BigInt(reversed) % Q;
}

export function braces(items: readonly (string | bigint | number)[]): string {
  return `{${items.join(', ')}}`;
}

/** A definition with `perLine` items on each line. */
export function table(declaration: string, items: readonly string[], perLine: number): string {
  const lines = range(Math.ceil(items.length / perLine)).map(
    (line) => `    ${items.slice(line * perLine, (line + 1) * perLine).join(', ')},\n`,
  );
  return `const ${declaration} = {\n${lines.join('')}};\n`;
}
