/** Turns physical groups of faces into named boundaries, and those of cells into regions. */
import { formatNumbers } from "../../../core/mod.ts";
import { MeshError } from "../shared/mesh_file.ts";
import type { Cells } from "./cells.ts";
import type { Contents, Labels } from "./contents.ts";
import type { Faces } from "./faces.ts";
import type { Facet } from "./facets.ts";

/** A group's name, or else its number. There is none for the groups that only record a partition. */
function groupName(names: ReadonlyMap<number, string>, tag: number): string | undefined {
  const name = names.get(tag);
  // Format 2.2 can split each group by partition, under names that hold the original tag.
  const [, partitions, original] = name?.match(/^_part\{([\d,]+)\}_physical\{-?(\d+)\}_dim\{\d\}$/) ?? [];
  if (!partitions) return name ?? String(tag);
  return partitions.includes(",") || original === "0" ? undefined : names.get(Number(original)) ?? original;
}

/** Sorts items by the names of their groups. A group whose number is another's name goes to `onClash` instead. */
function byName<Item extends { readonly labels: Labels }>(
  items: readonly Item[],
  names: ReadonlyMap<number, string>,
  onClash: (message: string) => void,
): Map<string, Item[]> {
  const lists = new Map<string, Item[]>();
  const listOfTag = new Map<number, Item[] | undefined>();
  const taken = new Set(names.values());
  function findList(tag: number): Item[] | undefined {
    if (!names.has(tag) && taken.has(String(tag))) {
      onClash(`"${tag}" is both the name of one physical group and the number of another. Rename it`);
      return undefined;
    }
    const name = groupName(names, tag);
    if (name === undefined) return undefined;
    if (!lists.has(name)) lists.set(name, []);
    return lists.get(name);
  }
  for (const item of items) {
    for (const tag of item.labels.groups) {
      if (!listOfTag.has(tag)) listOfTag.set(tag, findList(Math.abs(tag)));
      listOfTag.get(tag)?.push(item);
    }
  }
  return lists;
}

/**
 * The numbers of each group's faces, outer and inner. A group that is nowhere on the cells marks something else, and
 * is left out. One that is only partly on them cannot be used, because its condition would quietly miss the rest.
 */
export function namedBoundaries(
  contents: Contents,
  cells: Cells,
  faces: Faces,
  facets: readonly Facet[],
): Map<string, number[]> {
  const refuse = (message: string) => {
    throw new MeshError(message);
  };
  const boundaries = new Map<string, number[]>();
  for (const [name, members] of byName(facets, contents.names[cells.dimension - 1], refuse)) {
    const found = members.map(({ face }) => face).filter((face) => face >= 0);
    if (found.length === 0) continue;
    const stray = members.find(({ face }) => face < 0);
    if (!stray) {
      boundaries.set(name, [...new Set(found)]);
      continue;
    }
    const fault = `element ${stray.tag} at ${formatNumbers(stray.place!)} belongs to the boundary ` +
      `${JSON.stringify(name)} but is no face of a cell. Take it out of that group, or embed it in the domain`;
    if (found.some((face) => faces.isOuter(face))) refuse(fault);
    contents.warnings.push(`The Gmsh group ${JSON.stringify(name)} cannot be a wall, and is left out: ${fault}`);
  }
  return boundaries;
}

/** The cells of each group in rising order, numbered through all element types in turn. */
export function namedRegions(contents: Contents, cells: Cells): Map<string, Int32Array> {
  let firstCell = 0;
  const stretches = cells.groups.flatMap(({ stretches, cellOfElement, count }) => {
    const offset = firstCell;
    firstCell += count;
    return stretches.map(({ labels, start, end }) => ({ labels, start, end, cellOfElement, offset }));
  });
  const warn = (message: string) => contents.warnings.push(`A Gmsh group is left out of the regions: ${message}`);
  const regions = new Map<string, Int32Array>();
  for (const [name, members] of byName(stretches, contents.names[cells.dimension], warn)) {
    const listed = new Int32Array(members.reduce((sum, { start, end }) => sum + end - start, 0));
    let next = 0;
    for (const { start, end, cellOfElement, offset } of members) {
      for (let element = start; element < end; element++) listed[next++] = offset + cellOfElement[element];
    }
    const isRising = listed.every((cell, k) => k === 0 || cell > listed[k - 1]);
    regions.set(name, isRising ? listed : Int32Array.from(new Set(listed)).sort());
  }
  return regions;
}
