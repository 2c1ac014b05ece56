// What the command and the conformance runner both say about files.

export function nameOf(path: string): string {
  return path === '-' ? 'standard input' : path;
}

export function codeOf(error: unknown): string | undefined {
  const code = (error as { code?: unknown } | undefined)?.code;
  return typeof code === 'string' ? code : undefined;
}
