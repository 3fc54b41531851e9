/** Gives each outer face its condition. */
import { list } from "../basics/options.ts";
import type { Topology } from "../geometry/topology.ts";
import { countOverRanks, firstOverRanks, onAnyRank } from "../ranks/reductions.ts";
import type { Condition, OuterFace } from "../scheme/boundaries.ts";

function validNames(topology: Topology): string {
  return list(new Set([...topology.mesh.boundaries.keys(), "default"]));
}

/** The faces that the spec names, with both sides of those between two cells. */
function namedFaces(topology: Topology, conditions: readonly Condition[]): Map<number, Condition> {
  const { boundaries } = topology.mesh;
  const assigned = new Map<number, Condition>();
  for (const condition of conditions) {
    const { name } = condition;
    if (name !== "default" && !boundaries.has(name)) {
      throw new Error(`Unknown boundary "${name}". Valid names: ${validNames(topology)}`);
    }
    for (const corners of boundaries.get(name) ?? []) {
      const id = topology.find(corners);
      // Even if a mesh has a group of that name, the default closes no inner face.
      if (name === "default" && topology.partner[id] >= 0) continue;
      if (id < 0 || topology.isPeriodic(id)) {
        const reason = id < 0 ? "no cell has it" : "it is joined to the opposite side of a periodic mesh";
        throw new Error(
          `Boundary "${name}" cannot take a condition: its face with nodes ${corners} is no outer face, since ${reason}`,
        );
      }
      const other = assigned.get(id) ?? condition;
      if (other !== condition) {
        throw new Error(`Boundaries "${other.name}" and "${name}" both give a condition to ${topology.describe(id)}`);
      }
      assigned.set(id, condition);
      if (topology.partner[id] >= 0) assigned.set(topology.partner[id], condition);
    }
  }
  return assigned;
}

/** A group with outer and inner faces is most likely one thin wall, which `default` would close only in part. */
function warnOfHalfClosedGroups(
  topology: Topology,
  assigned: ReadonlyMap<number, Condition>,
  warn: (message: string, about?: { readonly topic: string }) => void,
): void {
  for (const [name, faces] of topology.mesh.boundaries) {
    const ids = faces.map((corners) => topology.find(corners)).filter((id) => id >= 0 && !topology.isPeriodic(id));
    const inner = ids.filter((id) => topology.partner[id] >= 0);
    const open = inner.filter((id) => !assigned.has(id));
    const own = (some: number[]) => some.filter((id) => topology.owns(topology.locate(id)));
    const { ranks } = topology.part;
    const openCount = countOverRanks(ranks, own(open).length);
    if (!openCount || !onAnyRank(ranks, inner.length < ids.length)) continue;
    const example = firstOverRanks(ranks, own(open).slice(0, 1).map((id) => topology.describe(id))[0]);
    warn(
      `Boundary "${name}" has both outer faces and faces between two cells. The spec does not name it, so waves pass ` +
        `through ${openCount} of its faces, such as ${example}. To make all of it a wall, give ` +
        `"${name}" its own condition in "boundaries"`,
      // The example can change when the cells are divided anew.
      { topic: `boundary "${name}" is half closed` },
    );
  }
}

/**
 * The outer faces in the order of their cells. It cuts the topology along each named wall inside the domain. A face
 * takes the condition that is `imposed` on it, if there is one, in place of what the spec gives.
 */
export function assignConditions(
  topology: Topology,
  conditions: readonly Condition[],
  warn: (message: string, about?: { readonly topic: string }) => void,
  imposed?: (face: number, given?: Condition) => Condition | undefined,
): OuterFace[] {
  const assigned = namedFaces(topology, conditions);
  warnOfHalfClosedGroups(topology, assigned, warn);
  for (const id of assigned.keys()) if (topology.partner[id] >= 0) topology.cut(id);

  const fallback = conditions.find(({ name }) => name === "default");
  return topology.outerFaces().map((id) => {
    const given = assigned.get(id) ?? fallback;
    const condition = imposed?.(id, given) ?? given;
    if (condition) return { ...topology.locate(id), id, condition };
    const names = topology.namesOf(id);
    const where = names.length ? `on boundary ${list(names)}` : "on no named boundary";
    throw new Error(
      `No boundary condition for ${topology.describe(id)}, ${where}. Give "boundaries" one of ${validNames(topology)}`,
    );
  });
}

/** What a message calls a face's boundary. The default condition may cover many, so the face's own name is better. */
export function boundaryName(topology: Topology, { id, condition }: OuterFace): string {
  return condition.name === "default" ? topology.namesOf(id)[0] ?? "default" : condition.name;
}
