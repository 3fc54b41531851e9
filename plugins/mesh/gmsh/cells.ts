/** Picks the cells from a file's elements: those of the highest dimension. */
import { type Point, referenceCells } from "../../../core/mod.ts";
import { type Contents, type Elements, MeshFileError } from "./contents.ts";
import type { ElementType } from "./element_types.ts";
import { firstAlike } from "./first_alike.ts";

/** The cells of one element type. */
export interface Group {
  readonly type: ElementType;
  readonly count: number;
  readonly nodes: Int32Array;
  readonly tags: readonly number[];
}

/** The cells, and the nodes that they use. */
export interface Cells {
  readonly dimension: number;
  readonly coordinates: Float64Array;
  readonly groups: readonly Group[];
  /** The new number of each of the file's nodes, or −1 if no cell uses it. */
  readonly renumbered: Int32Array;
}

/** The dimension of some elements. */
export function dimensionOf({ type }: Elements): number {
  return type ? referenceCells[type.shape].dimension : 0;
}

/** Where a node is. */
export function nodePosition({ coordinates, dimension }: Cells, node: number): Point {
  return [...coordinates.subarray(node * dimension, (node + 1) * dimension)];
}

/** Format 2.2 lists a cell once for each of its groups, and perhaps reversed. */
function withoutRepeats({ type, nodes, tags }: Elements): Group {
  const width = type!.points.length;
  const first = firstAlike(Int32Array.from(nodes), width);
  const kept = first.filter((earliest, cell) => earliest === cell);
  const distinct = new Int32Array(kept.length * width);
  kept.forEach((cell, k) => {
    for (let i = 0; i < width; i++) distinct[k * width + i] = nodes[cell * width + i];
  });
  return { type: type!, count: kept.length, nodes: distinct, tags: Array.from(kept, (cell) => tags[cell]) };
}

function noCells(found: string, wanted: string, dimension: number): MeshFileError {
  return new MeshFileError(
    `it has no cells, only ${found}. Where there are physical groups, Gmsh saves only their elements: add a ` +
      `Physical ${wanted} for the domain (or set Mesh.SaveAll), and mesh with gmsh -${dimension}`,
  );
}

/** Coordinates that are dropped must be the same for all nodes. */
function refuseEmbedded(all: readonly number[], used: readonly number[], dimension: number): void {
  const spans = [0, 1, 2].map((a) => {
    const along = (pick: typeof Math.min) => used.reduce((x, node) => pick(x, all[3 * node + a]), all[3 * used[0] + a]);
    return [along(Math.min), along(Math.max)];
  });
  const size = Math.max(...spans.map(([low, high]) => high - low));
  const axis = spans.findIndex(([low, high], a) => a >= dimension && high - low > 1e-9 * size);
  if (axis < 0) return;
  const range = `${"xyz"[axis]} runs from ${spans[axis].join(" to ")}`;
  if (dimension === 1) throw noCells(`lines that do not lie along the x axis (${range})`, "Surface", 2);
  throw noCells(`a surface that does not lie in a plane of constant z (${range})`, "Volume", 3);
}

/** The distinct cells, on nodes numbered without gaps. */
export function collectCells(contents: Contents): Cells {
  const elements = [...contents.elements.values()];
  const dimension = Math.max(...elements.map(dimensionOf));
  if (dimension === 0) throw noCells("points", "Curve", 1);
  const groups = elements.filter((some) => dimensionOf(some) === dimension).map(withoutRepeats);
  const other = groups.find(({ type }) => type.shape !== groups[0].type.shape);
  if (dimension === 3 && other) {
    throw new MeshFileError(
      `it mixes tetrahedra and hexahedra (elements ${groups[0].tags[0]} and ${other.tags[0]}), whose faces cannot ` +
        "conform. Use one of the two shapes",
    );
  }
  const renumbered = new Int32Array(contents.coordinates.length / 3).fill(-1);
  const used: number[] = [];
  for (const { nodes } of groups) {
    nodes.forEach((node, i) => {
      if (renumbered[node] < 0) renumbered[node] = used.push(node) - 1;
      nodes[i] = renumbered[node];
    });
  }
  refuseEmbedded(contents.coordinates, used, dimension);
  const coordinates = new Float64Array(used.length * dimension)
    .map((_, i) => contents.coordinates[3 * used[Math.floor(i / dimension)] + i % dimension]);
  return { dimension, coordinates, groups, renumbered };
}
