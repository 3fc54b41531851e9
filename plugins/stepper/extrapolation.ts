import { option, type Plugin, type System } from "../../core/mod.ts";

/** Options of the `"extrapolation"` stepper. */
export interface ExtrapolationOptions {
  /** The order, which takes 5, 17 or 37 stages. 8 by default. Other orders are unstable for undamped waves. */
  order?: 4 | 8 | 12;
}

const STABILITY_RADIUS = { 4: 2.6, 8: 3.35, 12: 3.35 };

function bind(system: System, order: number): (t: number, dt: number) => void {
  const { state, residual } = system;
  const { length } = state;
  const [start, slope, even, odd, change] = [0, 1, 2, 3, 4].map(() => new Float64Array(length));
  const counts = Array.from({ length: order / 2 }, (_, k) => 2 * k + 2);
  return (t, dt) => {
    system.stage(t, 0, 1, 0);
    start.set(state);
    slope.set(residual);
    change.fill(0);
    for (const n of counts) {
      // The midpoint rule in n substeps, on the change from the start, which loses less to round-off than the state.
      const h = dt / n;
      const weight = counts.reduce((w, m) => m === n ? w : w * n * n / (n * n - m * m), 1);
      for (let i = 0; i < length; i++) {
        even[i] = 0;
        odd[i] = h * slope[i];
        state[i] = start[i] + odd[i];
      }
      for (let k = 1; k < n; k++) {
        system.stage(t + k * h, 0, 2 * h, 0);
        const next = k % 2 ? even : odd;
        for (let i = 0; i < length; i++) state[i] = start[i] + (next[i] += residual[i]);
      }
      for (let i = 0; i < length; i++) change[i] += weight * even[i];
    }
    for (let i = 0; i < length; i++) state[i] = start[i] + change[i];
  };
}

/** Gragg's midpoint rule with 2, 4, … substeps, extrapolated to a substep of zero. */
export const extrapolation: Plugin<"stepper", Required<ExtrapolationOptions>> = {
  name: "extrapolation",
  description: "A method of high order, for a time error near round-off",
  options: {
    order: option.custom<4 | 8 | 12>("the order", "4, 8 or 12", (x) => x === 4 || x === 8 || x === 12).default(8),
  },
  create: ({ order }) => ({ stabilityRadius: STABILITY_RADIUS[order], bind: (system) => bind(system, order) }),
};
