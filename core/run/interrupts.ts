/**
 * Hears the signals that ask a process to end. A listener replaces the signal's own effect, and runs only between
 * tasks. So there is none during set-up, where nothing can be lost and the signal ends the process at once.
 */

const NAMES = { SIGINT: "Ctrl-C", SIGTERM: "SIGTERM", SIGHUP: "SIGHUP" } as const;

type Signal = keyof typeof NAMES;

/** A thread that listens while the main one is busy with a long step. It stores the signal's place, counted from 1. */
const LISTENER = `self.onmessage = ({ data: { signals, heard } }) => {
  signals.forEach((signal, k) => Deno.addSignalListener(signal, () => Atomics.compareExchange(heard, 0, 0, k + 1)));
};`;

/** Whether the process was started by `nohup`, or otherwise told to outlive its terminal. */
function ignoresHangUp(): boolean {
  const path = "/proc/self/status";
  try {
    if (Deno.permissions.querySync({ name: "read", path }).state === "granted") {
      const lastDigit = Deno.readTextFileSync(path).match(/^SigIgn:\s*\w*(\w)$/m)![1];
      return parseInt(lastDigit, 16) % 2 === 1;
    }
  } catch {
    // Only Linux has that file, and Deno shows it only with --allow-all.
  }
  return hasUnreadableInput();
}

/** GNU `nohup` replaces a terminal on the standard input with a device that is open for writing only. */
function hasUnreadableInput(): boolean {
  try {
    const fs = process.getBuiltinModule("node:fs");
    if (Deno.stdin.isTerminal() || !fs.fstatSync(0).isCharacterDevice()) return false;
    fs.readSync(0, new Uint8Array(1));
    return false;
  } catch (error) {
    return (error as { code?: string }).code === "EBADF";
  }
}

/** Adding a listener makes the system forget that the signal was ignored, so this is found out only once. */
let heeded: readonly Signal[] | undefined;

function heededSignals(): readonly Signal[] {
  if (Deno.build.os === "windows") return ["SIGINT"];
  if (heeded) return heeded;
  const outlivesTerminal = ignoresHangUp();
  // With a listener for any signal, Deno makes SIGHUP end the process again. One that does nothing prevents that.
  if (outlivesTerminal) Deno.addSignalListener("SIGHUP", () => {});
  heeded = outlivesTerminal ? ["SIGINT", "SIGTERM"] : ["SIGINT", "SIGTERM", "SIGHUP"];
  return heeded;
}

/** Listens from when it is made until `stop`. */
export class SignalWatch {
  readonly #signals = heededSignals();
  readonly #heard = new Int32Array(new SharedArrayBuffer(4));
  readonly #listeners = this.#signals.map((_, k) => () => void Atomics.compareExchange(this.#heard, 0, 0, k + 1));
  readonly #url = URL.createObjectURL(new Blob([LISTENER], { type: "text/javascript" }));
  readonly #worker = new Worker(this.#url, { type: "module" });

  constructor() {
    this.#signals.forEach((signal, k) => Deno.addSignalListener(signal, this.#listeners[k]));
    // The run does not wait for the thread, and needs it only to hear sooner. So its failure is no error.
    this.#worker.onerror = (event) => event.preventDefault();
    this.#worker.postMessage({ signals: this.#signals, heard: this.#heard });
  }

  /** Why the run should stop, if a signal has come. */
  get reason(): string | undefined {
    const place = Atomics.load(this.#heard, 0);
    return place ? `Interrupted by ${NAMES[this.#signals[place - 1]]}` : undefined;
  }

  stop(): void {
    this.#worker.terminate();
    URL.revokeObjectURL(this.#url);
    this.#signals.forEach((signal, k) => Deno.removeSignalListener(signal, this.#listeners[k]));
  }
}
