/** Adds up the wall time of each phase of a run. */
export class Stopwatch {
  readonly #milliseconds = new Map<string, number>();
  #last = 0;

  start(): void {
    this.#last = performance.now();
  }

  /** Gives a phase the time since the last call. */
  charge(phase: string): void {
    const now = performance.now();
    this.#milliseconds.set(phase, (this.#milliseconds.get(phase) ?? 0) + now - this.#last);
    this.#last = now;
  }

  clear(): void {
    this.#milliseconds.clear();
  }

  seconds(): Record<string, number> {
    return Object.fromEntries(this.#milliseconds.entries().map(([phase, time]) => [phase, time / 1000]));
  }
}
