/** A line of progress, shown only on a terminal. */

import type { Progress, SimulateOptions } from "../../mod.ts";

const encoder = new TextEncoder();
let shownAt = -Infinity;

function show(line: string): void {
  if (Deno.stderr.isTerminal()) Deno.stderr.writeSync(encoder.encode(`\r\x1b[K${line}`));
}

/** A span of time as a person would say it. */
export function duration(seconds: number): string {
  const whole = Math.ceil(seconds);
  return whole < 60 ? `${whole} s` : `${Math.floor(whole / 60)} min ${whole % 60} s`;
}

/** A run that will take this many seconds is worth the trouble of installing a compiler. */
const LONG_RUN = 10;
let mayAdvise = true;

/** Call it when the user has chosen an engine, and so needs no advice. */
export function withholdAdvice(): void {
  mayAdvise = false;
}

/** Says once, and early in a long run, how it could be faster. Nothing is wrong, so this is no warning. */
function advise({ time, end, seconds, engine }: Progress): void {
  if (!mayAdvise || engine !== "simd" || seconds < 1 || seconds * end / time < LONG_RUN) return;
  mayAdvise = false;
  show("");
  console.error(
    "note: the native engine is about twice as fast. With gcc or clang installed, give Deno -A and the " +
      "experiment --engine native",
  );
}

const warned = new Set<string>();

/** The control that makes `simulate` or `convergence` show how far a run is, how long it needs, and its warnings. */
export function progress(label = ""): Required<SimulateOptions> {
  return {
    onWarning(message) {
      // An experiment makes many similar runs, and one line is enough for them all.
      if (warned.has(message)) return;
      warned.add(message);
      show("");
      console.error(`warning: ${label && `${label}: `}${message}`);
    },
    onProgress(state) {
      const { time, end, seconds } = state;
      if (time <= 0) return;
      advise(state);
      if (performance.now() - shownAt < 200) return;
      shownAt = performance.now();
      const left = duration(seconds * (end - time) / time);
      show(`${label && `${label}: `}${Math.floor(100 * time / end)}%, ${left} left`);
    },
  };
}

export function clearProgress(): void {
  show("");
}
