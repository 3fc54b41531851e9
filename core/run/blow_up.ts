/** The watch for a blow-up. */
import { dot } from "../lists.ts";
import { formatNumbers } from "../options.ts";
import type { Problem } from "../problem.ts";
import type { System } from "../slots/stepper.ts";
import { LOUD } from "./system.ts";

/** A sum of squares that grows by this factor is looked into. */
const SUSPICIOUS = 4;

/**
 * Returns a check, to be called after steps, that throws once the solution has blown up. Growth alone proves nothing,
 * because sources and walls feed the field. A blow-up is growth that is too rough for the step, and goes on without
 * them. It shows first in the rate of change, which a steady background does not mask.
 */
export function blowUpWatch(
  { engine, stepper }: Problem,
  system: System,
  advance: (t: number, dt: number) => unknown,
): (t: number, dt: number) => void {
  const { U, state, residual } = engine.storage, dU = residual.subarray(0, U.length);
  let cleared = [dot(U, U), Infinity];

  /** Sets `U` to a multiple of some values that drowns sources and boundary data, and finds its change in a step. */
  function amplify(values: Float64Array, t: number, dt: number): void {
    const factor = LOUD / (Math.sqrt(dot(values, values)) || 1);
    for (let i = 0; i < U.length; i++) U[i] = factor * values[i];
    system.stage(t, 0, dt, 0);
  }

  function growsByItself(t: number, dt: number): boolean {
    const saved = state.slice();
    amplify(U, t, dt);
    amplify(dU, t, dt);
    let grows = dot(dU, dU) > (0.7 * stepper.stabilityRadius) ** 2 * dot(U, U);
    if (grows) {
      const before = system.energy();
      advance(t, dt);
      grows = !(system.energy() <= before);
    }
    state.set(saved);
    residual.fill(0);
    return grows;
  }

  return (t, dt) => {
    const size = dot(U, U), sizes = [size, dot(dU, dU) + 1e-24 * size];
    const grown = sizes.some((now, k) => now > SUSPICIOUS * cleared[k] + 1e-200);
    // The trial starts a step back, so that it asks nothing of the user's functions beyond the end.
    if (!(size < 1e300) || grown && growsByItself(Math.max(0, t - dt), dt)) throw blowUp(t, dt);
    cleared = grown
      ? sizes
      : sizes.map((now, k) => Math.min(cleared[k], cleared[1] === Infinity ? now : SUSPICIOUS * now));
  };
}

export function blowUp(t: number, dt: number): Error {
  return new Error(
    `The solution blew up by t = ${formatNumbers(t)}: the time step ${
      formatNumbers(dt)
    } is too large, or the scheme is unstable. ` +
      'Use a smaller "step" or "cfl", or leave both out for the automatic step',
  );
}
