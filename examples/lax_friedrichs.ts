/**
 * A flux: Lax–Friedrichs damps every jump at the speed of the fastest wave, seen from the moving face.
 *
 *     deno run --allow-read experiments/standing_wave.ts --plugin examples/lax_friedrichs.ts --flux lax-friedrichs
 */
import { option, register } from "@undula/undula";

export const laxFriedrichs = register("flux", {
  name: "lax-friedrichs",
  description: "The central flux, damped at the fastest wave's speed",
  options: { strength: option.number("a factor on the damping", { min: 0 }).default(1) },
  create: ({ strength }) => ({
    across({ A, outer, jump, area, speed, waveSpeed }) {
      const fastest = speed.abs().add(waveSpeed);
      return A(outer).sub(jump.scale(area.mul(fastest).mul(strength)));
    },
  }),
});

// Optional: with this, a spec can also name it, with its options typed.
declare module "@undula/undula" {
  interface FluxPlugins {
    "lax-friedrichs": { strength?: number };
  }
}
