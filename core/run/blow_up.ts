/** The watch for a blow-up. */
import { largest, times } from "../basics/lists.ts";
import type { Problem } from "../problem/problem.ts";
import { sumOverRanks } from "../ranks/reductions.ts";
import type { System } from "../slots/stepper.ts";
import { explainBlowUp } from "./blow_up_cause.ts";
import { energyWatch } from "./energy_watch.ts";
import { TRIAL_SIZE } from "./noise.ts";
import { asTrial } from "./trial.ts";
import { hasWallMemory } from "./wall_memory.ts";

/** A sum of squares that grows by this factor is looked into. */
const SUSPICIOUS = 4;

/** A state is rough if its change in a step, as a multiple of itself, is above this share of the stability radius. */
const ROUGH_SHARE = 0.7;

/** A change whose sum of squares is below this share of the state's own is round-off. */
const ROUND_OFF_SQUARED = 1e-24;

/** Growth below the first sum of squares means nothing, and no solution reaches the second. */
const NEAR_UNDERFLOW = 1e-200;
const NEAR_OVERFLOW = 1e300;

/** Rough waves that a wall's memory gives back have died away within this many stable steps. */
const SETTLING_STEPS = 8;

/** The general `dot` sees arrays of every kind, and so is compiled to code that takes several times as long. */
function ownSumOfSquares(values: Float64Array): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i] * values[i];
  return total;
}

/**
 * Returns a check, to be called after steps, that throws once the solution has blown up. Growth alone proves nothing,
 * because sources and walls feed the field. A blow-up is growth that is too rough for the step, and goes on without
 * them. It shows first in the rate of change, which a steady background does not mask. Slower growth gets a warning.
 */
export function blowUpWatch(
  problem: Problem,
  system: System,
  advance: (t: number, dt: number) => unknown,
): (t: number, dt: number) => void {
  const { state, residual } = system;
  const U = problem.engine.storage.linear;
  const change = residual.subarray(0, U.length);
  const sumOfSquares = (values: Float64Array) => sumOverRanks(problem.ranks, [ownSumOfSquares(values)]);
  const watchEnergy = energyWatch(problem, system);
  /** The sums of squares of `U` and of its change, up to which growth is known to be harmless. */
  let cleared = [sumOfSquares(U), Infinity];

  /** Sets `U` to a multiple of some values that drowns sources and boundary data, and finds its change in a step. */
  function amplify(values: Float64Array, t: number, dt: number): void {
    const factor = TRIAL_SIZE / (Math.sqrt(sumOfSquares(values)) || 1);
    for (let i = 0; i < U.length; i++) U[i] = factor * values[i];
    system.stage(t, 0, dt, 0);
  }

  /** The energies after each of many repeats of one step. */
  function energiesOnRepeating(t: number, dt: number): number[] {
    const rest = state.slice(U.length);
    return times(4 * SETTLING_STEPS, () => {
      advance(t, dt);
      const energy = system.energy();
      state.set(rest, U.length);
      return energy;
    });
  }

  /** Whether the energy goes on growing, long after the walls have given back what they held. */
  function outgrowsWalls(t: number, dt: number): boolean {
    const energies = energiesOnRepeating(t, dt);
    return !(largest(energies.slice(-SETTLING_STEPS)) <= 2 * largest(energies.slice(0, SETTLING_STEPS)));
  }

  function growsByItself(t: number, dt: number): boolean {
    amplify(U, t, dt);
    amplify(change, t, dt);
    const isRough = sumOfSquares(change) > (ROUGH_SHARE * problem.stepper.stabilityRadius) ** 2 * sumOfSquares(U);
    if (!isRough) return false;
    if (hasWallMemory(problem)) return outgrowsWalls(t, dt);
    const before = system.energy();
    advance(t, dt);
    if (system.energy() <= before) return false;
    // With few cells between boundaries that absorb, a stable step may let rough waves grow on their way out.
    return !(energiesOnRepeating(t, dt).at(-1)! <= before);
  }

  return (t, dt) => {
    const size = sumOfSquares(U);
    const sizes = [size, sumOfSquares(change) + ROUND_OFF_SQUARED * size];
    const grown = sizes.some((now, k) => now > SUSPICIOUS * cleared[k] + NEAR_UNDERFLOW);
    const hold = { time: t, still: true };
    // The trial starts a step back, so that it asks nothing of the user's functions beyond the end.
    const isUnstable = () => asTrial(problem, hold, () => growsByItself(Math.max(0, t - dt), dt));
    if (!(size < NEAR_OVERFLOW) || grown && isUnstable()) {
      throw asTrial(problem, hold, () => explainBlowUp(problem, system, t, dt));
    }
    const isFirst = cleared[1] === Infinity;
    cleared = grown ? sizes : sizes.map((now, k) => Math.min(cleared[k], isFirst ? now : SUSPICIOUS * now));
    watchEnergy(t, dt);
  };
}
