/** Keeps an open boundary at rest, since the layer beyond it does not move. */
import { formatNumbers, type MeshMotion, type Point, type SeparableMotion } from "../../core/mod.ts";
import { evenlySpread, largest, type OuterFace, type Problem, times, type UserCells } from "../../core/unstable.ts";
import { openFacesOf } from "./condition.ts";
import { connectedParts, cornersOf, type Facet, type Nodes } from "./facets.ts";
import { depthInside, type Surface } from "./sides.ts";
import { distance } from "../shared/points.ts";

/** A displacement below this share of the mesh's size is round-off. */
const STILL = 1e-10;

/** The whole boundary is looked at this many times before the run. */
const LOOKS_AHEAD = 48;

/** After each step, this many of its faces take their turn. */
const FACES_PER_STEP = 2;

/** How far the fading may reach from a surface: to the middle of the mesh, or to the first wall that stands apart. */
function reachOf(surface: Surface, { bounds }: UserCells, obstacles: readonly Point[]): number {
  const middle = surface.kind === "round" ? surface.radius : (bounds.max[surface.axis] - bounds.min[surface.axis]) / 2;
  return obstacles.map((x) => depthInside(surface, x)).filter((depth) => depth > 1e-3 * middle)
    .reduce((least, depth) => Math.min(least, depth), middle);
}

/** The corners of the walls that do not hang together with an open face. */
function obstaclesOf(facets: readonly Facet[], surfaces: ReadonlyMap<Facet, Surface>, nodes: Nodes): Point[] {
  const apart = connectedParts(facets, cornersOf).filter((part) => !part.some((facet) => surfaces.has(facet)));
  return [...new Set(apart.flat().flatMap(cornersOf))].map((node) => nodes.at(node));
}

/** A motion that allows it fades out towards the open sides. Obstacles inside move in full. */
export function holdingStill(
  motion: MeshMotion,
  user: UserCells,
  nodes: Nodes,
  facets: readonly Facet[],
  surfaces: ReadonlyMap<Facet, Surface>,
): MeshMotion {
  if (!("directions" in motion && motion.mayFade)) return motion;
  const obstacles = obstaclesOf(facets, surfaces, nodes);
  const fadings = [...Map.groupBy(surfaces.keys(), (facet) => surfaces.get(facet)!)].flatMap(([surface, own]) => {
    const points = own.flatMap((facet) => nodes.samplesOn(facet).map((r) => nodes.positionIn(facet.block, r)));
    if (points.every((X) => largest(motion.shapes(X)) < 1e-14)) return [];
    // Faces that only approximate a round side lie a little off it, on either side.
    const margin = points.reduce((most, X) => Math.max(most, Math.abs(depthInside(surface, X))), 0);
    return { surface, margin, width: Math.max(reachOf(surface, user, obstacles) - margin, margin) };
  });
  const shareAt = (X: Point) =>
    fadings.reduce((share, { surface, margin, width }) => {
      const way = (Math.abs(depthInside(surface, X)) - margin) / width;
      return way < 1e-12 ? 0 : share * Math.sin(Math.PI / 2 * Math.min(1, way));
    }, 1);
  const faded: SeparableMotion = {
    shapes(X) {
      const share = shareAt(X);
      return motion.shapes(X).map((shape) => share * shape);
    },
    directions: (t) => motion.directions(t),
    rates: motion.rates?.bind(motion),
  };
  return fadings.length ? faded : motion;
}

function checkFace({ engine, mesh, work, bounds }: Problem, outer: OuterFace, t: number): void {
  const { cells, slot } = engine.locate(outer);
  const { set, places } = cells.element.faces[outer.face];
  const { x, X } = mesh.cell(work.reset(), cells, slot);
  const [now, rest] = [x, X].map((axes) => axes.map((coordinate) => work.apply(set.V, coordinate)));
  for (const place of places) {
    const point = rest.map((values) => values[place]);
    const moved = now.map((values, axis) => values[place] - point[axis]);
    if (largest(moved) <= STILL * (distance(bounds.max, bounds.min) + largest(point))) continue;
    throw new Error(
      `The "motion" moves the "open" boundary "${outer.condition.name}": at t = ${formatNumbers(t)} it displaces ` +
        `X = ${formatNumbers(point)} by ${formatNumbers(moved)}. An open boundary must stay at rest, even along ` +
        'itself. Let the motion fade out before it, or use "absorbing"',
    );
  }
}

/** Looks ahead for a motion of the open faces, and returns a check for after each step if their cells move at all. */
export function stillnessWatch(problem: Problem): ((t: number) => void) | undefined {
  const { engine, mesh, spec: { time: { end } } } = problem;
  const faces = openFacesOf(problem).filter((outer) =>
    problem.topology.owns(outer) && engine.locate(outer).cells.moving
  );
  if (!faces.length) return undefined;
  // Multiples of the golden ratio fall in step with no period.
  for (const t of times(LOOKS_AHEAD, (k) => end * evenlySpread(k)).sort((a, b) => a - b)) {
    mesh.moveTo(t);
    for (const outer of faces) checkFace(problem, outer, t);
  }
  mesh.checkTrials(() => faces.forEach((outer) => checkFace(problem, outer, 0)));
  let turn = 0;
  return (t) => {
    mesh.moveTo(t);
    for (let k = 0; k < FACES_PER_STEP; k++) checkFace(problem, faces[turn++ % faces.length], t);
  };
}
