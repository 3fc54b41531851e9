/** The layer starts in silence, so initial data must end before it. */
import { formatNumbers, type Point, type SomeFields } from "../../core/mod.ts";
import { type CellId, largest, largestOverRanks, type Problem, times } from "../../core/unstable.ts";
import { openFacesOf } from "./condition.ts";

/** Data above this share of their peak count as reaching the boundary. */
const NOTICEABLE = 1e-3;

/** The peak is looked for in about this many cells at first. */
const SAMPLED_CELLS = 500;

/** `expected` gives the state that the start may have on the boundary. */
export function warnOfDataAtRim(problem: Problem, expected?: (x: Point) => readonly number[]): void {
  const { spec, engine, mesh, work, physics, ranks, topology } = problem;
  const given = (spec.initial ?? spec.exact) as ((x: Point, t: number) => SomeFields) | undefined;
  if (!given) return;

  /** The size of the data at the quadrature points of a cell, or of one of its faces. */
  function sizesIn(id: CellId, face?: number): { x: Point; size: number }[] {
    const { cells, slot } = engine.locate(id);
    const { faces, volume } = cells.element;
    const { V } = face === undefined ? volume : faces[face].set;
    const axes = mesh.cell(work.reset(), cells, slot).x.map((coordinate) => work.apply(V, coordinate));
    return (face === undefined ? [...axes[0].keys()] : faces[face].places).map((i) => {
      const x = axes.map((values) => values[i]);
      const state = physics.toState(given!([...x], 0));
      const background = spec.initial ? undefined : expected?.(x);
      return { x, size: largest(state.map((value, field) => value - (background?.[field] ?? 0))) };
    });
  }

  mesh.moveTo(0);
  const worstOf = <T extends { size: number }>(points: T[]) => points.reduce((a, b) => b.size > a.size ? b : a);
  const own = openFacesOf(problem).filter((outer) => topology.owns(outer))
    .flatMap((outer) => sizesIn(outer, outer.face).map((point) => ({ ...point, name: outer.condition.name })));
  const worst = worstOf(ranks.gather(own.length ? [worstOf(own)] : []).flat());
  let peak = Math.max(worst.size, expected ? largest(expected(worst.x)) : 0);
  const ids = engine.cellClasses.flatMap((cells) => times(cells.count, (slot) => cells.idOf(slot)));
  // A coarse look usually finds a peak that is high enough, and spares the rest.
  const stride = Math.ceil(ids.length / SAMPLED_CELLS);
  for (let first = 0; first < stride; first++) {
    if (worst.size <= NOTICEABLE * peak) break;
    for (let k = first; k < ids.length; k += stride) {
      for (const { x, size } of sizesIn(ids[k])) peak = Math.max(peak, size, expected ? largest(expected(x)) : 0);
    }
  }
  peak = largestOverRanks(ranks, [peak]);
  if (worst.size <= NOTICEABLE * peak) return;
  problem.warn(
    `The initial data reach the "open" boundary "${worst.name}": at ${formatNumbers(worst.x)} they are ` +
      `${Number((100 * worst.size / peak).toPrecision(2))}% of their peak. The space beyond starts in silence, so ` +
      'they are cut off there. Enlarge the mesh, or give a plane wave as "incident"',
  );
}
