import { numbersOf, Scalar, Vector } from "../core/basics/expression.ts";
import { dot, largest, noise, times } from "../core/basics/lists.ts";
import { formatNumbers } from "../core/basics/options.ts";
import { faceOf, fluxAcross } from "../core/scheme/face.ts";
import type { Choice } from "../core/spec/spec.ts";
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
  const { physics, plugins } = await problemWith({ ...setting, flux });
  const random = noise();
  for (let trial = 0; trial < 200; trial++) {
    const [left, right] = times(2, () => physics.fields.map(random));
    const C = times(physics.dimension, random);
    const g = random() * (physics.waveSpeed || 1) * Math.hypot(...C) * 2;
    const restArea = Scalar.of(Math.hypot(...C) * 2 ** random());
    /** `Â_n q` and `Â_n q*` from the side whose normal has a sign. A formula in plain numbers gives plain numbers. */
    const side = (sign: number, inner: number[], outer: number[]) => {
      const geometry = { C: new Vector(C).scale(sign), g: Scalar.of(sign * g), restArea, moving: true };
      const face = faceOf(physics, new Vector(inner), geometry);
      return { own: numbersOf(face.A(face.inner)), star: numbersOf(fluxAcross(plugins.flux, face, new Vector(outer))) };
    };
    const smooth = side(1, left, left);
    const a = side(1, left, right);
    const b = side(-1, right, left);
    requireEqual(smooth.star, smooth.own, "The flux fails consistency: with no jump it must give Â_n q");
    const scale = largest([...a.star, ...a.own]);
    const leaving = a.star.map((x, f) => x + a.own[f]);
    const entering = b.star.map((x, f) => -x - b.own[f]);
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
