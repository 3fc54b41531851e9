/** The one fluid along an outer boundary, which a plane wave from outside and a far field both need. */
import { formatNumbers, type Point } from "../../core/mod.ts";
import { type OuterFace, type Problem, scalesAt, speedRatioAt } from "../../core/unstable.ts";

/** A fluid that is a function counts as uniform while it changes by less than this share, as the tail of a bump does. */
const TOLERATED = 1e-3;

/** A uniform fluid. */
export interface OuterFluid {
  readonly soundSpeed: number;
  /** What one unit of each entry of its state stands for. */
  readonly scales: readonly number[];
}

/** The fluid at each corner of a face. */
function fluidsOn({ engine, topology }: Problem, face: OuterFace): (OuterFluid & { readonly x: Point })[] {
  const { physics } = engine.locate(face).cells.scheme;
  const { dimension, mesh: { coordinates } } = topology;
  return Array.from(topology.corners(face.id), (node) => {
    const x = Array.from(coordinates.subarray(node * dimension, (node + 1) * dimension));
    const soundSpeed = physics.equation.matrices[0][0][1] * speedRatioAt(physics, x, 0);
    return { x, soundSpeed, scales: scalesAt(physics, x, 0) };
  });
}

/** It throws unless all the faces have the same fluid. The error starts with `need`, which says who wants that. */
export function fluidAlong(problem: Problem, faces: readonly OuterFace[], need: string): OuterFluid {
  const equationAt = (face: OuterFace) => problem.engine.locate(face).cells.scheme.physics.equation;
  const varies = (face: OuterFace) => equationAt(face).medium !== undefined;
  const [first] = fluidsOn(problem, faces[0]);
  for (const face of faces) {
    const isFunction = varies(face) || varies(faces[0]);
    const differ = (a: number, b: number) => Math.abs(a / b - 1) > (isFunction ? TOLERATED : 0);
    const other = fluidsOn(problem, face).find(({ soundSpeed, scales }) =>
      differ(soundSpeed, first.soundSpeed) || differ(scales[1], first.scales[1])
    );
    if (!other) continue;
    const places = `at ${formatNumbers(first.x)} and ${formatNumbers(other.x)}, on boundary "${face.condition.name}"`;
    throw new Error(
      equationAt(face) === equationAt(faces[0])
        ? `${need}, but "soundSpeed" or "density" differs ${places}. Let the functions level off inside the boundary`
        : `${need}, but the "media" differ ${places}. Let the boundary enclose all but one of them`,
    );
  }
  return first;
}
