/** A line of progress, shown only on a terminal. */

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

/** The control that makes `simulate` or `convergence` show how far a run is and how long it still needs. */
export function progress(label = ""): { onProgress(state: { time: number; end: number; seconds: number }): void } {
  return {
    onProgress({ time, end, seconds }) {
      if (time <= 0 || performance.now() - shownAt < 200) return;
      shownAt = performance.now();
      const left = duration(seconds * (end - time) / time);
      show(`${label && `${label}: `}${Math.floor(100 * time / end)}%, ${left} left`);
    },
  };
}

export function clearProgress(): void {
  show("");
}
