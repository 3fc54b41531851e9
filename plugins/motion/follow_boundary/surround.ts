/** A surround: the strip along a moving boundary's rim over which its displacement fades to nothing. */
import { formatNumbers, type Point } from "../../../core/mod.ts";
import { dot, mean, minus } from "../../shared/points.ts";
import { distanceToSegment } from "./distance.ts";
import { checkBoundaryNames, type Region } from "./region.ts";
import type { Samples } from "./samples.ts";
import type { Face, Skeleton } from "./skeleton.ts";
import { orthonormalize } from "./vectors.ts";
import { SMOOTH } from "./walls.ts";

/** A moving boundary's surround. */
export interface Surround {
  readonly width: number;
  /** The fixed boundaries that hold it. By default, those that continue the moving one. */
  readonly frame?: readonly string[];
}

/** A point in 2D or an edge in 3D at which a moving face is held. */
interface RimPart {
  readonly corners: readonly number[];
  readonly face: Face;
}

/** The unit vector that leads from a border straight into one of its faces. */
function inwardFrom(skeleton: Skeleton, { corners, face }: RimPart): Point {
  const [first, ...others] = corners.map((node) => skeleton.position(node));
  const centre = mean(face.corners.map((node) => skeleton.position(node)));
  const directions = [...others, centre].map((x) => [...minus(x, first)]);
  orthonormalize(directions, skeleton.dimension);
  return directions.at(-1)!;
}

function rimOf({ skeleton, walls }: Region, name: string, { frame }: Surround): RimPart[] {
  checkBoundaryNames(skeleton.mesh, frame ?? [], (fixed) => skeleton.mesh.boundaries.has(fixed));
  // A wall that meets it at a corner, such as a plane of symmetry, lets it slide instead.
  const holds = (own: RimPart, other: RimPart) =>
    frame
      ? frame.some((fixed) => other.face.names.includes(fixed))
      : dot(inwardFrom(skeleton, own), inwardFrom(skeleton, other)) < -SMOOTH;
  const rim = skeleton.facesByBorder().flatMap((meeting) =>
    meeting.filter((own) =>
      own.face.names.includes(name) && meeting.some((other) => walls.has(other.face) && holds(own, other))
    )
  );
  if (rim.length > 0) return rim;
  throw new Error(
    `The surround of boundary "${name}" has nothing to hold it: ` +
      (frame
        ? `it meets no fixed boundary of its frame, ${frame.map((fixed) => JSON.stringify(fixed)).join(", ")}`
        : 'no fixed boundary continues it within 50°. Name those that hold it, as in frame: ["baffle"]'),
  );
}

/** The rim as straight pieces between all its samples, so that it follows a curved edge and they are exactly on it. */
function segmentsOf(skeleton: Skeleton, samples: Samples, { corners }: RimPart): [Point, Point][] {
  const from = skeleton.position(corners[0]);
  const to = skeleton.position(corners.at(-1)!);
  const inside = samples.slotsInside(corners).map((slot) => samples.points[samples.bySlot.get(slot)![0]].X);
  inside.sort((a, b) => dot(minus(a, b), minus(to, from)));
  const chain = [from, ...inside, to];
  return chain.slice(1).map((point, k) => [chain[k], point]);
}

/** How far the faces at a rim reach in from it, on average. */
function depthOf(skeleton: Skeleton, rim: readonly RimPart[]): number {
  const depths = rim.map((part) => {
    const inward = inwardFrom(skeleton, part);
    const origin = skeleton.position(part.corners[0]);
    return Math.max(...part.face.corners.map((node) => dot(minus(skeleton.position(node), origin), inward)));
  });
  return depths.reduce((sum, depth) => sum + depth) / depths.length;
}

/** For each sample of a boundary, the share of its displacement that it gets: `3s² − 2s³` across the surround. */
export function surroundShares(
  region: Region,
  samples: Samples,
  name: string,
  surround: Surround,
  warn?: (message: string) => void,
): Float64Array {
  const { skeleton } = region;
  const { width } = surround;
  const rim = rimOf(region, name, surround);
  const depth = depthOf(skeleton, rim);
  if (width < depth / 2) {
    warn?.(
      `The surround of boundary "${name}" is ${width} wide, but the faces at its rim are ${formatNumbers(depth)} ` +
        "deep, so the area that radiates depends on the mesh. Refine the mesh at the rim, or widen the surround",
    );
  }
  const segments = rim.flatMap((part) => segmentsOf(skeleton, samples, part));
  const shares = Float64Array.from(samples.points.filter((sample) => sample.name === name), ({ X }) => {
    const s = segments.reduce((least, [from, to]) => Math.min(least, distanceToSegment(X, from, to)), width) / width;
    return s * s * (3 - 2 * s);
  });
  if (shares.some((share) => share > 0.99)) return shares;
  throw new Error(
    `The surround of boundary "${name}" is ${width} wide, which leaves no part of it to move in full. Make it narrower`,
  );
}
