/** A point source is a spike that no cell can hold. These are the cases in which its error is heard. */
import { recommended } from "../basics/advice.ts";
import { numbersOf, partsOf, Scalar, Vector } from "../basics/expression.ts";
import { dot, noise, times } from "../basics/lists.ts";
import type { Point } from "../basics/shapes.ts";
import { evaluate } from "../element/stencils.ts";
import type { Location } from "../problem/locator.ts";
import type { Problem } from "../problem/problem.ts";
import { largestOverRanks, onAnyRank } from "../ranks/reductions.ts";
import type { CellScheme } from "../scheme/cell_scheme.ts";
import { faceOf, fluxAcross } from "../scheme/face.ts";
import { speedRatioAt } from "../scheme/medium_at.ts";
import { type Place, pointAt } from "../spec/place.ts";
import { rounded } from "./driver_watch.ts";
import { sourceName } from "./drivers.ts";

/** A flux that takes less than about this share of what the upwind flux takes from a jump damps nothing in effect. */
const LEAST_DAMPING = 0.01;

/** Whether a flux takes energy from jumps on a face at rest. A formula in plain numbers gives plain numbers. */
function damps({ physics, flux }: CellScheme): boolean {
  const random = noise();
  return times(16, () => {
    const C = new Vector(times(physics.dimension, random));
    const restArea = C.dot(C).sqrt();
    const state = new Vector(physics.fields.map(random));
    const [loss, otherLoss] = [1, -1].map((side) => {
      const face = faceOf(physics, state.scale(side), { C: C.scale(side), g: Scalar.of(0), restArea, moving: false });
      return dot(numbersOf(face.inner), numbersOf(fluxAcross(flux, face, state.scale(-side))));
    });
    const upwindLoss = 4 * physics.waveSpeed * partsOf(restArea.mul(state.dot(state))).value;
    return loss + otherLoss >= LEAST_DAMPING * upwindLoss;
  }).includes(true);
}

/** The width of the cell, or of one span of a patch, at a location. It is 0 in another rank's cell. */
function widthAt({ engine, mesh, work, locator }: Problem, location: Location): number {
  const cell = locator.ownCell(location);
  if (!cell) return 0;
  const { cells, slot } = engine.locate(cell);
  const { element } = cells;
  const J = work.reset().apply(element.interpolate, mesh.jacobian(work, cells, slot, element.atNodes));
  return 2 * Math.abs(evaluate(element.stencil(location.r), J)) ** (1 / element.dimension) /
    element.spans;
}

/** Places that move are looked at at this many times. */
const PATH_SAMPLES = 64;

function distanceBetween(a: Point, b: Point): number {
  return Math.hypot(...Array.from(a, (coordinate, axis) => coordinate - b[axis]));
}

/** Warns if a receiver is too near to a source, which some cells hold at time `t`, and tells whether one is. */
function warnOfReceivers(problem: Problem, name: string, at: Point, holders: readonly Location[], t: number): boolean {
  const { receivers, locator, ranks, warn } = problem;
  const width = largestOverRanks(ranks, holders.map((holder) => widthAt(problem, holder)));
  const isHolder = ({ number }: Location) => holders.some((holder) => holder.number === number);
  const near = Object.entries(receivers).filter(([receiver, place]) => {
    const x = pointAt(place, t, at.length, `receiver "${receiver}"`);
    // On a line the field is smooth on both sides of a source, so only the source's own cell is spoiled.
    return distanceBetween(x, at) < width && (x.length > 1 || locator.find(x, t).some(isHolder));
  });
  if (!near.length) return false;
  const others = near.length > 1 ? `, like ${near.length - 1} more,` : "";
  warn(
    `The receiver "${near[0][0]}"${others} is within a cell of the point ${name}, where the ` +
      `field may be off by tens of per cent. Keep it more than ${rounded(width)} away, or use smaller cells there`,
  );
  return true;
}

/** Warns if a source is as fast as the waves just after time `t`, and tells whether it is. */
function warnOfSpeed(problem: Problem, name: string, place: Place, { physics }: CellScheme, t: number): boolean {
  const moment = 1e-6 * (problem.spec.time.end - t);
  const [now, next] = [t, t + moment].map((time) => pointAt(place, time, physics.dimension, name));
  const carried = Array.from(now, (x, axis) => x + moment * (physics.equation.flow?.[axis] ?? 0));
  if (typeof place !== "function") return false;
  if (!(distanceBetween(carried, next) / moment >= physics.waveSpeed * speedRatioAt(physics, now, t))) return false;
  problem.warn(
    `The point ${name} moves at least as fast as ${physics.equation.speedName ?? "the wave speed"}, so its waves ` +
      "pile up in a front that no mesh resolves. Move it more slowly, or spread it over a few cells with " +
      recommended("a source that is spread out"),
  );
  return true;
}

/** Warns of each source's troubles at time `from`, or from then on if it or a receiver moves. */
export function warnOfPointSources(problem: Problem, from: number): void {
  const { sources, receivers, locator, engine, spec, physics, warn } = problem;
  sources.forEach(({ at: place }, index) => {
    const name = sourceName(problem, index);
    const samples = [place, ...Object.values(receivers)].some((each) => typeof each === "function") ? PATH_SAMPLES : 1;
    for (const t of times(samples, (k) => from + (spec.time.end - from) * k / samples)) {
      const at = pointAt(place, t, physics.dimension, name);
      const holders = locator.find(at, t);
      if (!holders.length) return;
      const cell = locator.ownCell(holders[0]);
      const scheme = cell && engine.locate(cell).cells.scheme;
      if (scheme && t === from && !damps(scheme)) {
        warn(
          "A point source meets a flux that damps nothing, so the noise that it makes at the scale of the cells " +
            "spreads and stays, and the field may be off by tens of per cent. " +
            `Use the flux ${recommended("a flux that damps jumps")}, or ` +
            `spread the source over a few cells with ${recommended("a source that is spread out")}`,
        );
      }
      if (warnOfReceivers(problem, name, at, holders, t)) return;
      if (onAnyRank(problem.ranks, !!scheme && warnOfSpeed(problem, name, place, scheme, t))) return;
    }
  });
}
