/**
 * Threads that share the passes. Workers run only the generated kernels on shared memory: users' functions are either
 * traced into those or called on the main thread, so closures work. Every block is computed alike by whoever takes it,
 * so results do not depend on the number of threads.
 */
import { type Pass, PASSES } from "./program.ts";

/** Blocks `from` up to `to` of the group with this module and table of regions. */
export interface Task {
  readonly module: number;
  readonly table: number;
  readonly from: number;
  readonly to: number;
}

/** What a thread needs. */
export interface Job {
  readonly memory: WebAssembly.Memory;
  readonly modules: readonly WebAssembly.Module[];
  readonly tasks: readonly Task[];
  /** The address of `CONTROL_BYTES` for the team's own use. */
  readonly control: number;
  readonly scratch: number;
}

/** Places in the control words. Each counter has a cache line of its own. */
const WORDS = { issued: 0, pass: 1, stop: 2, failed: 3, taken: 16, done: 32, message: 48 };
export const CONTROL_BYTES = 1024;

/** A thread's loop. It is sent to workers as text, so it may use nothing from outside itself. */
function member({ memory, modules, tasks, control, scratch }: Job, passes: readonly string[], at: typeof WORDS) {
  const words = new Int32Array(memory.buffer, control, 256);
  const kernels = modules.map((module) => new WebAssembly.Instance(module, { engine: { memory } }).exports);
  const run = (pass: string, { module, table, from, to }: Task) =>
    (kernels[module][pass] as (...args: number[]) => void)(table, scratch, from, to);

  /** The update goes backwards, so that each pass starts on blocks that the last has left in the cache. */
  const taskAt = (pass: string, left: number) => tasks[pass === "update" ? left - 1 : tasks.length - left];

  /** Takes tasks until none is left. The counters only ever go up, so a thread that comes late takes nothing stale. */
  function drain(): void {
    for (;;) {
      const ticket = Atomics.load(words, at.taken), left = Atomics.load(words, at.issued) - ticket | 0;
      if (left <= 0) return;
      if (Atomics.compareExchange(words, at.taken, ticket, ticket + 1) !== ticket) continue;
      try {
        run(passes[words[at.pass]], taskAt(passes[words[at.pass]], left));
      } catch (error) {
        words.set(Array.from(`${error}\0`.slice(-200), (letter) => letter.charCodeAt(0)), at.message);
        Atomics.store(words, at.failed, 1);
      }
      Atomics.add(words, at.done, 1);
      Atomics.notify(words, at.done);
    }
  }

  /** Waits for a word to change: by spinning at first, which answers far sooner than waking up does. */
  function awaitChange(word: number, seen: number): void {
    for (let n = 0; n < 2e5; n++) if (Atomics.load(words, word) !== seen) return;
    Atomics.wait(words, word, seen);
  }
  return { words, run, taskAt, drain, awaitChange };
}

const WORKER = `self.onmessage = ({ data: [job, passes, at] }) => {
  const { words, drain, awaitChange } = (${member})(job, passes, at);
  self.postMessage("ready");
  for (;;) {
    const issued = Atomics.load(words, at.issued);
    if (Atomics.load(words, at.stop)) return self.close();
    drain();
    awaitChange(at.issued, issued);
  }
};`;

export class Team {
  readonly #self: ReturnType<typeof member>;
  #workers: Worker[] = [];

  constructor(readonly job: Job) {
    this.#self = member(job, PASSES, WORDS);
  }

  /** Starts a worker for each scratch address. A blob needs no permission, unlike a file. */
  async hire(scratches: readonly number[]): Promise<void> {
    const url = URL.createObjectURL(new Blob([WORKER], { type: "text/javascript" }));
    await Promise.all(scratches.map((scratch) =>
      new Promise((resolve, reject) => {
        const worker = new Worker(url, { type: "module" });
        this.#workers.push(worker);
        worker.onmessage = resolve;
        worker.onerror = (event) => {
          event.preventDefault();
          reject(new Error(`A worker failed to start: ${event.message}`));
        };
        worker.postMessage([{ ...this.job, scratch }, PASSES, WORDS]);
      })
    )).finally(() => URL.revokeObjectURL(url));
  }

  dismiss(): void {
    if (!this.#workers.length) return;
    const { words } = this.#self;
    Atomics.store(words, WORDS.stop, 1);
    Atomics.sub(words, WORDS.issued, 1);
    Atomics.notify(words, WORDS.issued);
    for (const worker of this.#workers.splice(0)) worker.terminate();
  }

  /** Runs a pass over every block, or over the given ones on this thread. */
  run(pass: Pass, only?: Task): void {
    const { words, run, taskAt, drain, awaitChange } = this.#self, { tasks } = this.job;
    if (only) return run(pass, only);
    if (!this.#workers.length) return tasks.forEach((_, k) => run(pass, taskAt(pass, tasks.length - k)));
    words[WORDS.pass] = PASSES.indexOf(pass);
    const issued = Atomics.add(words, WORDS.issued, tasks.length) + tasks.length | 0;
    Atomics.notify(words, WORDS.issued);
    drain();
    for (let done; (done = Atomics.load(words, WORDS.done)) !== issued;) awaitChange(WORDS.done, done);
    if (!Atomics.load(words, WORDS.failed)) return;
    throw new Error(
      `A thread failed in the ${pass} pass: ${String.fromCharCode(...words.subarray(WORDS.message)).split("\0")[0]}`,
    );
  }
}
