/** Gives each of `count` readers every chunk of a source that is read once. They move in step. */
export function fanOut<Chunk>(source: AsyncIterable<Chunk>, count: number): AsyncIterable<Chunk>[] {
  if (count === 1) return [source];
  const iterator = source[Symbol.asyncIterator]();
  const asking: ((next: Promise<IteratorResult<Chunk>>) => void)[] = [];
  let readers = count;

  function advance(): void {
    if (asking.length === 0 || asking.length < readers) return;
    const next = iterator.next();
    for (const answer of asking.splice(0)) answer(next);
  }

  async function* read(): AsyncGenerator<Chunk> {
    try {
      for (;;) {
        const { done, value } = await new Promise<IteratorResult<Chunk>>((answer) => {
          asking.push(answer);
          advance();
        });
        if (done) return;
        yield value;
      }
    } finally {
      if (--readers === 0) await iterator.return?.();
      advance();
    }
  }
  return Array.from({ length: count }, read);
}
