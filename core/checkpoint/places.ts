/** Points of the mesh, at rest and in motion, found from the plugins' own values wherever that is possible. */
import type { CellId } from "../geometry/topology.ts";
import { dot, memoized, times } from "../basics/lists.ts";
import { type Point, referenceCells, type Shape } from "../basics/shapes.ts";
import type { MeshMotion } from "../slots/motion.ts";
import { PlainSpace, weighted, type Weights } from "./plain_space.ts";
import type { Subject } from "./subject.ts";

/** A reference point of a group's cells. */
export interface Spot {
  readonly r: Point;
  /** The weight there of each of a cell's nodes in the mesh. */
  readonly nodeWeights: readonly number[];
}

/** Multiples of these irrational numbers spread evenly, and never fall on a cell's middle or on a knot. */
const STRIDES = [Math.SQRT2 - 1, Math.sqrt(3) - 1, Math.sqrt(7) - 2];

/** The shape of a face, by its number of corners. */
const FACE_SHAPES: Record<number, Shape> = { 2: "line", 3: "triangle", 4: "quadrilateral" };

/** Point `k` of a fixed sequence inside a reference cell. */
function scattered(shape: Shape, k: number): Point {
  const { dimension, factors } = referenceCells[shape];
  const shares = times(dimension, (axis) => (k + 1) * STRIDES[axis] % 1);
  if (factors[0] === "line") return shares.map((share) => 2 * share - 1);
  // The gaps between sorted numbers are barycentric coordinates.
  shares.sort((a, b) => a - b);
  return shares.map((share, axis) => 2 * (share - (shares[axis - 1] ?? 0)) - 1);
}

/** The vector that is normal to one tangent in the plane, or to two in space. With no tangent it is `[1]`. */
export function normalTo([a, b]: readonly Point[]): Point {
  if (!a) return [1];
  if (!b) return [a[1], -a[0]];
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

export function unit(vector: Point): Point {
  const length = Math.hypot(...vector);
  return vector.map((x) => x / length);
}

export function isAtRest(motion: MeshMotion): boolean {
  return "directions" in motion && motion.directions(0).length === 0;
}

/** Visits this rank's own cells, each with its place in its group of the whole mesh. Keys go by that. */
export function eachCell({ mesh, topology }: Subject, visit: (cell: CellId, wholeCell: number) => void): void {
  mesh.groups.forEach(({ count }, group) => {
    for (let cell = 0; cell < count; cell++) {
      const id = { group, cell };
      if (topology.owns(id)) visit(id, topology.wholeCell(id));
    }
  });
}

export class Places {
  /** The space of each group, in the basis's own functions. */
  readonly spaces: readonly PlainSpace[];
  /** Whether positions come from the engine, which places all nodes at once and adds its own round-off. */
  readonly fromEngine: boolean;
  readonly #weightsAt: readonly ((spot: Spot) => Weights)[];
  #directions?: { readonly time: number; readonly points: readonly Point[] };
  #placed?: CellId & { readonly time: number; readonly coefficients: readonly Float64Array[] };

  constructor(readonly subject: Subject) {
    const { mesh, basis, motion } = subject;
    this.spaces = mesh.groups.map(({ shape }) => new PlainSpace(basis, shape, { kind: "functions" }));
    this.fromEngine = !("directions" in motion) && ("bind" in motion || !("position" in motion));
    this.#weightsAt = this.spaces.map((space) => memoized(({ r }: Spot) => space.weightsAt(r)));
  }

  spot(group: number, r: Point): Spot {
    const { shape, nodeWeights = referenceCells[shape].cornerWeights } = this.subject.mesh.groups[group];
    return { r, nodeWeights: nodeWeights(r) };
  }

  corners(group: number): Spot[] {
    return referenceCells[this.subject.mesh.groups[group].shape].corners.map((r) => this.spot(group, r));
  }

  inside(group: number, count: number): Spot[] {
    return times(count, (k) => this.spot(group, scattered(this.subject.mesh.groups[group].shape, k)));
  }

  onFace(group: number, face: number, count: number): Spot[] {
    const { corners, faces, dimension } = referenceCells[this.subject.mesh.groups[group].shape];
    const shape = FACE_SHAPES[faces[face].length];
    return times(count, (k) => {
      const weights = shape ? referenceCells[shape].cornerWeights(scattered(shape, k)) : [1];
      return this.spot(group, times(dimension, (axis) => dot(weights, faces[face].map((c) => corners[c][axis]))));
    });
  }

  /** Where a spot of a cell is on the undeformed mesh. */
  atRest({ group, cell }: CellId, { nodeWeights }: Spot): number[] {
    const { dimension, mesh: { coordinates, groups } } = this.subject;
    const { nodes, count } = groups[group];
    const first = cell * (nodes.length / count);
    const X: number[] = [];
    for (let axis = 0; axis < dimension; axis++) {
      let total = 0;
      for (let k = 0; k < nodeWeights.length; k++) {
        total += nodeWeights[k] * coordinates[nodes[first + k] * dimension + axis];
      }
      X.push(total);
    }
    return X;
  }

  /** Where the spot is at a time, given its place `X` at rest. */
  moved(cell: CellId, spot: Spot, X: Point, time: number): Point {
    const { motion } = this.subject;
    if ("directions" in motion) {
      if (this.#directions?.time !== time) this.#directions = { time, points: motion.directions(time) };
      const { points } = this.#directions;
      if (points.length === 0) return X;
      const shapes = motion.shapes(X);
      return X.map((x, axis) => points.reduce((total, direction, k) => total + shapes[k] * direction[axis], x));
    }
    if (!this.fromEngine && "position" in motion) {
      return motion.where && !motion.where(X) ? X : motion.position([...X], time);
    }
    const weights = this.#weightsAt[cell.group](spot);
    return this.#coefficients(cell, time).map((coefficients) => weighted(weights, coefficients));
  }

  #coefficients({ group, cell }: CellId, time: number): readonly Float64Array[] {
    const placed = this.#placed;
    if (placed?.group === group && placed.cell === cell && placed.time === time) return placed.coefficients;
    const positions = this.subject.nodePositions({ group, cell }, time);
    const coefficients = positions.map((values) => this.spaces[group].interpolate(values));
    this.#placed = { group, cell, time, coefficients };
    return coefficients;
  }

  /** How far a position may be off in another engine. */
  errorOf(x: Point): number {
    return this.fromEngine ? 16 * Number.EPSILON * Math.hypot(...x) : 0;
  }
}
