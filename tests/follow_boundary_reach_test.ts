import { assert, assertEquals, assertGreater, assertLess, assertThrows } from "@std/assert";
import type { Point, Shape } from "../core/mod.ts";
import { followBoundary } from "../plugins/motion/follow_boundary.ts";
import { Region } from "../plugins/motion/follow_boundary/region.ts";
import { WallMap } from "../plugins/motion/follow_boundary/wall_map.ts";
import {
  assertContinuous,
  assertNear,
  follow,
  grid,
  type Node,
  nodesOn,
  SHAPES,
  withBoundaries,
} from "./follow_boundary_support.ts";
import { read } from "./gmsh_support.ts";
import mixedDisk from "../meshes/disk_mixed2.msh" with { type: "bytes" };
import ring from "../meshes/ring_tri3.msh" with { type: "bytes" };

const shift = ([x, ...rest]: Point, t: number) => [x + t, ...rest];
const byCell = (nodes: readonly Node[]) => Map.groupBy(nodes, ({ group, cell }) => `${group} ${cell}`);
const rests = ({ X, x, velocity }: Node) => x.every((c, a) => c === X[a] && velocity[a] === 0);

/** A box of eight cells along x. */
function duct(shape: Shape) {
  return grid(shape, shape === "line" ? 8 : shape.endsWith("hedron") ? [8, 2, 2] : [8, 2]);
}

Deno.test("reach: a piston stretches the whole cells within reach evenly, and at least those that touch it", () => {
  for (const shape of ["line", ...SHAPES] as Shape[]) {
    for (const [reach, depth] of [[0.75, 0.75], [0.7, 0.5], [1e-3, 0.25], [9, 2]]) {
      const { nodes } = follow(duct(shape), 2, { xmax: shift }, { reach, subset: true })(0.1);
      assertEquals(byCell(nodes).size, duct(shape).census[0].count * depth / 2);
      for (const { X: [x, ...rest], ...now } of nodes) assertNear(now.x, [x + 0.1 * (x - 1 + depth) / depth, ...rest]);
    }
  }
});

Deno.test("reach: the moving cells alone get the same bits, and nothing beyond the reach moves", async () => {
  const cases = [[ring, "body", 0.5, 0.9], [mixedDisk, "wall", 1, 0.6]] as const;
  for (const [file, name, radius, reach] of cases) {
    const mesh = await read(file);
    const boundaries = { [name]: ([x, y]: Point, t: number) => [x + t * Math.cos(y), y + t * x * x] };
    const all = follow(mesh, 3, boundaries, { reach })(0.05);
    const listed = byCell(follow(mesh, 3, boundaries, { reach, subset: true })(0.05).nodes);
    for (const [cell, nodes] of byCell(all.nodes)) {
      assertEquals(nodes.every(rests), !listed.has(cell));
      if (listed.has(cell)) assertEquals(listed.get(cell), nodes);
    }
    assert(all.nodes.every((node) => rests(node) || Math.abs(Math.hypot(...node.X) - radius) < 1.05 * reach));
    assertLess(listed.size, byCell(all.nodes).size);
    assertContinuous(all.nodes);
    assertGreater(all.least, 0);
  }
});

Deno.test("reach: it goes on across a periodic side", () => {
  const mesh = withBoundaries(grid("quadrilateral", [8, 2], [true, false]), { screen: ([x]) => x === 0.75 });
  for (const { X: [x, y], ...now } of follow(mesh, 2, { screen: shift }, { reach: 0.75 })(0.1).nodes) {
    const distance = Math.min(Math.abs(x - 0.75), x + 1.25);
    assertNear(now.x, [x + 0.1 * Math.max(0, 1 - distance / 0.75), y]);
  }
});

Deno.test("reach: a swing that crushes the cells within it is refused, and so is a reach that is no length", () => {
  for (const shape of ["line", ...SHAPES] as Shape[]) {
    const at = follow(duct(shape), 2, { xmax: (X, t) => shift(X, -t) }, { reach: 0.5, subset: true });
    assertGreater(at(0.49).least, 0);
    assertThrows(() => at(0.51), Error, "within its reach of 0.5: make the reach larger");
  }
  assert([0, -1, NaN, "1"].every((given) => !followBoundary.options.reach!.accepts(given)));
});

Deno.test("the wall map gives a mode's displacement at every node", () => {
  const mesh = duct("triangle").build();
  const region = new Region(mesh, 2, { names: ["xmax"], reach: 1 });
  const { given } = nodesOn(mesh, 3, region.cells.map((cells) => [...cells]));
  const map = new WallMap(region, given);
  const mode = map.displacementFor(new Float64Array(map.samples.points.flatMap(() => [2, 0])));
  assertNear([...mode], [...given.coordinates].map((x, i) => i % 2 === 0 ? 2 * x : 0));
});
