/** How far a motion with a state has strained the cells. The engine measures it, so it costs less than a stage. */
import { formatNumbers } from "../basics/options.ts";
import type { CellPlace } from "../engine/engine.ts";
import { speedRatiosIn } from "../problem/medium_values.ts";
import type { Problem } from "../problem/problem.ts";
import { STRAIN, STRAIN_ARRAYS } from "../scheme/cell_watch.ts";
import { largestOverCells, sumOverCells } from "./reductions.ts";

/** As a cell is crushed the step shrinks with it, so a run must stop short of zero volume or it would never end. */
const CRUSHED_AT = 1e-4;

export interface Strain {
  /** Signs of how stiff the equations are. Only their comparison between times matters. */
  readonly rates: readonly number[];
  /** The most cells that the mesh moves through in a unit of time. */
  readonly drift: number;
}

/** A node, with the share of the undeformed volume that is left there. */
interface Squeeze extends CellPlace {
  readonly node: number;
  readonly volume: number;
}

function crushed({ mesh, work, topology }: Problem, { cells, slot, node, volume }: Squeeze, t: number): Error {
  const x = mesh.positions(work.reset(), cells, slot, cells.element.atNodes).map((coordinate) => coordinate[node]);
  const left = formatNumbers(Number((100 * Math.max(0, volume)).toPrecision(2)));
  return new Error(
    `${mesh.blame(x) ?? "The motion"} would crush cell ${topology.tag(cells.idOf(slot))} at x = ${formatNumbers(x)}, ` +
      `t = ${formatNumbers(t)}: ${left}% of its volume is left there. Move it less, or let more of the mesh follow it`,
  );
}

/** Measures the moving cells at a time. It throws if one of them is crushed. */
export function strainAt(problem: Problem, t: number): Strain {
  const { engine, mesh, work } = problem;
  const crossings: number[] = [];
  let penalty = 0;
  let drift = 0;
  let worst: Squeeze | undefined;
  let least = mesh.state!.dynamics.crushedAt ?? CRUSHED_AT;
  mesh.moveTo(t);
  engine.run(STRAIN);
  for (const cells of engine.cellClasses.filter(({ moving }) => moving)) {
    const table = cells.tables[STRAIN];
    for (let slot = 0; slot < cells.count; slot++) {
      work.reset();
      const ratios = speedRatiosIn(problem, cells, slot, cells.element.atNodes, t);
      let crossing = 0;
      for (let node = 0; node < table.size; node++) {
        const ratio = ratios?.[node] ?? 1;
        crossing = Math.max(crossing, ratio * table.get(slot, STRAIN_ARRAYS.crossing, node));
        penalty = Math.max(penalty, ratio * table.get(slot, STRAIN_ARRAYS.penalty, node));
        drift = Math.max(drift, table.get(slot, STRAIN_ARRAYS.drift, node));
        const volume = table.get(slot, STRAIN_ARRAYS.volume, node);
        if (volume >= least) continue;
        least = volume;
        worst = { cells, slot, node, volume };
      }
      crossings.push(crossing);
    }
  }
  if (worst) throw crushed(problem, worst, t);
  for (const { checkMesh } of problem.extensions.values()) checkMesh?.(t);
  const fastest = largestOverCells(crossings) || 1;
  // A layer of small cells is stiffer than a single one. A high power counts the cells that are nearly the smallest.
  const crowd = sumOverCells(crossings.map((crossing) => (crossing / fastest) ** 8)) || 1;
  return { rates: [fastest, fastest * crowd ** (1 / 8), penalty || 1], drift: drift / 2 };
}
