/** Runge–Kutta methods in Williamson's form, which need no memory beyond the state and the residual. */
import type { Stepper } from "../../core/mod.ts";

/** The coefficients `a` and `b` of `System.stage`, and the stage's time `c` as a share of the step. */
export type Stage = readonly [a: number, b: number, c: number];

export function lowStorageStepper(stages: readonly Stage[], stabilityRadius: number): Stepper {
  return {
    stabilityRadius,
    amplification(re, im) {
      const state = { re: 1, im: 0 };
      const residual = { re: 0, im: 0 };
      for (const [a, b] of stages) {
        residual.re = a * residual.re + re * state.re - im * state.im;
        residual.im = a * residual.im + re * state.im + im * state.re;
        state.re += b * residual.re;
        state.im += b * residual.im;
      }
      return Math.hypot(state.re, state.im);
    },
    bind: (system) => (t, dt) => {
      for (const [a, b, c] of stages) system.stage(t + c * dt, a, dt, b);
    },
  };
}
