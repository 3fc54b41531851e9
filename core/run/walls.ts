/** What happens on outer faces outside the engine: users' data, and the check of each wall's speed. */
import { faceMetrics } from "../geometry/metrics.ts";
import { failedAt, formatNumbers, isPoint, show } from "../options.ts";
import type { Problem } from "../problem.ts";
import type { OuterFace } from "../scheme/boundaries.ts";
import { SONIC } from "../scheme/face_formulas.ts";
import type { Point } from "../shapes.ts";

interface WallPoint {
  readonly x: Point;
  readonly normal: Point;
  /** Along the normal. */
  readonly speed: number;
}

function pointsOf({ mesh, work, engine }: Problem, { group, cell, face }: OuterFace): WallPoint[] {
  const cells = engine.storage.groups[group], { set, places } = cells.element.faces[face];
  const placed = mesh.cell(work.reset(), cells, cell), { C, g } = faceMetrics(work, set, placed);
  const x = placed.x.map((coordinate) => work.apply(set.V, coordinate));
  return places.map((i) => {
    const area = Math.sqrt(C.reduce((total, c) => total + c[i] ** 2, 0));
    return { x: x.map((c) => c[i]), normal: C.map((c) => c[i] / area), speed: -g[i] / area };
  });
}

/** Returns a function that writes the boundary data of a time into the storage, with the mesh already there. */
export function boundaryDataWriter(problem: Problem): (t: number) => void {
  const { boundaryData } = problem.engine.storage,
    faces = problem.boundary.filter(({ condition }) => condition.boundary.data);
  const fixed = problem.scheme.geometry.moving ? undefined : faces.map((face) => pointsOf(problem, face));
  return (t) =>
    faces.forEach((face, k) => {
      const { name, boundary } = face.condition, { count } = boundary.data!;
      (fixed?.[k] ?? pointsOf(problem, face)).forEach(({ x, normal }, i) => {
        try {
          const values = boundary.data!.at(x, t, normal);
          if (!isPoint(values, count)) {
            throw new Error(`its data must be ${count} finite number(s); got ${show(values)}`);
          }
          for (let n = 0; n < count; n++) boundaryData[face.offset + i * count + n] = values[n];
        } catch (error) {
          throw failedAt(`the condition on boundary "${name}"`, x, t, error);
        }
      });
    });
}

/** Throws if a wall is as fast as the waves. */
export function checkWallSpeeds(problem: Problem, t: number): void {
  const { waveSpeed } = problem.scheme.physics;
  if (!problem.scheme.geometry.moving) return;
  problem.mesh.moveTo(t);
  for (const face of problem.boundary.filter(({ condition }) => condition.boundary.subsonic)) {
    const fast = pointsOf(problem, face).find(({ speed }) => Math.abs(speed) >= SONIC * waveSpeed);
    if (!fast) continue;
    throw new Error(
      `The wall on boundary "${face.condition.name}" moves at ${formatNumbers(Math.abs(fast.speed))} at x = ${
        formatNumbers(fast.x)
      }, ` +
        `t = ${formatNumbers(t)}. A wall must stay below the speed of sound, ${formatNumbers(waveSpeed)}`,
    );
  }
}
