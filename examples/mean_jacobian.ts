/**
 * A mass inverse: it treats each cell as if its Jacobian were constant. `experiments/mean_jacobian.ts` shows what that
 * costs in accuracy.
 */
import { register } from "@undula/undula";

export const meanJacobian = register("massInverse", {
  name: "mean-jacobian",
  description: "Divides by the cell's mean Jacobian",
  options: {},
  create: () => ({
    recover: (cell, U, J) => cell.project([cell.mean(J), ...U], ([mean, ...U]) => U.map((u) => u.div(mean))),
  }),
});
