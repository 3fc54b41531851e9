/** Where the steps fall. */
import { brief } from "../options.ts";

/** A run with more steps than this is refused. */
const MAX_STEPS = 1e9;

/** Equal steps from `origin`. Times are computed from the count, so that they carry no accumulated round-off. */
export interface Grid {
  readonly origin: number;
  readonly step: number;
  /** The steps taken since `origin`. */
  readonly taken: number;
  /** How far the stepper has advanced beyond what it was asked. */
  readonly drift: number;
}

export function timeOn({ origin, step, taken, drift }: Grid): number {
  return origin + taken * step + drift;
}

/** Times closer than this are the same. */
export function slack({ step }: Grid, time: number): number {
  return 1e-9 * step + 4 * Number.EPSILON * time;
}

export class Clock {
  time: number;

  /** `steps` counts all steps of the run, those before a resume included. */
  constructor(public grid: Grid, readonly end: number, public steps: number) {
    this.time = timeOn(grid) < end - slack(grid, end) ? timeOn(grid) : end;
    if (this.remaining <= MAX_STEPS) return;
    throw new Error(
      `The run would take ${brief(this.remaining)} steps of ${brief(grid.step)}, and the limit is ${MAX_STEPS}. ` +
        "Check the units, the end, and whether a cell is nearly crushed",
    );
  }

  get remaining(): number {
    return Math.ceil((this.end - this.time) / this.grid.step);
  }

  get done(): boolean {
    return this.time === this.end;
  }

  /** The next step. A last step that is whole up to round-off stays whole, so that a longer run has the same bits. */
  get dt(): number {
    const { step, drift } = this.grid, left = this.end - this.time, same = slack(this.grid, this.end);
    const stretch = Math.min(Math.abs(drift), step / 20);
    return Math.abs(left - step) <= same || left > step + stretch ? step : left;
  }

  /** Counts a step of `dt`, which the stepper stretched by `ratio`. The last one lands on the end. */
  tick(ratio: number): void {
    const { dt, grid, end } = this, last = this.time + dt * Math.max(1, ratio) >= end - slack(grid, end);
    this.grid = { ...grid, taken: grid.taken + 1, drift: grid.drift + (last ? 0 : (ratio - 1) * dt) };
    this.time = last ? end : timeOn(this.grid);
    this.steps++;
  }
}
