/** Gmsh's element types, with the order of their nodes ("Node ordering" in the Gmsh reference manual). */
import { type Point, referenceCells, type Shape } from "../../../core/mod.ts";
import { completeWeights, edgeWeights, type NodeWeights } from "./node_weights.ts";

/** A shape with a set of nodes. */
export interface ElementType {
  readonly shape: Shape;
  readonly order: number;
  /** The reference position of each node, with the corners in the reference cell's order. */
  readonly points: readonly Point[];
  /** For each of those nodes, its place in the file's list. */
  readonly places: readonly number[];
  readonly weights: NodeWeights;
}

interface Family {
  /** Type numbers by order, from 1. */
  readonly complete: number[];
  /** The same for the types with nodes on their edges only. */
  readonly incomplete: number[];
  /** Each corner's coordinates, as digits. */
  readonly corners: string;
  /** The corners of the edges and then of the faces that carry nodes, as digits. */
  readonly sides: string;
}

const FAMILIES: Record<Shape, Family> = {
  line: { complete: [1, 8, 26, 27, 28, 62, 63, 64, 65, 66], incomplete: [], corners: "0 1", sides: "" },
  triangle: {
    complete: [2, 9, 21, 23, 25, 42, 43, 44, 45, 46],
    incomplete: [2, 9, 20, 22, 24, 52, 53, 54, 55, 56],
    corners: "00 10 01",
    sides: "01 12 20",
  },
  quadrilateral: {
    complete: [3, 10, 36, 37, 38, 47, 48, 49, 50, 51],
    incomplete: [3, 16, 39, 40, 41, 57, 58, 59, 60, 61],
    corners: "00 10 11 01",
    sides: "01 12 23 30",
  },
  tetrahedron: {
    complete: [4, 11, 29, 30, 31, 71, 72, 73, 74, 75],
    incomplete: [4, 11, 137, 32, 33, 79, 80, 81, 82, 83],
    corners: "000 100 010 001",
    sides: "01 12 20 30 32 31 021 013 032 312",
  },
  hexahedron: {
    complete: [5, 12, 92, 93, 94, 95, 96, 97, 98],
    incomplete: [5, 17, 99, 100, 101, 102, 103, 104, 105],
    corners: "000 100 110 010 001 101 111 011",
    sides: "01 03 04 12 15 23 26 37 45 47 56 67 0321 0154 0473 1265 2376 4567",
  },
};

const SIDE_SHAPES: Record<number, Shape> = { 2: "line", 3: "triangle", 4: "quadrilateral" };

function digits(words: string): number[][] {
  return words.split(" ").filter(Boolean).map((word) => [...word].map(Number));
}

/** The nodes inside a cell are those of a smaller cell of the same shape. */
function innerLattice(shape: Shape, order: number): number[][] {
  const { dimension, factors } = referenceCells[shape];
  const inner = order - 1 - dimension / factors.length;
  if (inner < 0) return [];
  if (shape === "line") return Array.from({ length: inner + 1 }, (_, i) => [i + 1]);
  return lattice(shape, inner, true).map((node) => node.map((i) => i + 1));
}

/** The nodes in the file's order, with coordinates from 0 to `order`. */
function lattice(shape: Shape, order: number, complete: boolean): number[][] {
  const corners = digits(FAMILIES[shape].corners);
  if (order === 0) return [corners[0]];
  const onSides = digits(FAMILIES[shape].sides).filter((side) => complete || side.length === 2).flatMap((side) => {
    const origin = corners[side[0]];
    const next = corners[side[1]];
    const last = corners[side.at(-1)!];
    return innerLattice(SIDE_SHAPES[side.length], order)
      .map(([i, j = 0]) => origin.map((x, a) => order * x + i * (next[a] - x) + j * (last[a] - x)));
  });
  const inside = complete ? innerLattice(shape, order) : [];
  return [...corners.map((corner) => corner.map((x) => order * x)), ...onSides, ...inside];
}

/** The element of a shape and any order. */
export function elementOfOrder(shape: Shape, order: number, complete = true): ElementType {
  const listed = lattice(shape, order, complete);
  const corners = referenceCells[shape].corners;
  const toReference = (node: number[]) => node.map((i) => 2 * i / order - 1);
  const places = listed.map((_, k) =>
    k < corners.length ? listed.findIndex((node) => toReference(node).every((x, a) => x === corners[k][a])) : k
  );
  const nodes = places.map((k) => listed[k]);
  const points = nodes.map(toReference);
  const weights = complete ? completeWeights(shape, order, nodes) : edgeWeights(shape, order, points);
  return { shape, order, points, places, weights };
}

/** The element with a type number, if it is one that the solver can use. */
export function elementOfNumber(number: number): ElementType | undefined {
  for (const [shape, { complete, incomplete }] of Object.entries(FAMILIES) as [Shape, Family][]) {
    if (complete.includes(number)) return elementOfOrder(shape, complete.indexOf(number) + 1);
    if (incomplete.includes(number)) return elementOfOrder(shape, incomplete.indexOf(number) + 1, false);
  }
}

/** In words, what a type that the solver cannot use is. */
export function unsupportedKind(number: number): string {
  if ([6, 13, 18, 90, 91].includes(number) || (number >= 106 && number <= 117)) return "a prism";
  if ([7, 14, 19].includes(number) || (number >= 118 && number <= 131)) return "a pyramid";
  return "an unknown kind of cell";
}
