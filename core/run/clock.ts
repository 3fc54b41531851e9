/** Where the steps fall. */
import { sum } from "../basics/lists.ts";
import { formatNumbers } from "../basics/options.ts";

/** A run with more steps than this is refused. */
const MAX_STEPS = 1e9;

/** Some equal steps. */
export interface Stretch {
  readonly count: number;
  readonly step: number;
}

/** The steps per unit of time that were found stable on a mesh with these signs of stiffness. */
export interface Measurement {
  readonly rates: readonly number[];
  readonly stepRate: number;
}

/** What a run remembers if it chooses its steps as it goes. */
export interface ChooserMemory {
  /** The share of the stable step that passed the rehearsal. */
  readonly share: number;
  readonly measured: readonly Measurement[];
  /** The step to which derived velocities are tuned. */
  readonly firstStep: number;
}

/** The steps from `origin` on. The last stretch goes on for as long as the run does. */
export interface Grid {
  readonly origin: number;
  readonly stretches: readonly Stretch[];
  /** The steps taken since `origin`. */
  readonly taken: number;
  /** How far the stepper has advanced beyond what it was asked. */
  readonly drift: number;
  /** With this there is one stretch, after whose count the step is chosen anew. */
  readonly remembered?: ChooserMemory;
}

/** The time and the next step. The time is computed from the counts, so that it gathers no round-off. */
export function placeOn({ origin, stretches, taken, drift }: Grid): { time: number; step: number } {
  for (let k = 0;; k++) {
    const { count, step } = stretches[k];
    if (taken < count || k === stretches.length - 1) return { time: origin + taken * step + drift, step };
    origin += count * step;
    taken -= count;
  }
}

export function shortestStep({ stretches }: Grid): number {
  return Math.min(...stretches.map(({ step }) => step));
}

/** Times up to `end` that are closer than this are the same. */
export function slack(grid: Grid, end: number): number {
  return 1e-9 * Math.min(shortestStep(grid), end) + 4 * Number.EPSILON * end * grid.stretches.length;
}

function checkCount(steps: number, grid: Grid): void {
  if (steps <= MAX_STEPS) return;
  throw new Error(
    `The run would take ${formatNumbers(steps)} steps as short as ${
      formatNumbers(shortestStep(grid))
    }, and the limit ` +
      `is ${MAX_STEPS}. Check the units, the end, and whether a cell is nearly crushed`,
  );
}

/** Where a clock stands. */
export interface Reading {
  readonly time: number;
  readonly steps: number;
  readonly grid: Grid;
}

export class Clock {
  time: number;
  readonly slack: number;
  /** About how many steps there were to go at the start. */
  readonly planned: number;

  /** `steps` counts all steps of the run, those before a resume included. */
  constructor(public grid: Grid, readonly end: number, public steps: number) {
    const { time, step } = placeOn(grid);
    const { stretches, taken } = grid;
    this.slack = slack(grid, end);
    this.time = time < end - this.slack ? time : end;
    this.planned = stretches.length > 1 ? sum(stretches.map(({ count }) => count)) - taken : (end - this.time) / step;
    checkCount(this.planned, grid);
  }

  /** Goes on with other steps from the present time. */
  changeTo(grid: Grid): void {
    checkCount((this.end - this.time) / shortestStep(grid), grid);
    this.grid = grid;
  }

  get reading(): Reading {
    return { time: this.time, steps: this.steps, grid: this.grid };
  }

  /** Goes back to an earlier reading. */
  rewind({ time, steps, grid }: Reading): void {
    this.time = time;
    this.steps = steps;
    this.grid = grid;
  }

  get done(): boolean {
    return this.time === this.end;
  }

  /** The next step. A last step that is whole up to round-off stays whole, so that a longer run has the same bits. */
  get dt(): number {
    const { step } = placeOn(this.grid);
    const left = this.end - this.time;
    // The last step makes up for the drift. That is often just what is left, so round-off must not decide.
    const leeway = Math.min(Math.abs(this.grid.drift), step / 20) + this.slack;
    return Math.abs(left - step) <= this.slack || left > step + leeway ? step : left;
  }

  /** Counts a step of `dt`, which the stepper stretched by `ratio`. The last one lands on the end. */
  tick(ratio: number): void {
    const { dt, grid, end } = this;
    const last = this.time + dt * Math.max(1, ratio) >= end - this.slack;
    this.grid = { ...grid, taken: grid.taken + 1, drift: grid.drift + (last ? 0 : (ratio - 1) * dt) };
    this.time = last ? end : placeOn(this.grid).time;
    this.steps++;
  }
}
