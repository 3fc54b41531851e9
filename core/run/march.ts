/** The loop over steps. */
import type { Locator } from "../geometry/locator.ts";
import { largest } from "../lists.ts";
import { show } from "../options.ts";
import type { Problem } from "../problem.ts";
import type { Recording } from "../slots/output.ts";
import type { System } from "../slots/stepper.ts";
import { automaticSteps } from "./automatic_step.ts";
import { blowUp, blowUpWatch } from "./blow_up.ts";
import { type Checkpoint, encodeCheckpoint, type Header, type Start } from "./checkpoint.ts";
import { Clock, type Grid, placeOn, shortestStep } from "./clock.ts";
import { tryExact } from "./fields.ts";
import { type Fingerprint, fingerprint } from "./fingerprint.ts";
import type { Moment, Outputs } from "./outputs.ts";
import { emptyRecords, recorder } from "./probes.ts";
import { continuedGrid, pack, planOf, start, unpack } from "./restart.ts";
import { takeSnapshot } from "./snapshot.ts";
import { survey } from "./survey.ts";
import { createSystem } from "./system.ts";

/** The watch for a blow-up reads the whole state. With more entries than this, it looks after every eighth step. */
const LARGE_STATE = 1e5;
/** How often the loop reports progress and lets signals through. */
const PAUSE_MILLISECONDS = 100;

/** Checks the motion ahead and chooses the steps. It overwrites the state. */
function planSteps(problem: Problem, system: System, resumed?: Header): Grid {
  const { end, step, cfl = 1 } = problem.spec.time, origin = Math.min(resumed?.time ?? 0, end);
  const samples = survey(problem, origin, end), continued = resumed && continuedGrid(problem, resumed);
  if (continued) return continued;
  const stretches = step || origin === end
    ? [{ count: 1, step: step ?? 1 }]
    : automaticSteps(problem, system, samples, end, cfl);
  return { origin, stretches, taken: 0, drift: 0 };
}

/** A run on its way from the start, or from a checkpoint, to the end. */
export class March {
  readonly clock: Clock;
  readonly start: Start;
  readonly receivers: Record<string, Recording>;
  /** The wall time of stepping. */
  seconds = 0;
  readonly #system: System;
  readonly #advance: (t: number, dt: number) => number | void;
  readonly #record: (t: number) => void;
  readonly #watch: (t: number, dt: number) => void;
  #fingerprint?: Fingerprint;

  constructor(readonly problem: Problem, readonly locator: Locator, readonly outputs: Outputs, resumed?: Checkpoint) {
    const { end } = problem.spec.time;
    this.#system = createSystem(problem, locator);
    this.#advance = problem.stepper.bind(this.#system);
    this.clock = new Clock(planSteps(problem, this.#system, resumed?.header), end, resumed?.header.steps ?? 0);
    problem.mesh.suit(Math.min(shortestStep(this.clock.grid), end || 1));
    tryExact(problem);
    this.receivers = emptyRecords(problem);
    this.start = resumed?.header.start ?? start(problem);
    if (resumed) unpack(problem, this.receivers, resumed);
    this.#watch = blowUpWatch(problem, this.#system, this.#advance);
    this.#record = recorder(problem, locator, this.receivers);
    this.#record(this.clock.time);
  }

  async toEnd(onPause: () => void): Promise<void> {
    const { clock, outputs } = this;
    for (let paused = performance.now(); !clock.done;) {
      const { interruption } = outputs;
      await this.#write(clock.time, interruption ? "interrupt" : "step");
      if (interruption) throw new Error(interruption);
      await this.#writeBetweenSteps();
      this.#step();
      if (performance.now() - paused < PAUSE_MILLISECONDS) continue;
      onPause();
      await new Promise((resolve) => setTimeout(resolve));
      paused = performance.now();
    }
    await this.#write(clock.end, "end");
  }

  #step(): void {
    const { clock } = this, { step } = placeOn(clock.grid), before = performance.now();
    const ratio = this.#advance(clock.time, clock.dt) ?? 1;
    if (!(ratio > 0 && ratio < 2)) {
      throw new Error(`A stepper must return nothing, or a ratio near 1; got ${show(ratio)}`);
    }
    clock.tick(ratio);
    const watched = clock.done || clock.steps % 8 === 1 || this.#system.state.length < LARGE_STATE;
    if (watched) this.#watch(clock.time, Math.min(step, clock.time - clock.grid.origin));
    this.#record(clock.time);
    this.seconds += (performance.now() - before) / 1000;
  }

  /** An output that is due within the next step gets a step of its own, which is then undone. So it changes nothing. */
  async #writeBetweenSteps(): Promise<void> {
    const { clock, outputs } = this, { state } = this.#system, same = clock.slack;
    for (let due = outputs.next(same); due < clock.time + clock.dt - same; due = outputs.next(same)) {
      const saved = state.slice();
      this.#advance(clock.time, due - clock.time);
      await this.#write(due, "between");
      state.set(saved);
    }
  }

  #write(time: number, moment: Moment): Promise<void> {
    const { problem, clock, receivers } = this;
    return this.outputs.write(time, clock.slack, moment, () => {
      const snapshot = takeSnapshot(problem, this.locator, time);
      if (!Number.isFinite(largest(this.#system.state))) throw blowUp(time, placeOn(clock.grid).step);
      return { ...snapshot, receivers, checkpoint: () => this.#checkpoint() };
    });
  }

  #checkpoint(): Promise<Uint8Array> {
    const { problem, start, clock: { time, steps, grid, end } } = this;
    const print = this.#fingerprint ??= fingerprint(problem, end);
    const header = {
      time,
      steps,
      grid,
      plan: planOf(problem),
      start,
      fingerprint: print,
      outputs: this.outputs.save(),
    };
    return encodeCheckpoint({ header, numbers: pack(problem, this.receivers) });
  }
}
