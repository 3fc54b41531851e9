/**
 * Threads that share the passes. Workers run only the generated kernels on shared memory: users' functions are either
 * traced into those or called on the main thread, so closures work. Every block is computed alike by whoever takes it,
 * so results do not depend on the number of threads.
 */
import type { Connection, Runner } from "../program/backend.ts";

/** The arguments of one call of a runner. */
export type Task = Parameters<Runner>;

/** The board has room for this many tasks at a time. */
const CAPACITY = 4096;

/** Places on the board that the threads share. Each counter has a cache line of its own. */
const WORDS = { issued: 0, first: 1, stop: 2, failed: 3, taken: 16, done: 32, message: 48, tasks: 256 };

/** What every thread does. It is sent to workers as text, so it may use nothing from outside itself. */
function member(run: Runner, board: Int32Array, at: typeof WORDS) {
  /** Takes tasks until none is left. The counters only ever go up, so a thread that comes late takes nothing stale. */
  function takeTasks(): void {
    for (;;) {
      const ticket = Atomics.load(board, at.taken);
      if ((Atomics.load(board, at.issued) - ticket | 0) <= 0) return;
      if (Atomics.compareExchange(board, at.taken, ticket, ticket + 1) !== ticket) continue;
      const task = at.tasks + 4 * (ticket - board[at.first] | 0);
      try {
        run(board[task], board[task + 1], board[task + 2], board[task + 3]);
      } catch (error) {
        board.set(Array.from(`${error}\0`.slice(-200), (letter) => letter.charCodeAt(0)), at.message);
        Atomics.store(board, at.failed, 1);
      }
      Atomics.add(board, at.done, 1);
      Atomics.notify(board, at.done);
    }
  }

  /** Waits for a word to change: by spinning at first, which answers far sooner than waking up does. */
  function awaitChange(word: number, seen: number): void {
    for (let n = 0; n < 2e5; n++) if (Atomics.load(board, word) !== seen) return;
    Atomics.wait(board, word, seen);
  }
  return { takeTasks, awaitChange };
}

function workerSource({ connect }: Connection): string {
  return `self.onmessage = ({ data: [data, board, at] }) => {
    const { takeTasks, awaitChange } = (${member})((${connect})(data), board, at);
    self.postMessage("ready");
    for (;;) {
      const issued = Atomics.load(board, at.issued);
      if (Atomics.load(board, at.stop)) return self.close();
      takeTasks();
      awaitChange(at.issued, issued);
    }
  };`;
}

export class Team {
  readonly #run: Runner;
  readonly #board = new Int32Array(new SharedArrayBuffer(4 * (WORDS.tasks + 4 * CAPACITY)));
  readonly #main: ReturnType<typeof member>;
  readonly #workers: Worker[] = [];

  /** `run` serves the calling thread. */
  constructor(run: Runner) {
    this.#run = run;
    this.#main = member(run, this.#board, WORDS);
  }

  /** The number of threads, the calling one included. */
  get size(): number {
    return this.#workers.length + 1;
  }

  async start(connections: readonly Connection[]): Promise<void> {
    await Promise.all(connections.map((connection) => this.#startWorker(connection)));
  }

  #startWorker(connection: Connection): Promise<unknown> {
    // A blob needs no permission, unlike a file.
    const url = URL.createObjectURL(new Blob([workerSource(connection)], { type: "text/javascript" }));
    return new Promise((resolve, reject) => {
      const worker = new Worker(url, { type: "module" });
      this.#workers.push(worker);
      worker.onmessage = resolve;
      worker.onerror = (event) => {
        event.preventDefault();
        reject(new Error(`A worker failed to start: ${event.message}`));
      };
      worker.postMessage([connection.data, this.#board, WORDS]);
    }).finally(() => URL.revokeObjectURL(url));
  }

  /** Ends the workers. The calling thread can still run tasks. */
  stop(): void {
    if (!this.#workers.length) return;
    Atomics.store(this.#board, WORDS.stop, 1);
    Atomics.sub(this.#board, WORDS.issued, 1);
    Atomics.notify(this.#board, WORDS.issued);
    for (const worker of this.#workers.splice(0)) worker.terminate();
  }

  /** Runs tasks that do not depend on each other, starting them in the given order, and waits for all. */
  run(tasks: readonly Task[]): void {
    if (!this.#workers.length || tasks.length <= 1) {
      for (const task of tasks) this.#run(task[0], task[1], task[2], task[3]);
      return;
    }
    for (let from = 0; from < tasks.length; from += CAPACITY) this.#share(tasks.slice(from, from + CAPACITY));
  }

  #share(tasks: readonly Task[]): void {
    const board = this.#board;
    tasks.forEach((task, k) => board.set(task, WORDS.tasks + 4 * k));
    board[WORDS.first] = board[WORDS.issued];
    const issued = Atomics.add(board, WORDS.issued, tasks.length) + tasks.length | 0;
    Atomics.notify(board, WORDS.issued);
    this.#main.takeTasks();
    for (let done = Atomics.load(board, WORDS.done); done !== issued; done = Atomics.load(board, WORDS.done)) {
      this.#main.awaitChange(WORDS.done, done);
    }
    if (!Atomics.load(board, WORDS.failed)) return;
    const [message] = String.fromCharCode(...board.subarray(WORDS.message, WORDS.tasks)).split("\0");
    throw new Error(`A thread failed: ${message}`);
  }
}
