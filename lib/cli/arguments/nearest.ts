/** How many letters must be added, dropped, changed or swapped with a neighbour. */
function distance(a: string, b: string): number {
  const rows = Array.from({ length: a.length + 1 }, (_, i) => [i]);
  for (let j = 1; j <= b.length; j++) rows[0]![j] = j;
  for (let i = 1; i <= a.length; i++) {
    for (let j = 1; j <= b.length; j++) {
      const isSwap = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      rows[i]![j] = Math.min(
        rows[i - 1]![j]! + 1,
        rows[i]![j - 1]! + 1,
        rows[i - 1]![j - 1]! + Number(a[i - 1] !== b[j - 1]),
        isSwap ? rows[i - 2]![j - 2]! + 1 : Infinity,
      );
    }
  }
  return rows[a.length]![b.length]!;
}

/** The name that `typed` is probably a slip for, or is a shorter or longer form of. */
export function nearest(typed: string, names: readonly string[]): string | undefined {
  const word = typed.toLowerCase().replace(/^-+/, '').slice(0, 40);
  const editsTo = (name: string): number => distance(word, name.toLowerCase());
  const sorted = names.toSorted((a, b) => editsTo(a) - editsTo(b));
  const isRelated = (name: string): boolean =>
    word.length > 2 && (name.toLowerCase().includes(word) || word.includes(name.toLowerCase()));
  return (
    sorted.find((name) => editsTo(name) <= Math.min(word.length / 3, 2)) ?? sorted.find(isRelated)
  );
}
