/** Lagrange cells: a polynomial given by its values at evenly spaced nodes. */
import { type Point, referenceCells, type Shape, type SnapshotGroup } from "../../../core/mod.ts";
import { tuples } from "./lattice.ts";

/** A node's place along each axis of a cell, from 0 to the degree. */
type Node = readonly number[];

/** Corners, edges, faces and the inside, in order. Along each axis a part is at the start, at the end, or between (*). */
const TENSOR_PARTS = {
  line: "0 1 *",
  quadrilateral: "00 10 11 01 *0 1* *1 0* **",
  hexahedron: "000 100 110 010 001 101 111 011 *00 1*0 *10 0*0 *01 1*1 *11 0*1 00* 10* 11* 01* " +
    "0** 1** *0* *1* **0 **1 ***",
};

/** VTK 9 exchanged two of a hexahedron's upright edges. Its reader takes the older order from a file of version 1.0. */
export type NodeOrder = "VTK 8" | "VTK 9";

const EDGES = [[0, 1], [1, 2], [2, 0], [0, 3], [1, 3], [2, 3]];
const TETRAHEDRON_FACES = [[0, 1, 3], [2, 3, 1], [0, 3, 2], [0, 2, 1]];

function tensorNodes(parts: string, degree: number): Node[] {
  return parts.split(" ").flatMap((part) =>
    tuples(part.split("*").length - 1, degree - 1).map((free) =>
      Array.from(part, (place) => place === "*" ? free.shift()! + 1 : Number(place) * degree)
    )
  );
}

/** Each node as a weight for each corner. The inside of a face or cell is a smaller simplex, in the same order. */
function simplexNodes(corners: number, degree: number): Node[] {
  const all = [0, 1, 2, 3].slice(0, corners);
  if (degree <= 0) return degree === 0 ? [all.map(() => 0)] : [];
  const on = (part: readonly number[], weights: Node) => all.map((corner) => weights[part.indexOf(corner)] ?? 0);
  const inside = (part: readonly number[]) =>
    simplexNodes(part.length, degree - part.length).map((weights) => on(part, weights.map((w) => w + 1)));
  return [
    ...all.map((corner) => on([corner], [degree])),
    ...EDGES.filter((edge) => edge.every((corner) => corner < corners))
      .flatMap((edge) => tuples(1, degree - 1).map(([k]) => on(edge, [degree - k - 1, k + 1]))),
    ...(corners === 4 ? TETRAHEDRON_FACES.flatMap(inside) : []),
    ...inside(all),
  ];
}

/** The nodes of a Lagrange cell. */
function lagrangeNodes(shape: Shape, degree: number, order: NodeOrder = "VTK 9"): Node[] {
  if (shape === "hexahedron" && order === "VTK 8") {
    return tensorNodes(TENSOR_PARTS.hexahedron.replace("11* 01*", "01* 11*"), degree);
  }
  if (shape !== "triangle" && shape !== "tetrahedron") return tensorNodes(TENSOR_PARTS[shape], degree);
  return simplexNodes(shape === "triangle" ? 3 : 4, degree).map((weights) => weights.slice(1));
}

/** The Lagrange cells that make up a cell, one for each span: which span it is, and the nodes' reference points. */
export function lagrangeCells(
  { shape, degree, spans }: SnapshotGroup,
  order?: NodeOrder,
): { span: number[]; points: Point[] }[] {
  const nodes = lagrangeNodes(shape, degree, order);
  return tuples(referenceCells[shape].dimension, spans).map((span) => ({
    span,
    points: nodes.map((node) => node.map((i, axis) => 2 * (span[axis] * degree + i) / (spans * degree) - 1)),
  }));
}

/**
 * Gives, at a reference point, each polynomial from its values at the nodes. A node's weight is a product of binomial
 * coefficients, one for each barycentric coordinate (Silvester's formula).
 */
export function interpolator(shape: Shape, degree: number): (r: Point, nodal: readonly Float64Array[]) => number[] {
  const tensor = referenceCells[shape].factors[0] === "line";
  const barycentric = (x: number[]) => {
    if (!tensor) x.push(x.reduce((rest, c) => rest - c, degree));
    else x.forEach((c) => x.push(degree - c));
    return x;
  };
  const nodes = lagrangeNodes(shape, degree).map((node) => barycentric([...node]).map((i, k) => k * (degree + 1) + i));
  const binomials = new Float64Array(nodes[0].length * (degree + 1)).fill(1);
  const weights = new Float64Array(nodes.length);
  return (r, nodal) => {
    barycentric(r.map((c) => degree * (c + 1) / 2)).forEach((x, k) => {
      for (let i = 1, at = k * (degree + 1); i <= degree; i++, at++) {
        binomials[at + 1] = binomials[at] * (x + 1 - i) / i;
      }
    });
    for (let n = 0; n < nodes.length; n++) {
      let weight = 1;
      for (let k = 0; k < nodes[n].length; k++) weight *= binomials[nodes[n][k]];
      weights[n] = weight;
    }
    return nodal.map((values) => {
      let sum = 0;
      for (let n = 0; n < weights.length; n++) sum += weights[n] * values[n];
      return sum;
    });
  };
}
