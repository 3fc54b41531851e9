/** Cells and their outer faces, as the builder of the layer sees them. The user's and the layer's own are alike here. */
import { type Point, referenceCells, type Shape } from "../../core/mod.ts";
import {
  type CellId,
  type Condition,
  evaluate,
  largest,
  memoized,
  type UserCells,
  Workspace,
} from "../../core/unstable.ts";
import { combine, minus, plus } from "../shared/points.ts";

/** A face is straight if it departs from its corners' plane or patch by less than this share of its size. */
const STRAIGHT = 1e-11;

/** The share of the way to a face's centre over which its slope at an edge is measured. */
const SLOPE_STEP = 1e-3;

/** How far a reference point is from where the corners would put it. */
export type Bend = (r: Point) => Point;

export interface Block {
  readonly shape: Shape;
  /** The numbers of its corner nodes. */
  readonly corners: readonly number[];
  /** The user's cell that it is, or continues. */
  readonly parent: CellId;
  readonly bend?: Bend;
}

/** An outer face of a block. */
export interface Facet<B extends Block = Block> {
  readonly block: B;
  /** Its place among the faces of the block. */
  readonly face: number;
  readonly condition: Condition;
}

/** The nodes of the mesh, and those that the layer has added so far. */
export class Nodes {
  readonly added: number[] = [];
  readonly #user: UserCells;

  constructor(user: UserCells) {
    this.#user = user;
  }

  at(node: number): Point {
    const { mesh: { coordinates }, dimension } = this.#user.topology;
    const first = node * dimension;
    if (first < coordinates.length) return Array.from(coordinates.subarray(first, first + dimension));
    return this.added.slice(first - coordinates.length, first - coordinates.length + dimension);
  }

  add(x: Point): number {
    return (this.#user.topology.mesh.coordinates.length + this.added.push(...x)) / x.length - 1;
  }

  /** Where a reference point of a block would be if it had no bend. */
  betweenCorners({ shape, corners }: Pick<Block, "shape" | "corners">, r: Point): Point {
    return combine(referenceCells[shape].cornerWeights(r), corners.map((node) => this.at(node)));
  }

  positionIn(block: Block, r: Point): Point {
    const x = this.betweenCorners(block, r);
    return block.bend ? plus(x, block.bend(r)) : x;
  }

  centreOf(nodes: readonly number[]): Point {
    return combine(nodes.map(() => 1 / nodes.length), nodes.map((node) => this.at(node)));
  }

  /** The direction in which a facet leaves one of its edges, which in 2D is a corner. */
  slopeFrom(facet: Facet, edge: readonly number[]): Point {
    const corners = cornersOf(facet);
    const onEdge = corners.map((node) => edge.includes(node) ? 1 / edge.length : 0);
    const inside = onEdge.map((weight) => weight + SLOPE_STEP * (1 / corners.length - weight));
    const [from, to] = [onEdge, inside].map((weights) => this.positionIn(facet.block, referenceOf(facet, weights)));
    return minus(to, from);
  }

  /** The reference points on a facet at which the geometry is interpolated. */
  samplesOn({ block: { shape }, face }: Facet): Point[] {
    return this.#samples(shape)[face];
  }

  readonly #samples = memoized((shape: Shape) => {
    const { nodes } = this.#user.elements.find((element) => element.shape === shape)!;
    const { faces, cornerWeights } = referenceCells[shape];
    const shareOf = (r: Point, corners: readonly number[]) =>
      corners.reduce((total, corner) => total + cornerWeights(r)[corner], 0);
    return faces.map((corners) => nodes.filter((r) => shareOf(r, corners) > 1 - 1e-9));
  });

  isBent(facet: Facet): boolean {
    const { bend, corners } = facet.block;
    if (!bend) return false;
    const [first, second] = corners.map((node) => this.at(node));
    const tolerance = STRAIGHT * largest(minus(second, first)) + 16 * Number.EPSILON * largest(first);
    return this.samplesOn(facet).some((r) => largest(bend(r)) > tolerance);
  }
}

export function cornersOf({ block: { shape, corners }, face }: Facet): number[] {
  return referenceCells[shape].faces[face].map((corner) => corners[corner]);
}

/** The reference point of a facet's block that has these weights on the facet's corners. */
export function referenceOf({ block: { shape }, face }: Facet, weights: readonly number[]): Point {
  const { corners, faces } = referenceCells[shape];
  return combine(weights, faces[face].map((corner) => corners[corner]));
}

/** A face's edges in 3D, or its ends in 2D. A quadrilateral lists its corners row by row. */
export function edgesOf(facet: Facet): number[][] {
  const corners = cornersOf(facet);
  const places = [[], [[0], [1]], [[0, 1], [1, 2], [2, 0]], [[0, 1], [2, 3], [0, 2], [1, 3]]][corners.length - 1];
  return places.map((edge) => edge.map((place) => corners[place]));
}

/** It does not depend on the order of the nodes. */
export function keyOf(nodes: Iterable<number>): string {
  return [...nodes].sort((a, b) => a - b).join();
}

/** One of the user's cells, with the very polynomial geometry that the scheme gives it. */
function blockOf({ topology, elements, nodes: cellNodes }: UserCells, nodes: Nodes, { group, cell }: CellId): Block {
  const { shape, count, nodes: numbers } = topology.mesh.groups[group];
  const first = cell * (numbers.length / count);
  const corners = Array.from(numbers.subarray(first, first + referenceCells[shape].corners.length));
  const block = { shape, corners, parent: { group, cell } };
  if (cellNodes[group].isStraight(cell)) return block;
  const { interpolate, stencil } = elements[group];
  let coefficients: Float64Array[] | undefined;
  const bend: Bend = (r) => {
    coefficients ??= cellNodes[group].atNodes(cell).map((x) => new Workspace().apply(interpolate, x).slice());
    const weights = stencil(r);
    const fromOrigin = minus(nodes.betweenCorners(block, r), nodes.at(corners[0]));
    return coefficients.map((x, axis) => evaluate(weights, x) - fromOrigin[axis]);
  };
  return { ...block, bend };
}

/** The outer faces of the user's mesh, in the order of `user.boundary`. */
export function facetsOf(user: UserCells, nodes: Nodes): Facet[] {
  return user.boundary.map((outer) => ({
    block: blockOf(user, nodes, outer),
    face: outer.face,
    condition: outer.condition,
  }));
}

/** Some faces, in sets that hang together by their corners. */
export function connectedParts<F>(facets: readonly F[], cornersOf: (facet: F) => readonly number[]): F[][] {
  const touching = new Map<number, F[]>();
  for (const facet of facets) {
    for (const node of cornersOf(facet)) touching.set(node, [...touching.get(node) ?? [], facet]);
  }
  const left = new Set(facets);
  const parts: F[][] = [];
  for (const first of left) {
    const part = new Set([first]);
    for (const facet of part) {
      left.delete(facet);
      for (const node of cornersOf(facet)) for (const next of touching.get(node)!) part.add(next);
    }
    parts.push([...part]);
  }
  return parts;
}
