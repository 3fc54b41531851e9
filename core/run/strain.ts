/** How far a motion with a state has strained the cells. The engine measures it, so it costs less than a stage. */
import { formatNumbers } from "../basics/options.ts";
import type { CellPlace } from "../engine/engine.ts";
import { checkMeshForExtensions } from "../problem/extension_calls.ts";
import { speedRatiosIn } from "../problem/medium_values.ts";
import type { Problem } from "../problem/problem.ts";
import { firstOverRanks, largestOverRanks, sumOverRanks } from "../ranks/reductions.ts";
import { STRAIN, STRAIN_ARRAYS } from "../scheme/strain_kernel.ts";

/** As a cell is crushed the step shrinks with it, so a run must stop short of zero volume or it would never end. */
const CRUSHED_AT = 1e-4;

export interface Strain {
  /** Signs of how stiff the equations are. Only their comparison between times matters. */
  readonly rates: readonly number[];
  /** The most cells that the mesh moves through in a unit of time. */
  readonly meshCrossing: number;
}

/** A node, with the share of the undeformed volume that is left there. */
interface Squeeze extends CellPlace {
  readonly node: number;
  readonly volume: number;
}

/** Below this share of its volume, a squeezed cell explains why a step that was stable no longer is. */
const SQUEEZED_AT = 0.5;

function describe({ mesh, work, topology }: Problem, squeeze: Squeeze, verb: string, t: number): string {
  const { cells, slot, node, volume } = squeeze;
  const x = mesh.positions(work.reset(), cells, slot, cells.element.atNodes).map((coordinate) => coordinate[node]);
  const left = formatNumbers(Number((100 * Math.max(0, volume)).toPrecision(2)));
  return `${mesh.blame(x) ?? "The motion"} ${verb} cell ${topology.tag(cells.idOf(slot))} at x = ${
    formatNumbers(x)
  }, ` +
    `t = ${formatNumbers(t)}: ${left}% of its volume is left there`;
}

/** The node with the least volume left when the strain was last measured, if that is below some share. */
function worstSqueeze({ engine }: Problem, below: number): Squeeze | undefined {
  let worst: Squeeze | undefined;
  for (const cells of engine.movingClasses) {
    const table = cells.tables[STRAIN];
    for (let slot = 0; slot < cells.count; slot++) {
      for (let node = 0; node < table.size; node++) {
        const volume = table.get(slot, STRAIN_ARRAYS.volume, node);
        if (volume < (worst?.volume ?? below)) worst = { cells, slot, node, volume };
      }
    }
  }
  return worst;
}

/** Says what has squeezed a cell, if a motion with a state has. */
export function squeezeAt(problem: Problem, t: number): string | undefined {
  if (!problem.mesh.state) return undefined;
  problem.mesh.moveTo(t);
  problem.engine.run(STRAIN);
  const worst = worstSqueeze(problem, SQUEEZED_AT);
  return firstOverRanks(problem.ranks, worst && describe(problem, worst, "has squeezed", t));
}

/** Measures the moving cells at a time. It throws if one of them is crushed. */
export function strainAt(problem: Problem, t: number): Strain {
  const { engine, mesh, work, ranks } = problem;
  const crossings: number[] = [];
  let jumpRate = 0;
  let meshCrossing = 0;
  mesh.moveTo(t);
  engine.run(STRAIN);
  for (const cells of engine.movingClasses) {
    const table = cells.tables[STRAIN];
    for (let slot = 0; slot < cells.count; slot++) {
      work.reset();
      const ratios = speedRatiosIn(problem, cells, slot, cells.element.atNodes, t);
      let crossing = 0;
      for (let node = 0; node < table.size; node++) {
        const ratio = ratios?.[node] ?? 1;
        crossing = Math.max(crossing, ratio * table.get(slot, STRAIN_ARRAYS.crossing, node));
        jumpRate = Math.max(jumpRate, ratio * table.get(slot, STRAIN_ARRAYS.jumpRate, node));
        meshCrossing = Math.max(meshCrossing, table.get(slot, STRAIN_ARRAYS.meshCrossing, node));
      }
      crossings.push(crossing);
    }
  }
  const worst = worstSqueeze(problem, mesh.state!.dynamics.crushedAt ?? CRUSHED_AT);
  if (worst) {
    throw new Error(`${describe(problem, worst, "would crush", t)}. Move it less, or let more of the mesh follow it`);
  }
  checkMeshForExtensions(problem, t);
  const fastest = largestOverRanks(ranks, crossings) || 1;
  // A layer of small cells is stiffer than a single one. A high power counts the cells that are nearly the smallest.
  const smallCells = sumOverRanks(ranks, crossings.map((crossing) => (crossing / fastest) ** 8)) || 1;
  const rates = [fastest, fastest * smallCells ** (1 / 8), largestOverRanks(ranks, [jumpRate]) || 1];
  return { rates, meshCrossing: largestOverRanks(ranks, [meshCrossing]) / 2 };
}
