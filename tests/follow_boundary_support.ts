/** Runs the follow-boundary motion without the solver, on equally spaced nodes. */
import { assertAlmostEquals, assertLess } from "@std/assert";
import {
  type Context,
  type Mesh,
  type MeshData,
  type MeshNodes,
  type NodalMotion,
  parseOptions,
  type Point,
  referenceCells,
  type Shape,
} from "../core/mod.ts";
import { Differentiator } from "../core/geometry/derivative.ts";
import { box } from "../plugins/mesh/box.ts";
import { slopesAt } from "../plugins/mesh/gmsh/cell_map.ts";
import { elementOfOrder } from "../plugins/mesh/gmsh/element_types.ts";
import { followBoundary, type FollowBoundaryOptions } from "../plugins/motion/follow_boundary.ts";
import { determinant } from "./gmsh_support.ts";

export const SHAPES: Shape[] = ["triangle", "quadrilateral", "tetrahedron", "hexahedron"];

/** A node of a cell: where it was, where it is, and its velocity. */
export interface Node {
  readonly X: Point;
  readonly x: Point;
  readonly velocity: Point;
  readonly group: number;
  readonly cell: number;
}

/** The box [−1, 1]^d. */
export function grid(shape: Shape, cells: number | number[], periodic: boolean | boolean[] = false): Mesh {
  return box.create(parseOptions("the box", box.options, { shape, cells, periodic }), undefined) as Mesh;
}

/** A mesh with more boundaries, each of the faces whose corners all pass a test. They lose their other names. */
export function withBoundaries(source: Mesh, tests: Record<string, (X: Point) => boolean>): Mesh {
  const { dimension, census } = source;
  const data = source.build();
  const position = (node: number) => [...data.coordinates.subarray(node * dimension, (node + 1) * dimension)];
  const faces = data.groups.flatMap(({ shape, count, nodes }) =>
    Array.from(
      { length: count },
      (_, cell) => referenceCells[shape].faces.map((face) => face.map((k) => nodes[cell * nodes.length / count + k])),
    ).flat()
  );
  const distinct = [...new Map(faces.map((face) => [face.toSorted().join(), face])).values()];
  const boundaries = new Map(data.boundaries);
  for (const [name, test] of Object.entries(tests)) {
    const passes = (face: readonly number[]) => face.map(position).every(test);
    for (const [other, own] of boundaries) boundaries.set(other, own.filter((face) => !passes(face)));
    boundaries.set(name, distinct.filter(passes));
  }
  return { dimension, census, build: () => ({ ...data, boundaries }) };
}

export function assertNear(actual: Point, expected: Point, tolerance = 1e-12): void {
  actual.forEach((x, a) => assertAlmostEquals(x, expected[a], tolerance, `${actual} is not ${expected}`));
}

/** Nodes at the same place, once `wrap` has been applied to it, must move alike. */
export function assertContinuous(nodes: readonly Node[], wrap = (X: Point) => X): void {
  const places = Map.groupBy(nodes, ({ X }) => wrap(X).map((x) => Math.round(x * Math.E * 1e6)).join());
  const motion = ({ X, x, velocity }: Node) => [...x.map((c, a) => c - X[a]), ...velocity];
  assertLess(places.size, nodes.length);
  for (const [first, ...others] of places.values()) for (const node of others) assertNear(motion(node), motion(first));
}

/** The nodes of some cells as the solver would give them, and each of those cells with its own. */
export function nodesOn(mesh: MeshData, degree: number, listed?: number[][]) {
  const elements = mesh.groups.map(({ shape }) => elementOfOrder(shape, degree));
  const cells = mesh.groups.flatMap(({ shape, count, nodes, nodeWeights }, group) => {
    const { points, weights } = elements[group];
    const shares = points.map((r) => (nodeWeights ?? referenceCells[shape].cornerWeights)(r));
    const slopes = points.map((r) => slopesAt(weights, r));
    const place = (cell: number, share: readonly number[], a: number) =>
      share.reduce((x, w, k) => x + w * mesh.coordinates[nodes[cell * share.length + k] * points[0].length + a], 0);
    return (listed?.[group] ?? [...new Array(count).keys()]).map((cell) => ({
      group,
      cell,
      slopes,
      points: shares.map((share) => points[0].map((_, a) => place(cell, share, a))),
    }));
  });
  const differences = new Differentiator(1e-3);
  const given: MeshNodes = {
    mesh,
    cells: listed,
    reference: elements.map(({ points }) => points),
    coordinates: new Float64Array(cells.flatMap(({ points }) => points.flat())),
    differentiate: (fill, t, rate) => differences.differentiate(fill, t, rate),
  };
  return { given, cells };
}

interface Settings extends Omit<FollowBoundaryOptions, "boundaries"> {
  /** Whether to bind the moving cells alone, in a scrambled order. */
  subset?: boolean;
  /** The boundaries that have no condition. */
  ignore?: string[];
  warn?(message: string): void;
}

/** Binds the motion to a mesh. The result gives all nodes at a time, and the least and greatest `J / J₀` at them. */
export function follow(
  source: Mesh,
  degree: number,
  boundaries: FollowBoundaryOptions["boundaries"],
  { subset, warn, ignore = [], ...options }: Settings = {},
) {
  const { dimension } = source;
  const mesh = source.build();
  const conditions = [...mesh.boundaries.keys()].filter((name) => !ignore.includes(name));
  const context = { dimension, warn, conditions } as unknown as Context;
  const motion = followBoundary.create({ boundaries, ...options }, context) as NodalMotion;
  const scrambled = (cells: ArrayLike<number>) => Array.from(cells).sort((a, b) => Math.sin(9 * a) - Math.sin(9 * b));
  const { given, cells } = nodesOn(mesh, degree, subset ? motion.movingCells!(mesh).map(scrambled) : undefined);
  const fill = motion.bind(given);
  return (t: number) => {
    const position = given.coordinates.map(() => NaN);
    const velocity = position.slice();
    fill(t, position, velocity);
    const nodes: Node[] = [];
    let least = Infinity;
    let greatest = -Infinity;
    for (const { group, cell, points, slopes } of cells) {
      const own = points.map((X, k) => {
        const of = (all: Float64Array) => X.map((_, a) => all[(nodes.length + k) * dimension + a]);
        return { X, x: of(position), velocity: of(velocity), group, cell };
      });
      for (const rows of slopes) {
        const jacobian = (key: "x" | "X") =>
          determinant(
            rows.map((row) => points[0].map((_, a) => row.reduce((sum, w, k) => sum + w * own[k][key][a], 0))),
          );
        const ratio = jacobian("x") / jacobian("X");
        least = Math.min(least, ratio);
        greatest = Math.max(greatest, ratio);
      }
      nodes.push(...own);
    }
    return { nodes, least, greatest };
  };
}
