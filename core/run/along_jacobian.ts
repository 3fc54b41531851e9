/** How something that depends on the evolved `J` changes as the mesh moves. */
import { CENTRAL } from "../geometry/derivative.ts";
import { weightTablesOf } from "../problem/cell_weights.ts";
import type { Problem } from "../problem/problem.ts";
import { eachMovingCell } from "../problem/cell_walks.ts";
import { largestOverRanks } from "../ranks/reductions.ts";

/**
 * The derivative of some numbers along the `J` part of the residual, unless that is zero. They are smooth in `J`, so
 * differences reach round-off.
 */
export function derivativeAlongJ(problem: Problem, measure: () => ArrayLike<number>): Float64Array | undefined {
  const { engine, work } = problem;
  let fastest = 0;
  eachMovingCell(problem, (cells, slot) => {
    const { V } = cells.element.volume;
    for (const J of weightTablesOf(cells)) {
      const [value, rate] = [J, J.residual!].map((table) => work.apply(V, table.read(work, slot)[0]));
      value.forEach((x, i) => fastest = Math.max(fastest, Math.abs(rate[i] / x)));
    }
  });
  fastest = largestOverRanks(problem.ranks, [fastest]);
  if (!fastest) return undefined;
  const tables = engine.movingClasses.flatMap(weightTablesOf);
  const starts = tables.map(({ data }) => data.slice());
  const shiftBy = (shift: number) =>
    tables.forEach(({ data, residual }, k) => {
      for (let i = 0; i < data.length; i++) data[i] = starts[k][i] + shift * residual!.data[i];
    });
  const h = 2e-3 / fastest;
  const differences = CENTRAL.map((weight, k) => {
    shiftBy((k + 1) * h);
    const ahead = Float64Array.from(measure());
    shiftBy(-(k + 1) * h);
    const behind = measure();
    return ahead.map((x, i) => weight * (x - behind[i]));
  });
  shiftBy(0);
  return differences.reduce((total, next) => total.map((x, i) => x + next[i])).map((x) => x / h);
}
