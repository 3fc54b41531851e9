/** Checks that two cells give the face between them the same curved shape. */
import { type Point, referenceCells } from "../../../core/mod.ts";
import { CellMap } from "./cell_map.ts";
import { type Cells, type Group, nodePosition } from "./cells.ts";
import { type Face, sidesOf } from "./face.ts";
import { scramble } from "./node_sets.ts";

/** For each side, which of a cell's nodes lie on it. */
function nodesOnSides({ type }: Group): number[][] {
  const { faces, cornerWeights } = referenceCells[type.shape];
  const weights = type.points.map(cornerWeights);
  return faces.map((corners) =>
    [...weights.keys()].filter((k) => corners.reduce((sum, corner) => sum + weights[k][corner], 0) > 1 - 1e-9)
  );
}

/** The reference point of `other` that belongs to point `r` of the same face in `face`. */
function across(face: Face, other: Face, r: Point): Point {
  const weights = referenceCells[face.group.type.shape].cornerWeights(r);
  const shares = other.corners.map((node) => weights[sidesOf(face.group)[face.side][face.corners.indexOf(node)]]);
  const corners = sidesOf(other.group)[other.side].map((k) => other.group.type.points[k]);
  return r.map((_, a) => corners.reduce((sum, corner, k) => sum + shares[k] * corner[a], 0));
}

/** Compares the two sides of faces. */
export class Conformity {
  /** A number for each face. It is the same for two that have the same nodes, and almost never otherwise. */
  readonly signatures: Int32Array;
  readonly #cells: Cells;
  readonly #maps: Map<Group, CellMap>;
  readonly #onSides: Map<Group, number[][]>;

  constructor(cells: Cells, faceCount: number) {
    this.#cells = cells;
    this.#maps = new Map(cells.groups.map((group) => [group, new CellMap(cells, group)]));
    this.#onSides = new Map(cells.groups.map((group) => [group, nodesOnSides(group)]));
    this.signatures = new Int32Array(faceCount);
    let face = 0;
    for (const [{ nodes, type }, onSides] of this.#onSides) {
      for (let start = 0; start < nodes.length; start += type.points.length) {
        for (const onSide of onSides) {
          for (let i = 0; i < onSide.length; i++) this.signatures[face] += scramble(nodes[start + onSide[i]]);
          face++;
        }
      }
    }
  }

  /** Whether two faces with the same corners but other nodes still have the same shape. */
  haveSameShape(a: Face, b: Face): boolean {
    return this.#liesOn(a, b) && this.#liesOn(b, a);
  }

  /** Whether the nodes of `face` lie where `other` has the same points. */
  #liesOn(face: Face, other: Face): boolean {
    const { nodes, type } = face.group;
    const map = this.#maps.get(other.group)!.select(other.cell);
    return this.#onSides.get(face.group)![face.side].every((k) => {
      const there = map.position(across(face, other, type.points[k]));
      const here = nodePosition(this.#cells, nodes[face.cell * type.points.length + k]);
      return here.every((x, a) => Math.abs(x - there[a]) <= 1e-9 * map.size);
    });
  }
}
