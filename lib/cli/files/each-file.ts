// Runs a command on each of its files. With one file the output is that file's alone.
import { Scratch } from '../../formats/scratch';
import { printJson, reportFailure } from '../terminal/console';
import { FAILED, INVALID, describeFailure } from '../failure';
import type { Arguments } from '../arguments/options';
import { MANY_AT_ONCE, inOrder } from './in-order';

/** What `--json` shows for a file. */
type Result = object & { readonly valid?: boolean; readonly error?: unknown };

export class Files {
  readonly #args: Arguments;
  readonly #paths: readonly string[];
  readonly #results: Result[] = [];
  readonly isMany: boolean;

  /** `check` refuses a file before any key is opened. Of several files, the others still run. */
  constructor(
    args: Arguments,
    paths: readonly string[],
    check: (path: string) => unknown = () => {},
    isMany = paths.length > 1,
  ) {
    this.#args = args;
    this.#paths = paths;
    this.isMany = isMany;
    for (const [index, path] of paths.entries()) {
      try {
        check(path);
      } catch (error) {
        this.#fail(index, error);
      }
    }
  }

  get allFailed(): boolean {
    return this.#paths.every((_, index) => this.#results[index]?.error !== undefined);
  }

  #fail(index: number, error: unknown): void {
    const failure = describeFailure(error);
    if (!this.isMany || failure.code === 'Cancelled' || failure.code === 'EPIPE') throw error;
    reportFailure(error);
    this.#results[index] = { error: failure };
  }

  /** One file at a time. */
  run(work: (path: string, scratch: Scratch) => Promise<object>): Promise<void> {
    return this.runTogether(false, async (path, scratch) => () => work(path, scratch));
  }

  /**
   * `start` does the silent part of a file's work, and gives the rest, which is done in order. Pipes
   * are not read `atOnce`: one writer may fill them in turn. Each file has a `scratch` of its own.
   */
  runTogether(
    atOnce: boolean,
    start: (path: string, scratch: Scratch) => Promise<() => Promise<object>>,
  ): Promise<void> {
    const remaining = [...this.#paths.keys()].filter((index) => !this.#results[index]);
    return inOrder(
      remaining.map((index) => ({ index, scratch: new Scratch() })),
      atOnce ? MANY_AT_ONCE : 1,
      ({ index, scratch }) => start(this.#paths[index]!, scratch),
      async ({ index, scratch }, started) => {
        try {
          const finish = await started;
          this.#results[index] = await finish();
        } catch (error) {
          this.#fail(index, error);
        } finally {
          scratch.wipe();
        }
      },
    );
  }

  get status(): number {
    if (this.#results.some(({ valid }) => valid === false)) return INVALID;
    return this.#results.some(({ error }) => error !== undefined) ? FAILED : 0;
  }

  /** Resolves to the exit status. `summary` heads the JSON of several files. */
  async finish(summary: object = {}): Promise<number> {
    if (this.#args.has('json')) {
      const files = this.#results.map((result, index) => ({ file: this.#paths[index], ...result }));
      await printJson(this.isMany ? { ...summary, files } : this.#results[0]!);
    }
    return this.status;
  }
}
