/** Gives each outer face its condition. */
import type { Formula } from "../algebra/formula.ts";
import type { Cells } from "../engine/storage.ts";
import type { FaceId, Topology } from "../geometry/topology.ts";
import { list } from "../options.ts";
import type { Boundary } from "../slots/boundary.ts";

export interface Condition {
  /** Its key in the spec's `boundaries`. */
  readonly name: string;
  readonly boundary: Boundary;
  readonly formula: Formula;
}

export interface OuterFace extends FaceId {
  readonly condition: Condition;
  /** Where its data start in `Storage.boundaryData`. They are ordered by point, then by datum. */
  readonly offset: number;
}

/** The outer faces in the order of their cells, and the length of all their data. */
export function assignConditions(
  topology: Topology,
  cells: readonly Cells[],
  conditions: readonly Condition[],
): { faces: OuterFace[]; dataLength: number } {
  const { boundaries } = topology.mesh, assigned = new Map<number, Condition>();
  const valid = list(new Set([...boundaries.keys(), "default"]));
  for (const condition of conditions) {
    const { name } = condition;
    if (name !== "default" && !boundaries.has(name)) {
      throw new Error(`Unknown boundary "${name}". Valid names: ${valid}`);
    }
    for (const corners of boundaries.get(name) ?? []) {
      const id = topology.find(corners), other = assigned.get(id) ?? condition;
      if (id < 0 || topology.partner[id] >= 0) {
        throw new Error(`Boundary "${name}" cannot take a condition: its face with nodes ${corners} is no outer face`);
      }
      if (other !== condition) {
        throw new Error(`Boundaries "${other.name}" and "${name}" both give a condition to ${topology.describe(id)}`);
      }
      assigned.set(id, condition);
    }
  }

  const fallback = conditions.find(({ name }) => name === "default");
  let dataLength = 0;
  const faces = topology.outerFaces().map((id) => {
    const condition = assigned.get(id) ?? fallback, face = topology.locate(id), offset = dataLength;
    if (!condition) {
      const names = [...boundaries].filter(([, faces]) => faces.some((corners) => topology.find(corners) === id));
      const where = names.length ? `on boundary ${list(names.map(([name]) => name))}` : "on no named boundary";
      throw new Error(
        `No boundary condition for ${topology.describe(id)}, ${where}. Give "boundaries" one of ${valid}`,
      );
    }
    dataLength += (condition.boundary.data?.count ?? 0) * cells[face.group].element.faces[face.face].places.length;
    return { ...face, condition, offset };
  });
  return { faces, dataLength };
}
