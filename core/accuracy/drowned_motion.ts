/** A motion that gives positions cannot move a point by less than the round-off of its coordinates. */
import { evenlySpread, largest, times } from "../basics/lists.ts";
import type { Point } from "../basics/shapes.ts";
import type { Problem } from "../problem/problem.ts";
import { rounded } from "./driver_watch.ts";

/** A swing of fewer units of round-off than this is off by a per cent or more. */
const FEWEST_UNITS = 100;

/** The times that are tried before a motion is called too small. A valid one is nearly always cleared by the first. */
const TRIALS = 64;

/** The most points of one motion that are tried. */
const MOST_POINTS = 2000;

/** A mesh this many of its own sizes from the origin may lose a whole motion without the user expecting it. */
const FAR_AWAY = 1e3;

/** A user's function whose differences give the velocity, with the mesh's nodes that it moves. */
interface Path {
  readonly name: string;
  readonly nodes: readonly number[];
  readonly remedy: string;
  at(X: Point, t: number): Point;
}

function pathsOf({ plugins: { motion }, topology: { mesh }, physics: { dimension } }: Problem): Path[] {
  if ("bind" in motion) {
    return [...motion.boundaryPaths ?? []].map(([name, at]) => ({
      name: `The motion of boundary "${name}"`,
      nodes: mesh.boundaries.get(name)?.flat() ?? [],
      remedy: 'give its "displacement" in place of its position',
      at,
    }));
  }
  if (!("position" in motion) || motion.velocity) return [];
  const nodes = times(mesh.coordinates.length / dimension, (node) => node);
  return [{ name: "The motion", nodes, remedy: 'give its "velocity" too', at: motion.position.bind(motion) }];
}

/** The furthest that a coordinate moves, and the size of that coordinate. */
interface Swing {
  readonly swing: number;
  readonly size: number;
}

/** The swing of this rank's nodes, unless it is clearly above round-off. */
function faintSwing({ topology, physics }: Problem, { nodes, at }: Path, from: number, to: number): Swing | undefined {
  const d = physics.dimension;
  const tried = nodes.length <= MOST_POINTS
    ? nodes
    : times(MOST_POINTS, (k) => nodes[Math.floor(evenlySpread(k + 1) * nodes.length)]);
  const positions = (t: number) =>
    tried.flatMap((node) => [...at([...topology.mesh.coordinates.subarray(node * d, (node + 1) * d)], t)]);
  const start = positions(from);
  let swing = 0;
  let size = largest(start);
  for (let trial = 0; trial < TRIALS; trial++) {
    positions(from + (to - from) * evenlySpread(trial + 1)).forEach((x, i) => {
      if (Math.abs(x - start[i]) <= swing) return;
      swing = Math.abs(x - start[i]);
      size = Math.abs(start[i]);
    });
    if (swing > FEWEST_UNITS * Number.EPSILON * size) return undefined;
  }
  return { swing, size };
}

function check(problem: Problem, path: Path, from: number, to: number): void {
  const { locator, ranks, warn } = problem;
  const { name, remedy } = path;
  let own: Swing | undefined;
  try {
    own = faintSwing(problem, path, from, to);
  } catch {
    // The run reports a motion that fails when it gets there.
  }
  // A motion may well be faint on one rank's nodes, as long as it is not on all.
  const faint = ranks.gather(own).flatMap((each) => each ?? []);
  if (faint.length < ranks.count) return;
  const [{ swing, size }] = faint.sort((a, b) => b.swing - a.swing || b.size - a.size);
  // Near the origin, a motion that leaves these nodes in place up to round-off most likely acts between them.
  if (size < FAR_AWAY * locator.extent && swing <= 4 * Number.EPSILON * Math.max(size, locator.extent)) return;
  warn(
    `${name} is drowned by round-off: it moves no point by more than ${rounded(swing)}, while coordinates of ` +
      `${rounded(size)} are only known to ${rounded(Number.EPSILON * size)}. Move the mesh to the origin, or ${remedy}`,
  );
}

export function warnOfDrownedMotion(problem: Problem, from: number, to: number): void {
  if (!problem.mesh.moving || from === to) return;
  for (const path of pathsOf(problem)) check(problem, path, from, to);
}
