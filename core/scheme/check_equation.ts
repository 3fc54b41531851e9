/** Checks what an equation plugin gives, before anything is built on it. */
import { isPoint, show } from "../basics/options.ts";
import type { Equation } from "../slots/equation.ts";

export function checkEquation({ fields, matrices, scales, source, flow }: Equation, dimension: number): void {
  const count = fields.length;
  if (!Array.isArray(fields) || !count || new Set([...fields, "time"]).size <= count) {
    throw new Error(`An equation needs distinct field names other than "time"; got ${show(fields)}`);
  }
  if (matrices.length !== dimension) {
    throw new Error(`The equation has ${matrices.length} matrices, but the mesh has ${dimension} dimensions`);
  }
  matrices.forEach((A, i) => {
    const square = A.length === count && A.every((row) => isPoint(row, count));
    if (!square || A.some((row, a) => row.some((x, b) => Math.abs(x - A[b][a]) > 1e-14 * Math.abs(x)))) {
      throw new Error(`The equation's matrix ${i} must be symmetric, finite and ${count} by ${count}; got ${show(A)}`);
    }
  });
  if (flow && !isPoint(flow, dimension)) {
    throw new Error(`The equation's "flow" must be ${dimension} finite number(s), like the mesh; got ${show(flow)}`);
  }
  if (scales && !(isPoint(scales, count) && scales.every((x) => x > 0)) || source && !isPoint(source, count)) {
    throw new Error(`An equation's scales and source need ${count} finite numbers each, and scales must be positive`);
  }
}
