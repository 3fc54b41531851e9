/** Sorts the open faces into flat sides along the axes, and parts of circles or spheres. */
import { Matrix, SingularValueDecomposition } from "ml-matrix";
import { formatNumbers, type Point } from "../../core/mod.ts";
import { dot, sum, type UserCells } from "../../core/unstable.ts";
import { connectedParts, cornersOf, type Facet, type Nodes } from "./facets.ts";
import { distance, minus, plus, scaled, unit } from "../shared/points.ts";

/** A flat side may be this far from its plane, as a share of the mesh's size. Some files hold only single precision. */
const FLAT = 1e-6;

/** The corners of a round side may be this far from its circle or sphere, as a share of the radius. */
const ROUND = 1e-3;

/** The plane `x[axis] = level`, with the mesh on the side that `sign` points away from. */
export interface Plane {
  readonly kind: "flat";
  readonly axis: number;
  readonly sign: number;
  readonly level: number;
}

/** A circle or a sphere, with the mesh inside. */
export interface Ball {
  readonly kind: "round";
  readonly centre: Point;
  readonly radius: number;
}

export type Surface = Plane | Ball;

/** How far a point is inside a surface. */
export function depthInside(surface: Surface, x: Point): number {
  if (surface.kind === "round") return surface.radius - distance(x, surface.centre);
  return surface.sign * (surface.level - x[surface.axis]);
}

/** The unit vector along which the layer grows from a point. */
export function outwardAt(surface: Surface, x: Point): Point {
  if (surface.kind === "round") return unit(minus(x, surface.centre));
  return x.map((_, axis) => axis === surface.axis ? surface.sign : 0);
}

/** The point of a surface from which the layer reaches `x`. */
export function footOn(surface: Surface, x: Point): Point {
  return plus(x, scaled(outwardAt(surface, x), depthInside(surface, x)));
}

function pointsOn(nodes: Nodes, facet: Facet): Point[] {
  const between = nodes.isBent(facet) ? nodes.samplesOn(facet).map((r) => nodes.positionIn(facet.block, r)) : [];
  return [...cornersOf(facet).map((node) => nodes.at(node)), ...between];
}

function planeOf(nodes: Nodes, facet: Facet, tolerance: number): Plane | undefined {
  const points = pointsOn(nodes, facet);
  const [first] = points;
  const spreads = first.map((level, axis) => Math.max(...points.map((x) => Math.abs(x[axis] - level))));
  const axis = spreads.indexOf(Math.min(...spreads));
  if (spreads[axis] > Math.min(tolerance, 1e-3 * Math.max(...spreads))) return undefined;
  const sign = Math.sign(first[axis] - nodes.centreOf(facet.block.corners)[axis]);
  return { kind: "flat", axis, sign, level: first[axis] };
}

/** The circle or sphere that fits some points best, from `|x|² = 2 centre·x + constant`. */
function ballThrough(points: readonly Point[]): Ball | undefined {
  const [origin] = points;
  const size = points.reduce((most, x) => Math.max(most, distance(x, origin)), 0);
  const local = points.map((x) => scaled(minus(x, origin), 1 / size));
  if (points.length <= origin.length) return undefined;
  const fit = new SingularValueDecomposition(new Matrix(local.map((x) => [...scaled(x, 2), 1])));
  // Points on a line or in a plane leave the centre undecided.
  if (fit.condition > 1e4) return undefined;
  const solution = fit.solve(Matrix.columnVector(local.map((x) => dot(x, x)))).to1DArray();
  const centre = plus(origin, scaled(solution.slice(0, -1), size));
  return { kind: "round", centre, radius: sum(points.map((x) => distance(x, centre))) / points.length };
}

function ballOf(nodes: Nodes, part: readonly Facet[]): Ball | undefined {
  const corners = [...new Set(part.flatMap(cornersOf))].map((node) => nodes.at(node));
  // The corners lie on the true surface, but too few of them do not decide it.
  const points = corners.length > corners[0].length ? corners : part.flatMap((facet) => pointsOn(nodes, facet));
  const ball = ballThrough(points);
  if (!ball || points.some((x) => Math.abs(depthInside(ball, x)) > ROUND * ball.radius)) return undefined;
  const facesOutward = (facet: Facet) => {
    const centre = nodes.centreOf(cornersOf(facet));
    return dot(minus(centre, nodes.centreOf(facet.block.corners)), outwardAt(ball, centre)) > 0;
  };
  // A thin cell that leans far over can fail this test, so the majority decides.
  return part.filter(facesOutward).length > part.length / 2 ? ball : undefined;
}

function wrongShape(nodes: Nodes, facet: Facet): Error {
  const x = nodes.centreOf(cornersOf(facet));
  return new Error(
    `Boundary "${facet.condition.name}" cannot be "open" with the shape that it has at ${formatNumbers(x)}. ` +
      `Open faces that touch each other must all lie on flat sides along the axes, or all on one ` +
      `${x.length === 2 ? "circle" : "sphere"} with the mesh inside it. Draw such a shape, or use "absorbing"`,
  );
}

/** The surface that each open facet lies on. Facets on one surface get the very same object. */
export function surfacesOf({ bounds }: UserCells, nodes: Nodes, open: readonly Facet[]): Map<Facet, Surface> {
  const tolerance = FLAT * distance(bounds.max, bounds.min);
  const surfaces = new Map<Facet, Surface>();
  const known: Plane[] = [];
  function shared(plane: Plane): Plane {
    const same = known.find(({ axis, sign, level }) =>
      axis === plane.axis && sign === plane.sign && Math.abs(level - plane.level) <= 2 * tolerance
    );
    if (!same) known.push(plane);
    return same ?? plane;
  }
  for (const part of connectedParts(open, cornersOf)) {
    const planes = part.map((facet) => planeOf(nodes, facet, tolerance));
    const slanted = planes.indexOf(undefined);
    const ball = slanted < 0 ? undefined : ballOf(nodes, part);
    if (slanted >= 0 && !ball) throw wrongShape(nodes, part[slanted]);
    part.forEach((facet, k) => surfaces.set(facet, ball ?? shared(planes[k]!)));
  }
  return surfaces;
}
