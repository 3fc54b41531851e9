/** Users' data on outer and coupled faces, which JavaScript gives to the kernels in each stage. */
import { memoized } from "../basics/lists.ts";
import { failedAt, isPoint, show } from "../basics/options.ts";
import type { CouplingClass, FaceClass } from "../engine/classes.ts";
import type { Table } from "../engine/storage.ts";
import type { Problem } from "../problem/problem.ts";
import { couplingData } from "../scheme/coupling_kernel.ts";
import { WALL_POINTS } from "../scheme/wall_geometry.ts";
import type { BoundaryData } from "../slots/boundary.ts";

/** A table of a class of faces, with the data that fill it. */
interface Request {
  readonly faces: FaceClass | CouplingClass;
  readonly data: BoundaryData;
  readonly table: Table;
  /** Tells a message whose data failed on a face. */
  label(slot: number): string;
}

function requestsOf({ engine, walls }: Problem): Request[] {
  const ofConditions = engine.faceClasses.flatMap((faces) => {
    const { name, boundary: { data } } = faces.condition;
    function label(slot: number): string {
      const own = walls.nameOf(faces.members[slot]);
      return `the condition on boundary "${name}"${own === name ? "" : `, in its part "${own}",`}`;
    }
    return data ? [{ faces, data, table: faces.tables.data, label }] : [];
  });
  const ofCouplings = engine.couplingClasses.flatMap((faces) =>
    faces.couplings.flatMap(({ name, data }, index) =>
      data ? [{ faces, data, table: faces.tables[couplingData(index)], label: () => name }] : []
    )
  );
  return [...ofConditions, ...ofCouplings];
}

/** Returns a function that asks each condition and coupling for its data. The walls' geometry must be at that time. */
export function boundaryDataWriter(problem: Problem): (t: number) => void {
  const { engine, walls } = problem;
  const requests = requestsOf(problem);
  const anyMoves = requests.some(({ faces }) => faces.cells.moving);
  const pointsAtRest = memoized((faces: Request["faces"]) =>
    faces.members.map((_, slot) => walls.pointsOf(faces, slot))
  );

  function fill({ faces, data, table, label }: Request, t: number): void {
    const kept = faces.cells.moving ? undefined : pointsAtRest(faces);
    for (let slot = 0; slot < faces.count; slot++) {
      const points = kept?.[slot] ?? walls.pointsOf(faces, slot);
      for (let i = 0; i < points.length; i++) {
        const { x, normal } = points[i];
        try {
          const values = data.at(x, t, normal);
          if (!isPoint(values, data.count)) {
            throw new Error(`its data must be ${data.count} finite number(s); got ${show(values)}`);
          }
          for (let n = 0; n < data.count; n++) table.set(slot, n, i, values[n]);
        } catch (error) {
          throw failedAt(label(slot), x, t, error);
        }
      }
    }
  }

  return (t) => {
    if (anyMoves) engine.run(WALL_POINTS);
    for (const request of requests) fill(request, t);
  };
}
