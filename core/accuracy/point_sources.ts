/** A point source is a spike that no cell can hold. These are the two cases in which its error is heard. */
import { partsOf, Scalar, Vector } from "../basics/expression.ts";
import { dot, noise, times } from "../basics/lists.ts";
import { evaluate } from "../element/stencils.ts";
import type { Location } from "../problem/locator.ts";
import type { Problem } from "../problem/problem.ts";
import type { CellScheme } from "../scheme/cell_scheme.ts";
import { faceOf, fluxAcross } from "../scheme/face.ts";
import { rounded } from "./driver_watch.ts";
import { sourceName } from "./drivers.ts";

/** A flux that takes less than about this share of what the upwind flux takes from a jump damps nothing in effect. */
const LEAST_DAMPING = 0.01;

/** Whether a flux takes energy from jumps on a face at rest. A formula in plain numbers gives plain numbers. */
function damps({ physics, flux }: CellScheme): boolean {
  const random = noise();
  const numbers = ({ entries }: Vector) => entries.map((x) => partsOf(x).value);
  return times(16, () => {
    const C = new Vector(times(physics.dimension, random));
    const restArea = C.dot(C).sqrt();
    const state = new Vector(physics.fields.map(random));
    const [loss, otherLoss] = [1, -1].map((side) => {
      const face = faceOf(physics, state.scale(side), { C: C.scale(side), g: Scalar.of(0), restArea, moving: false });
      return dot(numbers(face.inner), numbers(fluxAcross(flux, face, state.scale(-side))));
    });
    const upwindLoss = 4 * physics.waveSpeed * partsOf(restArea.mul(state.dot(state))).value;
    return loss + otherLoss >= LEAST_DAMPING * upwindLoss;
  }).includes(true);
}

/** The width of the cell, or of one span of a patch, at a location. */
function widthAt({ engine, mesh, work }: Problem, location: Location): number {
  const { cells, slot } = engine.locate(location);
  const { element } = cells;
  const J = work.reset().apply(element.interpolate, mesh.jacobian(work, cells, slot, element.atNodes));
  return 2 * Math.abs(evaluate(element.stencil(location.r), J)) ** (1 / element.dimension) /
    element.spans;
}

/** Warns of each source's troubles at time `t`. */
export function warnOfPointSources(problem: Problem, t: number): void {
  const { sources, receivers, locator, engine, topology, warn } = problem;
  sources.forEach(({ at }, index) => {
    const holders = locator.find(at, t);
    if (!holders.length) return;
    if (!damps(engine.locate(holders[0]).cells.scheme)) {
      warn(
        "A point source meets a flux that damps nothing, so the noise that it makes at the scale of the cells " +
          'spreads and stays, and the field may be off by tens of per cent. Use the flux "upwind" or "penalty", or ' +
          'spread the source over a few cells with "forcing"',
      );
    }
    const width = Math.max(...holders.map((holder) => widthAt(problem, holder)));
    const isHolder = (cell: Location) => holders.some((holder) => topology.number(holder) === topology.number(cell));
    const near = Object.entries(receivers).filter(([, x]) => {
      const distance = Math.hypot(...Array.from(x, (coordinate, axis) => coordinate - at[axis]));
      // On a line the field is smooth on both sides of a source, so only the source's own cell is spoiled.
      return distance < width && (x.length > 1 || locator.find(x, t).some(isHolder));
    });
    if (!near.length) return;
    const others = near.length > 1 ? `, like ${near.length - 1} more,` : "";
    warn(
      `The receiver "${near[0][0]}"${others} is within a cell of the point ${sourceName(problem, index)}, where the ` +
        `field may be off by tens of per cent. Keep it more than ${rounded(width)} away, or use smaller cells there`,
    );
  });
}
