/** Looks ahead at whatever feeds the field, and warns of what is too fast for the mesh or the step. */
import { formatNumbers } from "../basics/options.ts";
import type { Problem } from "../problem/problem.ts";
import { type Driver, driversOf } from "./drivers.ts";
import { FastContent, type Finding } from "./fast_content.ts";

/** A click that is much shorter than a step falls between the stages, so the samples are far denser than those. */
const SAMPLES_PER_STEP = 10 * Math.PI;

/** Where the steps are far shorter than the mesh needs, this many samples in a resolved period are enough. */
const MOST_SAMPLES_PER_PERIOD = 1000;

/** One look takes at most this many samples of all drivers together. A longer run looks again when it gets there. */
const SAMPLES_PER_LOOK = 2 ** 21;

/** A resumed run starts its look this many resolved periods back, so that the place of the cut is no switch-on. */
const LEAD_PERIODS = 50;

/** What the run can carry, in cycles per unit of time. */
export interface Limits {
  readonly mesh: number;
  readonly step: number;
}

/** The part of a run that is still to come. */
export interface Outlook {
  readonly from: number;
  readonly to: number;
  /** The longest step. */
  readonly step: number;
  /** The energy at the start. */
  readonly energy: number;
}

export function rounded(x: number): string {
  return formatNumbers(Number(x.toPrecision(3)));
}

function describe(name: string, { time, frequency }: Finding, { mesh, step }: Limits): string {
  const remedies = [
    ...mesh <= step || mesh < frequency ? [["the mesh", "smaller cells or a higher degree"]] : [],
    ...step < mesh || step < frequency ? [["the time step", 'a smaller "step" or "cfl"']] : [],
  ];
  const meshLimit = Number.isFinite(mesh) ? `, and the mesh up to ${rounded(mesh)}` : "";
  return `${name} is too fast for ${remedies.map(([culprit]) => culprit).join(" and ")}: near t = ${rounded(time)} ` +
    `it has frequencies around ${rounded(frequency)}. The step resolves frequencies up to ${rounded(step)}` +
    `${meshLimit}. Make it slower or smoother, or use ${remedies.map(([, remedy]) => remedy).join(", with ")}`;
}

/** Returns a function that feeds a driver's value at the next time to `content`, and tells whether it had one. */
function feeder({ at, actsByRate }: Driver, content: FastContent): (t: number) => boolean {
  let before: Float64Array | undefined;
  let change: Float64Array | undefined;
  return (t) => {
    const values = at(t);
    for (let k = 0; k < values.length; k++) if (!Number.isFinite(values[k])) return false;
    if (!actsByRate) {
      content.add(t, values);
    } else if (before) {
      change ??= before.slice();
      for (let k = 0; k < values.length; k++) change[k] = values[k] - before[k];
      content.add(t, change);
      before.set(values);
    } else {
      before = Float64Array.from(values);
    }
    return true;
  };
}

/** Makes the first look at once. The result is to be called with the time of each step. */
export function driverWatch(problem: Problem, limits: Limits, outlook: Outlook): (t: number) => void {
  const { to, step } = outlook;
  if (outlook.from === to) return () => {};
  const frequency = Math.min(limits.mesh, limits.step);
  const from = Math.max(0, outlook.from - LEAD_PERIODS / frequency);
  const spacing = Math.max(step / SAMPLES_PER_STEP, 1 / (frequency * MOST_SAMPLES_PER_PERIOD));
  const samples = Math.floor((to - from) / spacing) + 1;
  const calls = Math.min(2 ** 15, Math.max(2 ** 9, samples / 4));
  const level = Math.sqrt(outlook.energy / problem.locator.extent ** problem.physics.dimension);
  const watched = new Set(
    driversOf(problem, { from, to, calls, level }).map((driver) => {
      const content = new FastContent(frequency, spacing, driver.floor);
      return { name: driver.name, content, feed: feeder(driver, content) };
    }),
  );
  let taken = 0;

  function look(): void {
    const until = Math.min(samples, taken + Math.ceil(SAMPLES_PER_LOOK / watched.size));
    for (const driver of watched) {
      let next = taken;
      try {
        while (next < until && driver.feed(Math.min(to, from + next * spacing))) next++;
      } catch {
        // The run reports a function that fails when it gets there, and keeps what it has recorded by then.
      }
      const finding = driver.content.finding();
      if (finding) problem.warn(describe(driver.name, finding, limits));
      if (finding || next < until) watched.delete(driver);
    }
    taken = until;
  }

  const watch = (t: number) => {
    while (watched.size && taken < samples && from + taken * spacing <= t + step) look();
  };
  watch(outlook.from);
  return watch;
}
