import { partsOf, Vector } from "../core/expression.ts";
import { dot, largest, noise, times } from "../core/lists.ts";
import { formatNumbers } from "../core/options.ts";
import type { Choice } from "../core/spec.ts";
import type { Plugins } from "../plugins/mod.ts";
import { type CheckOptions, problemWith, requireEqual } from "./setting.ts";

/**
 * Checks a flux for consistency, conservation and no energy gain, on faces that are stretched and move at any speed.
 *
 * ```ts
 * import { checkFlux } from "@undula/undula";
 *
 * Deno.test("my flux keeps the contract", () => checkFlux({ across: ({ A, outer }) => A(outer) }));
 * ```
 */
export async function checkFlux(flux: Choice<Plugins, "flux">, setting: CheckOptions = {}): Promise<void> {
  const { scheme, work } = await problemWith({ ...setting, flux }), { physics } = scheme, random = noise();
  for (let trial = 0; trial < 200; trial++) {
    const [left, right] = times(2, () => physics.fields.map(random)), C = times(physics.dimension, random);
    const g = random() * (physics.waveSpeed || 1) * Math.hypot(...C) * 2, restArea = Math.hypot(...C) * 2 ** random();
    /** `Â_n q` and `Â_n q*` from the side whose normal has a sign. */
    const side = (sign: number, inner: number[], outer: number[]) => {
      const normal = C.map((x) => sign * x), inputs = [...inner, ...normal, sign * g, restArea, ...outer];
      return {
        own: physics.A(new Vector(normal), sign * g, new Vector(inner)).entries.map((x) => partsOf(x).value),
        star: work.reset().map(scheme.flux, inputs.map((x) => Float64Array.of(x))).map(([x]) => x),
      };
    };
    const smooth = side(1, left, left), a = side(1, left, right), b = side(-1, right, left);
    requireEqual(smooth.star, smooth.own, "The flux fails consistency: with no jump it must give Â_n q");
    const scale = largest([...a.star, ...a.own]);
    const [leaving, entering] = [a.star.map((x, f) => x + a.own[f]), b.star.map((x, f) => -x - b.own[f])];
    requireEqual(
      leaving,
      entering,
      "The flux fails conservation: what leaves one cell must enter the other",
      1e-9,
      scale,
    );
    const gain = -dot(left, a.star) - dot(right, b.star);
    if (gain > 1e-9 * scale) {
      throw new Error(`The flux fails no energy gain: a face adds energy at the rate ${formatNumbers(gain)}`);
    }
  }
}
