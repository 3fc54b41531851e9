/** Splits a mesh into the parts that waves can cross: cells belong together if they share a face. */
import { referenceCells } from "../basics/shapes.ts";
import type { CellGroup, MeshData } from "../slots/mesh.ts";

/** An outer face, and the part that it bounds. */
export interface PartFace {
  readonly group: CellGroup;
  /** Its cell's place in the group. */
  readonly cell: number;
  /** Its number in the reference cell. */
  readonly side: number;
  /** A number that the faces of one part share. */
  readonly part: number;
}

/** Sets of cells that can be merged. Each goes by its lowest cell. */
class CellSets {
  count: number;
  readonly #parent: Int32Array;

  constructor(cells: number) {
    this.count = cells;
    this.#parent = new Int32Array(cells);
    for (let cell = 0; cell < cells; cell++) this.#parent[cell] = cell;
  }

  find(cell: number): number {
    const parent = this.#parent;
    while (parent[cell] !== cell) {
      parent[cell] = parent[parent[cell]];
      cell = parent[cell];
    }
    return cell;
  }

  merge(a: number, b: number): void {
    const first = this.find(a);
    const second = this.find(b);
    if (first === second) return;
    this.#parent[Math.max(first, second)] = Math.min(first, second);
    this.count--;
  }
}

/** Visits each cell, with its number in the whole mesh and the place of its first node in its group's list. */
function forEachCell(mesh: MeshData, visit: (group: CellGroup, number: number, start: number) => void): void {
  let number = 0;
  for (const group of mesh.groups) {
    const width = group.nodes.length / group.count;
    for (let cell = 0; cell < group.count; cell++) visit(group, number++, cell * width);
  }
}

/** All cells around a node that is not on the surface belong together. This settles most meshes in one quick pass. */
function mergeAtInnerNodes(mesh: MeshData, isOnSurface: Uint8Array, sets: CellSets): void {
  const cellAtNode = new Int32Array(isOnSurface.length).fill(-1);
  forEachCell(mesh, ({ shape, nodes }, number, start) => {
    const end = start + referenceCells[shape].corners.length;
    for (let k = start; k < end; k++) {
      if (isOnSurface[nodes[k]]) continue;
      if (cellAtNode[nodes[k]] < 0) cellAtNode[nodes[k]] = number;
      else sets.merge(number, cellAtNode[nodes[k]]);
    }
  });
}

/** Whether all of a face's corners are on the surface. `side` lists them among the cell's nodes from `start`. */
function allOnSurface(nodes: Int32Array, start: number, side: readonly number[], isOnSurface: Uint8Array): boolean {
  for (let k = 0; k < side.length; k++) if (!isOnSurface[nodes[start + side[k]]]) return false;
  return true;
}

/** Merges across the faces that have no inner node. Returns those that no second cell shares. */
function mergeAcrossFaces(mesh: MeshData, isOnSurface: Uint8Array, sets: CellSets): PartFace[] {
  const faceCount = mesh.groups.reduce((sum, { shape, count }) => sum + count * referenceCells[shape].faces.length, 0);
  // Faces wait for their twin in a list at their lowest corner. Face `s` of cell `c` is entry `8c + s` of the lists.
  const head = new Int32Array(isOnSurface.length).fill(-1);
  const waiting = { length: 0, next: new Int32Array(faceCount), face: new Int32Array(faceCount) };
  const signatures = new Float64Array(faceCount);
  forEachCell(mesh, ({ shape, nodes }, number, start) => {
    const sides = referenceCells[shape].faces;
    for (let side = 0; side < sides.length; side++) {
      if (!allOnSurface(nodes, start, sides[side], isOnSurface)) continue;
      let lowest = nodes[start + sides[side][0]];
      let signature = 0;
      for (const k of sides[side]) {
        lowest = Math.min(lowest, nodes[start + k]);
        signature += fingerprint(nodes[start + k]);
      }
      let entry = head[lowest];
      while (entry >= 0 && signatures[entry] !== signature) entry = waiting.next[entry];
      if (entry >= 0) {
        sets.merge(number, waiting.face[entry] >> 3);
        signatures[entry] = NaN;
        continue;
      }
      waiting.next[waiting.length] = head[lowest];
      waiting.face[waiting.length] = 8 * number + side;
      signatures[waiting.length] = signature;
      head[lowest] = waiting.length++;
    }
  });
  if (sets.count === 1) return [];
  const alone = waiting.face.subarray(0, waiting.length).filter((_, entry) => !Number.isNaN(signatures[entry]));
  return Array.from(alone, (face) => {
    let cell = face >> 3;
    let group = 0;
    while (cell >= mesh.groups[group].count) cell -= mesh.groups[group++].count;
    return { group: mesh.groups[group], cell, side: face & 7, part: sets.find(face >> 3) };
  });
}

/** A whole number of 48 bits that looks random, so that a sum of four is exact and tells the nodes. */
function fingerprint(node: number): number {
  const low = Math.imul(node ^ 0x2545f491, 0x2c1b3c6d);
  const high = Math.imul(low ^ low >>> 13, 0x297a2d39);
  return (high >>> 0) * 2 ** 16 + (Math.imul(high ^ high >>> 16, 0x2c1b3c6d) >>> 16);
}

/** The faces that have one cell, each with its part. There are none if the mesh is in one piece. */
export function facesOfParts(mesh: MeshData, dimension: number, outerFaces: Iterable<readonly number[]>): PartFace[] {
  const isOnSurface = new Uint8Array(mesh.coordinates.length / dimension);
  for (const corners of outerFaces) for (const node of corners) isOnSurface[node] = 1;
  const sets = new CellSets(mesh.groups.reduce((sum, { count }) => sum + count, 0));
  mergeAtInnerNodes(mesh, isOnSurface, sets);
  return sets.count === 1 ? [] : mergeAcrossFaces(mesh, isOnSurface, sets);
}
