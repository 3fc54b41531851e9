/** The layer of a run: how deep and strong it is, its cells as the engine takes them, and its constant tables. */
import { type Point, referenceCells, Vector } from "../../core/mod.ts";
import {
  type CellClass,
  type CellId,
  cofactors,
  dot,
  gradient,
  type HiddenCells,
  type HiddenGroup,
  largest,
  largestOverRanks,
  memoized,
  type Problem,
  speedRatiosIn,
  sum,
  times,
  trace,
  type UserCells,
  type Workspace,
} from "../../core/unstable.ts";
import { type LayerBlock, LayerBuilder, type LayerFacet, type Placing, scaleAt, type Side } from "./builder.ts";
import { depthOf } from "./condition.ts";
import { cornersOf, type Facet, facetsOf, keyOf, Nodes } from "./facets.ts";
import { DAMPING, HOOP_DAMPING, withFlatLayer } from "./flat_layer.ts";
import { rimCoupling } from "./layer_flux.ts";
import { TIME_UNIT } from "./memory.ts";
import { RAYS, withRoundLayer } from "./round_layer.ts";
import { type Ball, depthInside, footOn, type Surface, surfacesOf } from "./sides.ts";
import { holdingStill } from "./stillness.ts";
import { minus, scaled, unit } from "../shared/points.ts";

/** `σh/c` in the first rows. At full strength they could not hold the near field of a long wave. */
const GENTLE_START = [0.15, 0.7];

export interface Layer extends HiddenCells {
  readonly sides: readonly Side[];
  blockOf(cell: CellId): LayerBlock;
  /** Lets go of the blocks that other ranks compute, which only the set-up needs. */
  forgetOthers(): void;
}

/** A wave that crosses the layer head-on decays by `exp(−(degree + rows))`, and again on its way back. */
function strengthsOf(rows: number, degree: number): number[] {
  const gentle = GENTLE_START.slice(Math.max(0, GENTLE_START.length + 2 - rows));
  const full = (degree + rows - sum(gentle)) / (rows - gentle.length);
  return times(rows, (row) => gentle[row] ?? full);
}

/** The layer's cells are as thick as the user's beside it are on average, so they resolve the same waves. */
function sideOf({ elements }: UserCells, nodes: Nodes, surface: Surface, facets: readonly Facet[]): Side {
  const heights = facets.map(({ block }) =>
    Math.max(...block.corners.map((node) => depthInside(surface, nodes.at(node))))
  );
  const rows = facets.reduce((most, { condition }) => Math.max(most, depthOf(condition.boundary)!), 0);
  return { surface, thickness: sum(heights) / heights.length, strengths: strengthsOf(rows, elements[0].degree) };
}

function refuseInnerFaces(facets: readonly Facet[]): void {
  const twins = Map.groupBy(facets, (facet) => keyOf(cornersOf(facet))).values().find(({ length }) => length > 1);
  if (!twins) return;
  throw new Error(
    `Boundary "${twins[0].condition.name}" cannot be "open": it lies between two cells, where there is no room for ` +
      'free space. Leave it out of "boundaries" to let waves through, or use "absorbing"',
  );
}

/** About an axis, a layer must lead away from it or along it. */
function refuseRings(surface: Surface, { condition }: Facet): void {
  const isFit = surface.kind === "flat"
    ? surface.axis === 1 || surface.sign > 0
    : Math.abs(surface.centre[0]) <= 1e-3 * surface.radius;
  if (isFit) return;
  throw new Error(
    `With "axisymmetric", the "open" boundary "${condition.name}" must be a flat side that does not face the axis, ` +
      'or an arc about a point on the axis. Extend the mesh to the axis, or use "absorbing"',
  );
}

function groupOf(blocks: readonly LayerBlock[]): HiddenGroup {
  const [{ shape, placings }] = blocks;
  return {
    shape,
    count: blocks.length,
    nodes: Int32Array.from(blocks.flatMap(({ corners }) => corners)),
    parents: blocks.map(({ parent }) => parent),
    change: placings![0].side.surface.kind === "flat" ? withFlatLayer : withRoundLayer,
    bendOf: (cell) => blocks[cell].bend,
  };
}

function boundsWith({ min, max }: UserCells["bounds"], coordinates: readonly number[]): UserCells["bounds"] {
  const along = (axis: number) => coordinates.filter((_, k) => k % min.length === axis);
  return {
    min: min.map((low, axis) => along(axis).reduce((a, b) => Math.min(a, b), low)),
    max: max.map((high, axis) => along(axis).reduce((a, b) => Math.max(a, b), high)),
  };
}

/** Nothing, if no face is open, as when other conditions leave none to an open `default`. */
export function buildLayer(user: UserCells): Layer | undefined {
  const nodes = new Nodes(user);
  const facets = facetsOf(user, nodes);
  const open = facets.filter(({ condition }) => depthOf(condition.boundary));
  if (!open.length) return undefined;
  refuseInnerFaces(open);
  const surfaces = surfacesOf(user, nodes, open);
  const onEach = Map.groupBy(open, (facet) => surfaces.get(facet)!);
  if (user.measure) { for (const [surface, [first]] of onEach) refuseRings(surface, first); }
  const sides = new Map(onEach.entries().map(([surface, own]) => [surface, sideOf(user, nodes, surface, own)]));
  const withSide = (facet: Facet): LayerFacet => ({ ...facet, side: sides.get(surfaces.get(facet)!) });
  const builder = new LayerBuilder(user, nodes, facets.map(withSide));
  for (const side of sides.values()) builder.grow(side);

  const kinds = [...Map.groupBy(builder.blocks, ({ placings }) => placings![0].side.surface.kind).values()];
  const blockOf = ({ group, cell }: CellId) => kinds[group - user.elements.length][cell];
  return {
    coordinates: Float64Array.from(nodes.added),
    groups: kinds.map(groupOf),
    bounds: boundsWith(user.bounds, nodes.added),
    walls: builder.facets.filter(({ block }) => block.placings)
      .map((facet) => ({ corners: cornersOf(facet), condition: facet.condition })),
    periodic: builder.periodic,
    coupling: rimCoupling(user.flux, user.physics),
    footOf: (cell, x) => blockOf(cell).placings!.reduce((foot, { side }) => footOn(side.surface, foot), x),
    adaptMotion: (motion) => holdingStill(motion, user, nodes, facets, surfaces),
    sides: [...sides.values()],
    blockOf,
    forgetOthers() {
      for (const blocks of kinds) {
        blocks.forEach(({ parent }, cell) => user.topology.owns(parent) || delete blocks[cell]);
      }
    },
  };
}

/** From the entries of `∂x/∂r_j`, and then the `∂f/∂r_j` of a function, to the direction of its gradient. */
const gradientFormula = memoized((d: number) =>
  trace((take) => {
    const { C } = cofactors(take(d * d));
    const slopes = take(d);
    return C.reduce((total, row, j) => total.add(row.scale(slopes[j])), new Vector(times(d, () => 0))).entries;
  })
);

/** `∫ σ/c` from the surface to a depth within one row. */
function decayAt({ side: { strengths }, row }: Placing, depth: number): number {
  return sum(strengths.slice(0, row)) + strengths[row] * (depth - row);
}

/** The arrays of the table {@linkcode RAYS} for one cell. */
function raysOf(problem: Problem, work: Workspace, cells: CellClass, slot: number, block: LayerBlock, speed: number) {
  const { volume, nodes, interpolate, dimension, volumePoints } = cells.element;
  const [{ side, row, depths }] = block.placings!;
  const { centre, radius } = side.surface as Ball;
  const atNodes = Float64Array.from(nodes, (r) => dot(referenceCells[block.shape].cornerWeights(r), depths));
  const depth = work.apply(interpolate, atNodes);
  const slopes = gradient(work, volume, problem.mesh.local(work, cells, slot).x);
  const normals = work.map(gradientFormula(dimension), [...slopes, ...gradient(work, volume, [depth])]);
  const positions = problem.mesh.positions(work, cells, slot, volume);
  const depthAt = work.apply(volume.V, depth);
  const byPoint = times(volumePoints, (i): Point => {
    const ray = unit(minus(positions.map((x) => x[i]), centre));
    const normal = normals.map((x) => x[i]);
    const integral = speed * decayAt(block.placings![0], depthAt[i]);
    const along = speed * side.strengths[row] / side.thickness;
    return [along, integral / (radius * scaleAt(side, depthAt[i])), ...ray, ...scaled(normal, 1 / dot(normal, ray))];
  });
  return byPoint[0].map((_, array) => byPoint.map((values) => values[array]));
}

/** `σ_θ` at a cell's volume points. */
function hoopDampingOf(
  problem: Problem,
  work: Workspace,
  cells: CellClass,
  slot: number,
  block: LayerBlock,
  speed: number,
) {
  const [radii] = problem.mesh.positions(work, cells, slot, cells.element.volume);
  const radial = block.placings!.find(({ side: { surface } }) => surface.kind === "flat" && surface.axis === 0);
  if (!radial) return radii.fill(0);
  const { surface, thickness } = radial.side;
  return radii.map((r) => speed * decayAt(radial, -depthInside(surface, [r]) / thickness) / r);
}

/** The largest wave speed in a class of the layer's cells. */
function fastestIn(problem: Problem, cells: CellClass): number {
  const ratios = times(cells.count, (slot) => {
    problem.work.reset();
    return largest(speedRatiosIn(problem, cells, slot, cells.element.volume, 0) ?? [1]);
  });
  return cells.scheme.physics.waveSpeed * largest(ratios);
}

/** All media share one `σ`, or the layer would not be matched where they meet. The fastest needs the most. */
export function fillTables(problem: Problem, layer: Layer): void {
  const { engine: { hiddenClasses }, work } = problem;
  const speed = largestOverRanks(problem.ranks, hiddenClasses.map((cells) => fastestIn(problem, cells)));
  for (const cells of hiddenClasses) {
    const { tables, element: { dimension } } = cells;
    for (let slot = 0; slot < cells.count; slot++) {
      const block = layer.blockOf(cells.idOf(slot));
      const decayLengths = block.placings!.map(({ side }) => side.thickness / Math.max(...side.strengths));
      tables[TIME_UNIT.name].write(slot, [[Math.min(...decayLengths) / speed]]);
      if (tables[RAYS]) {
        tables[RAYS].write(slot, raysOf(problem, work.reset(), cells, slot, block, speed));
        continue;
      }
      const damping = times(dimension, () => [0]);
      for (const { side: { surface, strengths, thickness }, row } of block.placings!) {
        if (surface.kind === "flat") damping[surface.axis] = [speed * strengths[row] / thickness];
      }
      tables[DAMPING].write(slot, damping);
      tables[HOOP_DAMPING]?.write(slot, [hoopDampingOf(problem, work.reset(), cells, slot, block, speed)]);
    }
  }
}
