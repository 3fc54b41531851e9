/** Runs the follow-boundary motion without the solver, on equally spaced nodes. */
import { type Context, type Mesh, type NodalMotion, type Point, referenceCells } from "../core/mod.ts";
import { Differentiator } from "../core/geometry/derivative.ts";
import { slopesAt } from "../plugins/mesh/gmsh/cell_map.ts";
import { elementOfOrder } from "../plugins/mesh/gmsh/element_types.ts";
import { followBoundary, type FollowBoundaryOptions } from "../plugins/motion/follow_boundary.ts";
import { determinant } from "./gmsh_support.ts";

/** A node of a cell: where it was, where it is, and its velocity. */
export interface Node {
  readonly X: Point;
  readonly x: Point;
  readonly velocity: Point;
}

/** Binds the motion to a mesh. The result gives all nodes at a time, and the least and greatest `J / J₀` at them. */
export function follow(source: Mesh, degree: number, boundaries: FollowBoundaryOptions["boundaries"]) {
  const { dimension } = source, mesh = source.build();
  const elements = mesh.groups.map(({ shape }) => elementOfOrder(shape, degree));
  const cells = mesh.groups.flatMap(({ shape, count, nodes, nodeWeights = referenceCells[shape].cornerWeights }, g) => {
    const { points, weights } = elements[g];
    const [shares, slopes] = [points.map((r) => nodeWeights(r)), points.map((r) => slopesAt(weights, r))];
    const place = (cell: number, share: readonly number[], a: number) =>
      share.reduce((x, w, k) => x + w * mesh.coordinates[nodes[cell * share.length + k] * dimension + a], 0);
    return Array.from({ length: count }, (_, cell) => ({
      slopes,
      points: shares.map((share) => points[0].map((_, a) => place(cell, share, a))),
    }));
  });
  const coordinates = new Float64Array(cells.flatMap(({ points }) => points.flat()));
  const differences = new Differentiator(1e-3);
  const fill = (followBoundary.create({ boundaries }, { dimension } as Context) as NodalMotion).bind({
    mesh,
    reference: elements.map(({ points }) => points),
    coordinates,
    differentiate: (fill, t, rate) => differences.differentiate(fill, t, rate),
  });
  return (t: number) => {
    const [position, velocity] = [coordinates.slice(), coordinates.slice()];
    fill(t, position, velocity);
    const nodes: Node[] = [];
    let [least, greatest] = [Infinity, -Infinity];
    for (const { points, slopes } of cells) {
      const own = points.map((X, k) => {
        const of = (all: Float64Array) => X.map((_, a) => all[(nodes.length + k) * dimension + a]);
        return { X, x: of(position), velocity: of(velocity) };
      });
      for (const rows of slopes) {
        const [now, before] = (["x", "X"] as const).map((key) =>
          determinant(
            rows.map((row) => points[0].map((_, a) => row.reduce((sum, w, k) => sum + w * own[k][key][a], 0))),
          )
        );
        [least, greatest] = [Math.min(least, now / before), Math.max(greatest, now / before)];
      }
      nodes.push(...own);
    }
    return { nodes, least, greatest };
  };
}
