/** VTK's Lagrange cells: their type numbers, and their evenly spaced nodes in VTK's order. */
import type { Shape } from "../../core/mod.ts";
import { tuples } from "./picture/lattice.ts";

/** A node's place along each axis of a cell, from 0 to the degree. */
type Node = readonly number[];

export const VTK_TYPES: Readonly<Record<Shape, number>> = {
  line: 68,
  triangle: 69,
  quadrilateral: 70,
  tetrahedron: 71,
  hexahedron: 72,
};

/** Corners, edges, faces and the inside, in order. Along each axis a part is at the start, at the end, or between (*). */
const TENSOR_PARTS = {
  line: "0 1 *",
  quadrilateral: "00 10 11 01 *0 1* *1 0* **",
  hexahedron: "000 100 110 010 001 101 111 011 *00 1*0 *10 0*0 *01 1*1 *11 0*1 00* 10* 11* 01* " +
    "0** 1** *0* *1* **0 **1 ***",
};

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

/** The nodes of a Lagrange cell, in the order of VTK 9. */
export function lagrangeNodes(shape: Shape, degree: number): Node[] {
  if (shape !== "triangle" && shape !== "tetrahedron") return tensorNodes(TENSOR_PARTS[shape], degree);
  return simplexNodes(shape === "triangle" ? 3 : 4, degree).map((weights) => weights.slice(1));
}
