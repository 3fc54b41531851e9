import { CholeskyDecomposition, Matrix } from "ml-matrix";
import { dot, noise, times } from "../core/basics/lists.ts";
import { recoveryFunction } from "../core/scheme/recovery.ts";
import type { Choice } from "../core/spec/spec.ts";
import type { Plugins } from "../plugins/mod.ts";
import { type CheckOptions, problemWith, requireEqual } from "./setting.ts";

/**
 * Checks a mass inverse for linearity, symmetry and positivity, which make the energy a norm, and for consistency.
 *
 * ```ts
 * import { checkMassInverse } from "@undula/undula";
 *
 * Deno.test("my mass inverse keeps the contract", () => checkMassInverse({ recover: (cell, U, J) => cell.solve(J, U) }));
 * ```
 */
export async function checkMassInverse(
  massInverse: Choice<Plugins, "massInverse">,
  setting: CheckOptions = {},
): Promise<void> {
  const { physics, plugins, elements, work } = await problemWith({ ...setting, massInverse });
  const random = noise();
  for (const element of new Set(elements)) {
    const { size, nodes, interpolate, mass } = element;
    const fields = physics.fields.length;
    const count = fields * size;
    const recovery = recoveryFunction(element, plugins.massInverse, fields);
    const recover = (U: Float64Array, jacobian: (r: readonly number[]) => number) => {
      const J = work.reset().apply(interpolate, Float64Array.from(nodes, jacobian));
      return recovery([J, ...times(fields, (f) => U.subarray(f * size, (f + 1) * size))]);
    };
    /** `M q` in a cell whose Jacobian varies. */
    const response = (U: Float64Array) =>
      recover(U, (r) => 2 + Math.sin(dot(r, [1, 0.7, 0.4]))).flatMap((q) => [...work.apply(mass, q)]);
    const columns = times(count, (k) => response(new Float64Array(count).fill(1, k, k + 1)));
    const B = new Matrix(columns);

    const U = new Float64Array(count).map(random);
    const combined = Matrix.rowVector(U).mmul(B).to1DArray();
    requireEqual(response(U), combined, "The mass inverse fails linearity: q must be linear in U");
    requireEqual(
      B.to1DArray(),
      B.transpose().to1DArray(),
      "The mass inverse fails symmetry: ∫ q(U)·U′ must equal ∫ q(U′)·U",
    );
    if (!new CholeskyDecomposition(B.transpose().add(B)).isPositiveDefinite()) {
      throw new Error("The mass inverse fails positivity: the energy ∫ q·U must be positive unless U is zero");
    }
    const halves = recover(U, () => 2).flatMap((q) => [...q]);
    requireEqual(halves, U.map((x) => x / 2), "The mass inverse fails consistency: where J is constant, q must be U/J");
  }
}
