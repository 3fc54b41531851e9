import type { Plugin, System } from "../../core/mod.ts";
import { STABILITY_RADIUS, STAGES } from "./low_storage_rk4.ts";

/**
 * The root near 1 of a function with another root at 0, by the secant method. It stops where round-off ends the
 * progress. With no root within a tenth of 1, as when a source starts from silence, it gives 1: a plain step.
 */
function rootNearOne(f: (γ: number) => number, noise: number): number {
  let best = 1;
  let least = f(1);
  let other = 1.001;
  for (let n = 0; n < 10 && Math.abs(least) > noise; n++) {
    const value = f(other) / other;
    const next = other - value * (other - best) / (value - least);
    if (Math.abs(value) < Math.abs(least)) [best, least] = [other, value];
    else if (n > 0) break;
    if (!(Math.abs(next - 1) < 0.1)) return n ? best : 1;
    other = next;
  }
  return best;
}

function bind(system: System): (t: number, dt: number) => number {
  const { state, residual } = system;
  const [start, register, change] = [0, 1, 2].map(() => new Float64Array(state.length));
  return (t, dt) => {
    const before = system.energy();
    start.set(state);
    change.fill(0);
    // The energy is advanced as one more unknown, by the same method.
    let expected = 0;
    let energyRegister = 0;
    for (const [a, b, c] of STAGES) {
      system.stage(t + c * dt, 0, dt, 0);
      energyRegister = a * energyRegister + system.energyRate();
      expected += b * energyRegister;
      for (let i = 0; i < state.length; i++) {
        register[i] = a * register[i] + residual[i];
        change[i] += b * register[i];
        state[i] = start[i] + change[i];
      }
    }
    const moveBy = (γ: number) => {
      for (let i = 0; i < state.length; i++) state[i] = start[i] + γ * change[i];
    };
    const energyError = (γ: number) => {
      moveBy(γ);
      return system.energy() - before - γ * expected;
    };
    const γ = rootNearOne(energyError, 2 * Number.EPSILON * before);
    moveBy(γ);
    return γ;
  };
}

/**
 * Scales each step so that the energy changes by just what the equations say, although it is not quadratic in `U` and
 * `J` (Ranocha, Sayyari, Dalcin, Parsani and Ketcheson 2020). Time advances by the scaled step, which keeps the order.
 */
export const relaxation: Plugin<"stepper", object> = {
  name: "relaxation",
  description: "Low-storage RK4 with no energy error of its own",
  options: {},
  create: () => ({ stabilityRadius: STABILITY_RADIUS, bind }),
};
