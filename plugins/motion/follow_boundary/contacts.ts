/** Checks the motion where a moving boundary meets another boundary. */
import { formatNumbers } from "../../../core/mod.ts";
import type { Region } from "./region.ts";
import type { Samples } from "./samples.ts";
import { edgesOf, type Face } from "./skeleton.ts";
import { largest, orthonormalize } from "./vectors.ts";
import { minus } from "../../shared/points.ts";
import type { Wall } from "./walls.ts";

/** A sample on a fixed wall. */
interface Contact {
  readonly sample: number;
  readonly wall: Wall;
  readonly face: Face;
}

function contactsOf({ skeleton, walls, openBorders }: Region, samples: Samples): Contact[] {
  const contacts: Contact[] = [];
  const wallsAt = new Map<number, Set<Wall>>();
  const add = (slot: number, wall: Wall, face: Face) => {
    if (!samples.bySlot.has(slot) || wallsAt.get(slot)?.has(wall)) return;
    wallsAt.set(slot, (wallsAt.get(slot) ?? new Set<Wall>()).add(wall));
    contacts.push({ sample: samples.bySlot.get(slot)![0], wall, face });
  };
  for (const [face, wall] of walls) {
    const vertices = face.corners.map((node) => skeleton.vertexOf[node]);
    if (!vertices.some((vertex) => samples.bySlot.has(vertex))) continue;
    for (const slot of [...vertices, ...edgesOf(face).flatMap((edge) => samples.slotsInside(edge))]) {
      add(slot, wall, face);
    }
  }
  // At the open edge of an inner wall, only sliding along that edge leaves the wall as it is.
  for (const { corners, face } of openBorders.filter(({ corners }) => corners.length === 2)) {
    const directions = [[...minus(skeleton.position(corners[0]), skeleton.position(corners[1]))]];
    orthonormalize(directions, skeleton.dimension);
    for (const node of corners) add(skeleton.vertexOf[node], { directions, slack: walls.get(face)!.slack }, face);
  }
  return contacts;
}

/** A function that throws if the samples' displacements would tear the boundary or deform a fixed part of it. */
export function contactChecks(region: Region, samples: Samples): (shifts: Float64Array, t: number) => void {
  const { dimension, vertexOf, mesh } = region.skeleton;
  const { points } = samples;
  const contacts = contactsOf(region, samples);
  const twins = [...samples.bySlot.values()].flatMap(([first, ...others]) => others.map((other) => ({ first, other })));
  const roundOff = 1e-13 * largest(mesh.coordinates);
  // Between corners, a mesh's edge only approximates the true curve on which the user's formulas meet.
  const tolerance = (sample: number, swing: number) =>
    roundOff + swing * (points[sample].slot < vertexOf.length ? 1e-6 : 0.1);
  const where = (sample: number, gap: number, t: number) =>
    `by ${gap.toPrecision(3)} at X = ${formatNumbers(points[sample].X)}, t = ${Number(t.toPrecision(6))}`;

  function checkTwins(shifts: Float64Array, swing: number, t: number): void {
    for (const { first, other } of twins) {
      let squared = 0;
      for (let a = 0; a < dimension; a++) {
        squared += (shifts[first * dimension + a] - shifts[other * dimension + a]) ** 2;
      }
      const gap = Math.sqrt(squared);
      if (gap <= tolerance(first, swing)) continue;
      const name = points[first].name;
      throw new Error(
        name === points[other].name
          ? `The motion of boundary "${name}" breaks periodicity ${where(first, gap, t)}: both ends must move alike`
          : `The motions of boundaries "${name}" and "${points[other].name}" disagree ${where(first, gap, t)}, ` +
            "where they meet",
      );
    }
  }

  const across = new Float64Array(dimension);
  const lengthAcross = () => Math.sqrt(across.reduce((sum, x) => sum + x * x, 0));

  function checkContacts(shifts: Float64Array, swing: number, t: number): void {
    for (const { sample, wall, face } of contacts) {
      for (let a = 0; a < dimension; a++) across[a] = shifts[sample * dimension + a];
      const length = lengthAcross();
      for (const direction of wall.directions) {
        let along = 0;
        for (let a = 0; a < dimension; a++) along += across[a] * direction[a];
        for (let a = 0; a < dimension; a++) across[a] -= along * direction[a];
      }
      const gap = lengthAcross();
      if (gap <= tolerance(sample, swing) + wall.slack * length) continue;
      const fixed = face.names.length > 0 ? `the fixed boundary "${face.names[0]}"` : "a fixed boundary with no name";
      throw new Error(
        `Boundary "${points[sample].name}" pulls ${fixed} off its surface ${where(sample, gap, t)}. Where they ` +
          "meet, it must rest, or slide along a wall that is straight in that direction. Otherwise move both, or " +
          "give it a surround: add surround: width to its entry" +
          (face.inner ? ". If those inner faces are no wall, give them no condition" : ""),
      );
    }
  }

  return (shifts, t) => {
    if (twins.length + contacts.length === 0) return;
    const swing = largest(shifts);
    checkTwins(shifts, swing, t);
    checkContacts(shifts, swing, t);
  };
}
