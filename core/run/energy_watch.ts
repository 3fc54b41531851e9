/** The watch for energy that grows where nothing supplies it. */
import { formatNumbers } from "../basics/options.ts";
import type { Problem } from "../problem/problem.ts";
import type { System } from "../slots/stepper.ts";
import { GAIN_REMEDY } from "./blow_up_cause.ts";
import { hasWallMemory, wallsHoldEnergy } from "./wall_memory.ts";
import { onAnyRank } from "../ranks/reductions.ts";

/** The energy costs as much as several stages, so it is looked at after this many calls, and then ever more rarely. */
const FIRST_LOOK = 16;

/** A relative gain above this is not round-off. */
const TOLERATED = 1e-6;

/** On rough data, a stable step can add this share for a moment before the flux takes it away again. */
const TOLERATED_AT_FIRST = 0.05;

/** Whether nothing can do work on the field. */
function isUnforced({ mesh, sources, boundary, extensions, ranks }: Problem): boolean {
  if (extensions.keys().some(({ suppliesEnergy }) => suppliesEnergy)) return false;
  return !mesh.moving && !sources.length &&
    !onAnyRank(ranks, boundary.some(({ condition }) => condition.boundary.data));
}

/** The relative gain in one step that the equations themselves ask for, whatever the stepper makes of it. */
function gainOfEquations(system: System, t: number, dt: number, energy: number): number {
  system.stage(t, 0, dt, 0);
  return system.energyRate() / energy;
}

/** Returns a check, to be called after steps, that warns once if an unforced problem gains energy. */
export function energyWatch(problem: Problem, system: System): (t: number, dt: number) => void {
  if (!isUnforced(problem) || wallsHoldEnergy(problem)) return () => {};
  // A wall with a memory gives back some of what it took, so only the energy at the start is a bound then.
  const fallsSteadily = !hasWallMemory(problem);
  let lowest = system.energy();
  let calls = 0;
  let nextLook = FIRST_LOOK;
  let warned = false;
  return (t, dt) => {
    calls++;
    if (warned || calls < nextLook && t < problem.spec.time.end) return;
    nextLook *= 2;
    const energy = system.energy();
    if (fallsSteadily) lowest = Math.min(lowest, energy);
    const gain = energy / lowest - 1;
    // Numbers close to underflow have lost their digits.
    if (!(gain > TOLERATED && lowest > 1e-280)) return;
    const equationsGain = gainOfEquations(system, t, dt, energy) > 1e-12;
    if (!equationsGain && calls < FIRST_LOOK && gain < TOLERATED_AT_FIRST) return;
    warned = true;
    const remedy = equationsGain
      ? GAIN_REMEDY
      : 'Check that the flux and the boundary conditions cannot add energy. If they cannot, use a smaller "step" or ' +
        '"cfl", or another stepper';
    problem.warn(
      `The energy grew by ${formatNumbers(Number((100 * gain).toPrecision(2)))}% by t = ${formatNumbers(t)}, ` +
        `although no source, boundary data or motion supplies any. ${remedy}`,
    );
  };
}
