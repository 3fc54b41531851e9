/**
 * On a triangle or tetrahedron, the coefficients at a face's nodes fix the solution there. Neighbours then read each
 * other's coefficients directly, and no values on faces need to be stored.
 */
import { Matrix, solve } from "ml-matrix";
import { BandMatrix } from "../algebra/band_matrix.ts";
import { kronecker, type Operator } from "../algebra/operator.ts";
import { largest, sum, times } from "../basics/lists.ts";
import { referenceCells, type Shape } from "../basics/shapes.ts";
import { type FacePoints, type FaceSet, rankOnFace } from "./faces.ts";
import type { Rule } from "./quadrature.ts";
import type { Space } from "./space.ts";

/** The nodes on all faces. Its lift takes values at these nodes. */
export interface NodalFaces extends FacePoints {
  /** The coefficient that belongs to each point. */
  readonly nodes: readonly number[];
  /** From the nodes to the quadrature points, on all faces. */
  readonly toPoints: Operator;
  /** The same on one face, and the projection that goes back. */
  readonly onOneFace: { readonly toPoints: Operator; readonly toNodes: Operator };
}

/** Matrix entries that differ by less than this are taken to differ by round-off. */
const ROUND_OFF = 1e-10;

/** Each face's nodes in one order, if they lie alike on every face however it is turned. */
function nodesByFace(shape: Shape, { nodes }: Space): number[][] | undefined {
  const { faces, cornerWeights } = referenceCells[shape];
  const sorted = (corners: readonly number[]) =>
    [...nodes.keys()]
      .filter((node) => sum(corners.map((corner) => cornerWeights(nodes[node])[corner])) > 1 - ROUND_OFF)
      .map((node) => ({ node, rank: rankOnFace(shape, corners, nodes[node]) }))
      .sort((a, b) => a.rank - b.rank);
  const [first] = faces;
  const views = [...faces, first.toReversed(), [...first.slice(1), first[0]]].map(sorted);
  const alike = views.every((view) =>
    view.length === views[0].length && view.every(({ rank }, k) => Math.abs(rank - views[0][k].rank) < ROUND_OFF)
  );
  if (alike && views[0].length) return views.slice(0, faces.length).map((view) => view.map(({ node }) => node));
}

/** The one block that a matrix has on every face, if it is zero elsewhere. */
function faceBlock([{ matrix }]: Operator, byFace: readonly (readonly number[])[]): BandMatrix | undefined {
  const rows = matrix.toRows();
  const points = rows.length / byFace.length;
  const block = times(points, (i) => byFace[0].map((node) => rows[i][node]));
  const misses = rows.flatMap((row, i) => {
    const nodes = byFace[Math.floor(i / points)];
    return row.map((entry, node) => entry - (block[i % points][nodes.indexOf(node)] ?? 0));
  });
  if (largest(misses) < ROUND_OFF * largest(block.flat())) return BandMatrix.fromRows(block);
}

/** The nodes on the faces, and the quadrature points' operators by way of them. Nothing, if the basis does not fit. */
export function throughNodes(
  shape: Shape,
  space: Space,
  set: FaceSet,
  rule: Rule,
): { nodal: NodalFaces; set: FaceSet } | undefined {
  const byFace = space.collocation && nodesByFace(shape, space);
  if (!byFace || !set.V.length) return undefined;
  const blocks = [set.V, ...set.tangents].map((operator) => faceBlock(operator, byFace));
  if (!blocks.every((block) => block !== undefined)) return undefined;

  const nodes = byFace.flat();
  const pick: Operator = [{ matrix: BandMatrix.picking(nodes, space.size), inner: 1, outer: 1 }];
  const [toPoints, ...tangents] = blocks.map((matrix): Operator => [{ matrix, inner: 1, outer: byFace.length }]);
  const [V] = blocks;
  const lift = set.L[0].matrix.toRows().map((row) =>
    byFace.flatMap((own, face) =>
      own.map((_, k) => sum(V.rows.map((_, i) => row[face * V.rows.length + i] * V.get(i, k))))
    )
  );
  const toNodes = solve(new Matrix(V.gram(rule.weights).toRows()), new Matrix(V.transposed(rule.weights).toRows()));
  return {
    set: { ...set, V: [...pick, ...toPoints], tangents: tangents.map((tangent) => [...pick, ...tangent]) },
    nodal: {
      offset: 0,
      points: byFace.flatMap((own, face) => own.map((node) => ({ face, r: space.nodes[node] }))),
      layout: { count: byFace.length, inner: byFace[0].length },
      V: pick,
      L: kronecker([BandMatrix.fromRows(lift)]),
      nodes,
      toPoints,
      onOneFace: { toPoints: kronecker([V]), toNodes: kronecker([BandMatrix.fromRows(toNodes.to2DArray())]) },
    },
  };
}
