/** What a binary says of itself, in terms that all three formats share. */
export interface Description {
  /** Each with the library that it comes from, if the format records one. */
  readonly imports: readonly { name: string; library?: string }[];
  readonly exports: readonly string[];
  /** What breaks a rule of the format's own. */
  readonly problems: readonly string[];
}

/** The first group of each match. */
export const captures = (text: string, pattern: RegExp): string[] =>
  [...text.matchAll(pattern)].map((match) => match[1]!);

/** The messages of the rules that do not hold. */
export const broken = (rules: readonly [holds: boolean, message: string][]): string[] =>
  rules.flatMap(([holds, message]) => (holds ? [] : [message]));
