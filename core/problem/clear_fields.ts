/** The state with no waves in it. */
import { eachMovingCell } from "./cell_walks.ts";
import { writeWeights } from "./cell_weights.ts";
import type { Problem } from "./problem.ts";

/**
 * Sets the state to silence on the mesh of time `t`: every field is zero, and `J = P(J)`, or `μ = P(J m Q)`. A motion's
 * state stays.
 */
export function clearFields(problem: Problem, t: number): void {
  const { mesh, engine: { storage } } = problem;
  mesh.moveTo(t);
  const ofMotion = mesh.state?.values.slice();
  storage.state.fill(0);
  if (ofMotion) mesh.state!.values.set(ofMotion);
  storage.residual.fill(0);
  eachMovingCell(problem, (cells, slot) => writeWeights(problem, cells, slot, t));
}
