/** The watch for a blow-up. */
import { dot } from "../lists.ts";
import { brief } from "../options.ts";
import type { Problem } from "../problem.ts";
import type { System } from "../slots/stepper.ts";
import { LOUD } from "./system.ts";

/**
 * Returns a check that throws once the solution has blown up. Growth alone proves nothing, because sources and walls
 * feed the field. A blow-up is growth of a state that is too rough for the step, and that goes on without them.
 */
export function blowUpWatch(
  { engine, stepper }: Problem,
  system: System,
  advance: (t: number, dt: number) => unknown,
): (t: number, dt: number) => void {
  const { U, state, residual } = engine.storage, dU = residual.subarray(0, U.length);
  let cleared = dot(U, U);

  function growsByItself(t: number, dt: number, size: number): boolean {
    const factor = LOUD / 2 ** Math.round(Math.log2(size) / 2);
    for (let i = 0; i < U.length; i++) U[i] *= factor;
    system.stage(t, 0, dt, 0);
    let grows = dot(dU, dU) > (0.7 * stepper.stabilityRadius) ** 2 * dot(U, U);
    if (grows) {
      const saved = state.slice(), before = system.energy();
      advance(t, dt);
      grows = !(system.energy() <= before);
      state.set(saved);
    }
    for (let i = 0; i < U.length; i++) U[i] /= factor;
    residual.fill(0);
    return grows;
  }

  return (t, dt) => {
    const size = dot(U, U);
    if (size <= 16 * cleared + 1e-200) return void (cleared = Math.min(cleared, 4 * size));
    // The trial starts a step back, so that it asks nothing of the user's functions beyond the end.
    if (size < 1e300 && !growsByItself(Math.max(0, t - dt), dt, size)) return void (cleared = size);
    throw blowUp(t, dt);
  };
}

export function blowUp(t: number, dt: number): Error {
  return new Error(
    `The solution blew up by t = ${brief(t)}: the time step ${brief(dt)} is too large, or the scheme is unstable. ` +
      'Use a smaller "step" or "cfl", or leave both out for the automatic step',
  );
}
