/** Points in the cells at which the deformation `F = I + ∇u` is measured, with `∇` on the undeformed mesh. */
import { type CellGroup, type Point, referenceCells } from "../../../core/mod.ts";
import { times } from "../../../core/unstable.ts";
import { invert, nodeWeightsOf, slopesOf, tangentOf } from "./tangents.ts";
import type { Vertices } from "./vertices.ts";

/** Whether a group's cells have nodes besides their corners, and so may be curved. */
export function mayBend({ shape, nodes, count }: CellGroup): boolean {
  return nodes.length > count * referenceCells[shape].corners.length;
}

/**
 * The points of a lattice with some divisions along each edge. One division gives the corners. A straight simplex
 * deforms alike everywhere, so it gets one point.
 */
export function latticeOf(group: CellGroup, divisions: number): Point[] {
  const { dimension, corners, factors, cornerWeights } = referenceCells[group.shape];
  if (factors.length === 1 && !mayBend(group)) return [corners[0]];
  const side = divisions + 1;
  const coordinate = (k: number, axis: number) => 2 * (Math.floor(k / side ** axis) % side) / divisions - 1;
  return times(side ** dimension, (k) => times(dimension, (axis) => coordinate(k, axis)))
    .filter((r) => cornerWeights(r).every((weight) => weight > -1e-12));
}

/** The slopes of the node weights and of the corner weights at a point, along each reference axis or against it. */
function stencilAt(group: CellGroup, r: Point) {
  const { cornerWeights } = referenceCells[group.shape];
  const ends = r.map((_, axis) => r.with(axis, r[axis] > 0 ? r[axis] - 1 : r[axis] + 1));
  const corners = ends.map((end) => slopesOf(cornerWeights, r, end));
  return {
    nodes: ends.map((end) => slopesOf(nodeWeightsOf(group), r, end)),
    corners,
    involved: [...corners[0].keys()].filter((k) => corners.some((slopes) => Math.abs(slopes[k]) > 1e-9)),
  };
}

/** The volume of a shape's reference cell. */
const REFERENCE_VOLUMES = { line: 2, triangle: 2, quadrilateral: 4, tetrahedron: 4 / 3, hexahedron: 8 };

/** Each gauge has some terms, which are a vertex and the gradient of its weight there. */
export class Gauges {
  readonly count: number;
  /** Where each cell's gauges begin, and then where the last cell's end. */
  readonly firstOfCell: Int32Array;
  /** The undeformed volume that each gauge stands for. */
  readonly volumes: Float64Array;
  /** Where each gauge's terms begin, and then where the last gauge's end. */
  readonly starts: Int32Array;
  readonly vertices: Int32Array;
  readonly gradients: Float64Array;
  readonly dimension: number;

  constructor(all: Vertices, pointsOf: (group: CellGroup) => Point[]) {
    const { mesh, dimension: d } = all;
    const firstOfCell = [0];
    const volumes: number[] = [];
    const starts = [0];
    const vertices: number[] = [];
    const gradients: number[] = [];
    const inverse = new Float64Array(d * d);
    mesh.groups.forEach((cells, group) => {
      const stencils = pointsOf(cells).map((r) => stencilAt(cells, r));
      for (let cell = 0; cell < cells.count; cell++) {
        const own = all.of(all.firstCells[group] + cell);
        for (const { nodes, corners, involved } of stencils) {
          const J = invert(d, nodes.flatMap((slopes) => tangentOf(mesh, group, cell, slopes)), inverse);
          volumes.push(Math.abs(J) * REFERENCE_VOLUMES[cells.shape] / stencils.length);
          for (const k of involved) {
            vertices.push(own[k]);
            for (let axis = 0; axis < d; axis++) {
              gradients.push(corners.reduce((total, slopes, j) => total + inverse[axis * d + j] * slopes[k], 0));
            }
          }
          starts.push(vertices.length);
        }
        firstOfCell.push(volumes.length);
      }
    });
    this.dimension = d;
    this.count = volumes.length;
    this.firstOfCell = Int32Array.from(firstOfCell);
    this.volumes = Float64Array.from(volumes);
    this.starts = Int32Array.from(starts);
    this.vertices = Int32Array.from(vertices);
    this.gradients = Float64Array.from(gradients);
  }

  /** Writes `diagonal · I + ∇u` at a gauge, by rows. */
  measure(gauge: number, u: Float64Array, diagonal: number, matrix: Float64Array): void {
    const { dimension: d, vertices, gradients } = this;
    const start = this.starts[gauge];
    const end = this.starts[gauge + 1];
    for (let row = 0; row < d; row++) {
      for (let column = 0; column < d; column++) {
        let entry = row === column ? diagonal : 0;
        for (let term = start; term < end; term++) entry += u[vertices[term] * d + row] * gradients[term * d + column];
        matrix[row * d + column] = entry;
      }
    }
  }
}
