/** Named sets of cells: the mesh's own, and those that the spec picks by a function. */
import { formatNumbers, option, type Point } from "../../core/mod.ts";
import {
  cellCentre,
  type CellId,
  isRecord,
  list,
  onAnyRank,
  show,
  type SpecKey,
  type Topology,
} from "../../core/unstable.ts";

/** For each name, whether the cell with this undeformed centre belongs to the region. */
export type Regions = Readonly<Record<string, (X: Point) => boolean>>;

/** Every cell, in the order of their numbers. */
export function cellsOf({ mesh }: Topology): CellId[] {
  return mesh.groups.flatMap(({ count }, group) => Array.from({ length: count }, (_, cell) => ({ group, cell })));
}

export function describeCell(topology: Topology, id: CellId): string {
  return `cell ${topology.tag(id)} at ${formatNumbers(cellCentre(topology.mesh, id.group, id.cell))}`;
}

function pick(name: string, holds: Regions[string], topology: Topology): number[] {
  const picked = cellsOf(topology).filter((id) => {
    try {
      const answer = holds(cellCentre(topology.mesh, id.group, id.cell));
      if (typeof answer === "boolean") return answer;
      throw new Error(`it must return true or false; got ${show(answer)}`);
    } catch (cause) {
      const reason = cause instanceof Error ? cause.message : show(cause);
      throw new Error(`The function of region "${name}" failed for ${describeCell(topology, id)}: ${reason}`, {
        cause,
      });
    }
  });
  if (onAnyRank(topology.part.ranks, picked.length > 0)) return picked.map((id) => topology.number(id));
  throw new Error(
    `Region "${name}" is empty: its function is false at the centre of every cell, such as ` +
      `${describeCell(topology, { group: 0, cell: 0 })}. Widen the region, or use smaller cells`,
  );
}

/** The numbers of the cells in each region. */
export function regionsOf(given: Regions, topology: Topology): Map<string, ArrayLike<number>> {
  const regions = new Map(topology.mesh.regions);
  for (const [name, holds] of Object.entries(given)) {
    if (regions.has(name)) {
      throw new Error(`Region "${name}" is defined twice: by the mesh, and in "regions". Give yours another name`);
    }
    regions.set(name, pick(name, holds, topology));
  }
  return regions;
}

/** For each cell, which of some regions holds it. They must exist, have cells, and share none. */
export function partition(names: readonly string[], given: Regions, topology: Topology): (string | undefined)[] {
  const regions = regionsOf(given, topology);
  const cells = cellsOf(topology);
  const holders = cells.map((): string | undefined => undefined);
  for (const name of names) {
    const members = regions.get(name);
    if (!members) {
      const valid = regions.size ? `Valid names: ${list(regions.keys())}` : "The mesh has none";
      throw new Error(`Unknown region "${name}" in "media". ${valid}. The key "regions" defines more by functions`);
    }
    if (!onAnyRank(topology.part.ranks, members.length > 0)) {
      throw new Error(`Region "${name}" of the mesh is empty, so it cannot take a medium`);
    }
    for (const number of Array.from(members)) {
      if (!cells[number]) throw new Error(`Region "${name}" lists cell ${show(number)}, which the mesh does not have`);
      if ((holders[number] ??= name) === name) continue;
      throw new Error(
        `Regions "${holders[number]}" and "${name}" both claim ${describeCell(topology, cells[number])}, and both ` +
          "have a medium. A cell can have only one",
      );
    }
  }
  return holders;
}

export const regions: SpecKey<Regions> = {
  name: "regions",
  option: option.custom(
    "named sets of cells",
    "{ name: (X) => boolean }",
    (x) => isRecord(x) && Object.values(x).every((holds) => typeof holds === "function"),
  ),
  // Regions do nothing by themselves, but a faulty one is refused even if no medium uses it.
  create: (given) => [{
    name: '"regions"',
    start({ topology }) {
      regionsOf(given, topology);
      return {};
    },
  }],
};
