import { clearStatus, isQuiet, showStatus } from './console';

const DELAY_MS = 300;
const INTERVAL_MS = 100;
const BAR_WIDTH = 24;
const MIB = 2 ** 20;

/** One line on standard error, if that is a terminal and the work lasts long enough to need it. */
export class Progress {
  readonly #label: string;
  readonly #total: number | undefined;
  readonly #start = performance.now();
  #nextDraw = process.stderr.isTTY && !isQuiet() ? this.#start + DELAY_MS : Infinity;
  #done = 0;

  constructor(label: string, total: number | undefined) {
    this.#label = label;
    this.#total = total;
  }

  advance(bytes: number): void {
    this.#done += bytes;
    const now = performance.now();
    if (now < this.#nextDraw) return;
    this.#nextDraw = now + INTERVAL_MS;
    const speed = Math.round(this.#done / MIB / ((now - this.#start) / 1000));
    showStatus(`${this.#label} ${this.#amount()}  ${speed} MiB/s`);
  }

  end(): void {
    this.#nextDraw = Infinity;
    clearStatus();
  }

  #amount(): string {
    const done = Math.floor(this.#done / MIB);
    if (!this.#total) return `${done} MiB`;
    const share = Math.min(this.#done / this.#total, 1);
    const bar = '#'.repeat(Math.floor(share * BAR_WIDTH)).padEnd(BAR_WIDTH, '.');
    return `${Math.floor(share * 100)}% [${bar}] ${done}/${Math.floor(this.#total / MIB)} MiB`;
  }
}
