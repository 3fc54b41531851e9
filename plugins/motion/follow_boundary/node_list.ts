/** Where each cell's nodes are in the solver's arrays, which may list some cells only, in any order. */
import type { MeshNodes, Point } from "../../../core/mod.ts";

export class NodeList {
  readonly reference: MeshNodes["reference"];
  readonly coordinates: Float64Array;
  /** For each group and cell, where its entries begin, or −1 if it is not listed. */
  readonly #starts: Int32Array[];

  constructor({ mesh, reference, cells, coordinates }: MeshNodes, readonly dimension: number) {
    this.reference = reference;
    this.coordinates = coordinates;
    let next = 0;
    this.#starts = mesh.groups.map(({ count }, group) => {
      const starts = new Int32Array(count).fill(-1);
      const listed = cells?.[group];
      for (let k = 0; k < (listed?.length ?? count); k++) {
        starts[listed ? listed[k] : k] = next;
        next += reference[group].length * dimension;
      }
      return starts;
    });
  }

  /** Those of some cells that are listed. Under MPI, the others are for other ranks to place. */
  among(group: number, cells: Int32Array): Int32Array {
    return cells.filter((cell) => this.#starts[group][cell] >= 0);
  }

  /** Where a moving cell's entries begin. */
  start(group: number, cell: number): number {
    const start = this.#starts[group][cell];
    if (start < 0) {
      throw new Error(`Motion "follow-boundary" moves cell ${cell} of group ${group}, but lacks its nodes`);
    }
    return start;
  }

  /** The undeformed position of one of a moving cell's nodes. */
  position(group: number, cell: number, node: number): Point {
    const start = this.start(group, cell) + node * this.dimension;
    return [...this.coordinates.subarray(start, start + this.dimension)];
  }
}
