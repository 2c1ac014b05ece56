// Runs a command on each of its files. With one file the output is that file's alone.
import { Scratch } from '../../formats/scratch';
import { printJson, reportFailure } from '../terminal/console';
import { FAILED, INVALID, describeFailure } from '../failure';
import type { Arguments } from '../arguments/options';

/** What `--json` shows for a file. */
type Result = Readonly<Record<string, unknown>>;

export class Files {
  readonly #args: Arguments;
  readonly #paths: readonly string[];
  readonly #results: Result[] = [];
  readonly isMany: boolean;

  /** `check` refuses a file before any key is opened. Of several files, the others still run. */
  constructor(args: Arguments, paths: readonly string[], check: (path: string) => void = () => {}) {
    this.#args = args;
    this.#paths = paths;
    this.isMany = paths.length > 1;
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

  /** Each file has a `scratch` of its own, so that memory does not grow with their number. */
  async run(work: (path: string, scratch: Scratch) => Promise<Result>): Promise<void> {
    for (const [index, path] of this.#paths.entries()) {
      const scratch = new Scratch();
      try {
        this.#results[index] ??= await work(path, scratch);
      } catch (error) {
        this.#fail(index, error);
      } finally {
        scratch.wipe();
      }
    }
  }

  get status(): number {
    if (this.#results.some(({ valid }) => valid === false)) return INVALID;
    return this.#results.some(({ error }) => error !== undefined) ? FAILED : 0;
  }

  /** Resolves to the exit status. `summary` heads the JSON of several files. */
  async finish(summary: Result = {}): Promise<number> {
    if (this.#args.has('json')) {
      const files = this.#results.map((result, index) => ({ file: this.#paths[index], ...result }));
      await printJson(this.isMany ? { ...summary, files } : this.#results[0]!);
    }
    return this.status;
  }
}
