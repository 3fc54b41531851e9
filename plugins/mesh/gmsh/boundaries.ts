/** Turns physical groups of faces into named boundaries. */
import { formatNumbers, referenceCells } from "../../../core/mod.ts";
import { mean } from "../../points.ts";
import { type Cells, dimensionOf } from "./cells.ts";
import { type Contents, MeshFileError } from "./contents.ts";
import type { Face } from "./faces.ts";

/** An element one dimension below the cells. Its corners are places in the file's list of nodes. */
interface Facet {
  readonly tag: number;
  readonly corners: readonly number[];
}

/** A group's name, or else its number. There is none for the groups that only record a partition. */
function groupName(names: ReadonlyMap<number, string>, tag: number): string | undefined {
  const name = names.get(tag);
  if (name === undefined && [...names.values()].includes(String(tag))) {
    throw new MeshFileError(`"${tag}" is both the name of one physical group and the number of another. Rename it`);
  }
  // Format 2.2 can split each group by partition, under names that hold the original tag.
  const [, partitions, original] = name?.match(/^_part\{([\d,]+)\}_physical\{-?(\d+)\}_dim\{\d\}$/) ?? [];
  if (!partitions) return name ?? String(tag);
  return partitions.includes(",") || original === "0" ? undefined : names.get(Number(original)) ?? original;
}

function facetsByName(contents: Contents, dimension: number): Map<string, Facet[]> {
  const named = new Map<string, Facet[]>();
  for (const elements of contents.elements.values()) {
    if (dimensionOf(elements) !== dimension) continue;
    const { type, tags, nodes, groups } = elements;
    const [width, count] = type ? [type.points.length, referenceCells[type.shape].corners.length] : [1, 1];
    tags.forEach((tag, k) => {
      for (const group of groups[k]) {
        const name = groupName(contents.names[dimension], Math.abs(group));
        if (name === undefined) continue;
        if (!named.has(name)) named.set(name, []);
        named.get(name)!.push({ tag, corners: nodes.slice(k * width, k * width + count) });
      }
    });
  }
  return named;
}

/**
 * The outer faces of each group. A group with none only marks something inside the domain, and is left out. One that
 * has outer faces and others is refused, because its condition would quietly miss the others.
 */
export function namedBoundaries(contents: Contents, cells: Cells, outer: readonly Face[]): Map<string, Face[]> {
  const key = (corners: readonly number[]) => corners.toSorted((a, b) => a - b).join();
  const faceOfKey = new Map(outer.map((face) => [key(face.corners), face]));
  const boundaries = new Map<string, Face[]>();
  for (const [name, facets] of facetsByName(contents, cells.dimension - 1)) {
    const faces = facets.map(({ corners }) => faceOfKey.get(key(corners.map((node) => cells.renumbered[node]))));
    if (!faces.some(Boolean)) continue;
    const stray = facets[faces.indexOf(undefined)];
    if (stray) {
      const place = mean(
        stray.corners.map((node) => contents.coordinates.slice(3 * node, 3 * node + cells.dimension)),
      );
      throw new MeshFileError(
        `element ${stray.tag} at ${formatNumbers(place)} belongs to the boundary ${
          JSON.stringify(name)
        } but is no outer ` +
          "face of a cell. Take it out of that group, or, for a thin wall, split the mesh along it with Plugin(Crack)",
      );
    }
    boundaries.set(name, [...new Set(faces as Face[])]);
  }
  return boundaries;
}
