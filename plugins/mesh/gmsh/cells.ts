/** Picks the cells from a file's elements: those of the highest dimension. */
import type { Point } from "../../../core/mod.ts";
import { MeshError } from "../shared/mesh_file.ts";
import type { Contents, Elements, Stretch } from "./contents.ts";
import type { ElementType } from "./element_types.ts";
import { NodeSets } from "./node_sets.ts";

/** The cells of one element type. */
export interface Group {
  readonly type: ElementType;
  readonly count: number;
  readonly nodes: Int32Array;
  readonly tags: Float64Array;
  /** The labels of the file's elements of this type, and the cell that each of those elements is. */
  readonly stretches: readonly Stretch[];
  readonly cellOfElement: Int32Array;
}

/** The cells, and the nodes that they use. */
export interface Cells {
  readonly dimension: number;
  /** Which of the file's x, y and z are the mesh's coordinates. */
  readonly axes: readonly number[];
  readonly coordinates: Float64Array;
  readonly groups: readonly Group[];
  /** The new number of each of the file's nodes, or −1 if no cell uses it. */
  readonly renumbered: Int32Array;
}

/** Where a node is. */
export function nodePosition({ coordinates, axes }: Cells, node: number): Point {
  return axes.map((_, axis) => coordinates[node * axes.length + axis]);
}

/** Formats 1 and 2 list a cell once for each of its groups, and perhaps reversed. */
function withoutRepeats(elements: Elements): Group {
  const width = elements.places.length;
  const nodes = elements.nodes.values;
  const tags = elements.tags.values;
  const { first } = new NodeSets(nodes, width);
  const cellOfElement = new Int32Array(first.length);
  let count = 0;
  for (let element = 0; element < first.length; element++) {
    if (first[element] !== element) {
      cellOfElement[element] = cellOfElement[first[element]];
      continue;
    }
    if (count < element) nodes.copyWithin(count * width, element * width, (element + 1) * width);
    tags[count] = tags[element];
    cellOfElement[element] = count++;
  }
  return {
    type: elements.type!,
    count,
    nodes: nodes.slice(0, count * width),
    tags: tags.slice(0, count),
    stretches: elements.stretches,
    cellOfElement,
  };
}

function noCells(found: string, wanted: string, dimension: number): MeshError {
  return new MeshError(
    `it has no cells, only ${found}. Where there are physical groups, Gmsh saves only their elements: add a ` +
      `Physical ${wanted} for the domain (or set Mesh.SaveAll), and mesh with gmsh -${dimension}`,
  );
}

/** The axes that the mesh extends along. The coordinates that are dropped must be the same for all nodes. */
function spannedAxes(all: Float64Array, used: Int32Array, dimension: number): number[] {
  if (dimension === 3) return [0, 1, 2];
  const ranges = [0, 1, 2].map((axis) => ({
    axis,
    low: used.reduce((x, node) => Math.min(x, all[3 * node + axis]), Infinity),
    high: used.reduce((x, node) => Math.max(x, all[3 * node + axis]), -Infinity),
  }));
  const size = Math.max(...ranges.map(({ low, high }) => high - low));
  const spanned = ranges.filter(({ low, high }) => high - low > 1e-9 * size);
  if (spanned.length > dimension) {
    const extent = spanned.map(({ axis, low, high }) => `${"xyz"[axis]} runs from ${low} to ${high}`).join(", ");
    if (dimension === 1) throw noCells(`lines that do not lie along one axis (${extent})`, "Surface", 2);
    throw noCells(`a surface that does not lie in a plane of constant x, y or z (${extent})`, "Volume", 3);
  }
  // With too few axes the cells are degenerate, which is reported with the first of them.
  return [...new Set([...spanned, ...ranges])].slice(0, dimension).map(({ axis }) => axis).sort();
}

/** Numbers the nodes in the order in which the cells use them. Returns the old number of each. */
function renumber(groups: readonly Group[], renumbered: Int32Array): Int32Array {
  const used = new Int32Array(renumbered.length);
  let count = 0;
  for (const { nodes } of groups) {
    for (let i = 0; i < nodes.length; i++) {
      if (renumbered[nodes[i]] < 0) {
        used[count] = nodes[i];
        renumbered[nodes[i]] = count++;
      }
      nodes[i] = renumbered[nodes[i]];
    }
  }
  return used.subarray(0, count);
}

/** The distinct cells, on nodes numbered without gaps. */
export function collectCells(contents: Contents): Cells {
  const elements = [...contents.elements.values()];
  const dimension = Math.max(...elements.map((some) => some.dimension));
  if (dimension === 0) throw noCells("points", "Curve", 1);
  const groups = elements.filter((some) => some.dimension === dimension).map(withoutRepeats);
  const other = groups.find(({ type }) => type.shape !== groups[0].type.shape);
  if (dimension === 3 && other) {
    throw new MeshError(
      `it mixes tetrahedra and hexahedra (elements ${groups[0].tags[0]} and ${other.tags[0]}), whose faces cannot ` +
        "conform. Use one of the two shapes",
    );
  }
  const renumbered = new Int32Array(contents.nodeCount).fill(-1);
  const used = renumber(groups, renumbered);
  const all = contents.coordinates.values;
  const axes = spannedAxes(all, used, dimension);
  const coordinates = new Float64Array(used.length * dimension);
  for (let node = 0; node < used.length; node++) {
    for (let a = 0; a < dimension; a++) coordinates[node * dimension + a] = all[3 * used[node] + axes[a]];
  }
  return { dimension, axes, coordinates, groups, renumbered };
}
