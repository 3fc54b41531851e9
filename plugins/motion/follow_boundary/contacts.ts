/** Checks the motion where a moving boundary meets another boundary. */
import { formatNumbers } from "../../../core/mod.ts";
import type { Samples } from "./samples.ts";
import { edgesOf, type Face, type Skeleton } from "./skeleton.ts";
import { minus, without } from "./vectors.ts";
import type { Wall } from "./walls.ts";

/** A sample on a fixed wall. */
interface Contact {
  readonly sample: number;
  readonly wall: Wall;
  readonly face: Face;
}

function contactsOf(skeleton: Skeleton, samples: Samples, walls: ReadonlyMap<Face, Wall>): Contact[] {
  const contacts = [...walls].flatMap(([face, wall]) => {
    const vertices = face.corners.map((node) => skeleton.vertexOf[node]);
    return [...vertices, ...edgesOf(face).flatMap((edge) => samples.slotsInside(edge))]
      .filter((slot) => samples.bySlot.has(slot))
      .map((slot) => ({ sample: samples.bySlot.get(slot)![0], wall, face }));
  });
  return [...Map.groupBy(contacts, ({ sample }) => sample).values()]
    .flatMap((some) => some.filter(({ wall }, k) => some.findIndex((other) => other.wall === wall) === k));
}

function largest(numbers: Float64Array): number {
  let most = 0;
  for (let i = 0; i < numbers.length; i++) most = Math.max(most, Math.abs(numbers[i]));
  return most;
}

/** A function that throws if the samples' displacements would tear the boundary or deform a fixed part of it. */
export function contactChecks(
  skeleton: Skeleton,
  samples: Samples,
  walls: ReadonlyMap<Face, Wall>,
): (given: Float64Array, t: number) => void {
  const { dimension, vertexOf, nodes } = skeleton;
  const contacts = contactsOf(skeleton, samples, walls);
  const twins = [...samples.bySlot.values()].flatMap(([first, ...others]) => others.map((other) => [first, other]));
  const roundOff = 1e-13 * largest(nodes.mesh.coordinates);
  return (given, t) => {
    const reach = largest(given);
    const displacement = (sample: number) => [...given.subarray(sample * dimension, (sample + 1) * dimension)];
    // Between corners, a mesh's edge only approximates the true curve on which the user's formulas meet.
    const tolerance = (sample: number) =>
      roundOff + reach * (samples.points[sample].slot < vertexOf.length ? 1e-6 : 0.1);
    const where = (sample: number, gap: number) =>
      `by ${gap.toPrecision(3)} at X = ${formatNumbers(samples.points[sample].X)}, t = ${Number(t.toPrecision(6))}`;
    for (const [first, other] of twins) {
      const gap = Math.hypot(...minus(displacement(first), displacement(other)));
      if (gap <= tolerance(first)) continue;
      const [a, b] = [samples.points[first].name, samples.points[other].name];
      throw new Error(
        a === b
          ? `The motion of boundary "${a}" breaks periodicity ${where(first, gap)}: both ends must move alike`
          : `The motions of boundaries "${a}" and "${b}" disagree ${where(first, gap)}, where they meet`,
      );
    }
    for (const { sample, wall, face } of contacts) {
      const gap = Math.hypot(...without(displacement(sample), wall.directions));
      if (gap <= tolerance(sample) + wall.slack * Math.hypot(...displacement(sample))) continue;
      const fixed = face.names.length > 0 ? `the fixed boundary "${face.names[0]}"` : "a fixed boundary with no name";
      throw new Error(
        `Boundary "${samples.points[sample].name}" pulls ${fixed} off its surface ${where(sample, gap)}. Where they ` +
          "meet, it must rest, or slide along a wall that is straight in that direction. Otherwise move both",
      );
    }
  };
}
