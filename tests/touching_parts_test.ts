// Parts of a mesh that touch but are not joined give a warning. Slits, gaps and touching corners do not.
import { assertEquals, assertMatch } from "@std/assert";
import { type MeshData, type Point, referenceCells, type Shape, simulate } from "../mod.ts";
import { touchingPartsWarnings } from "../core/warnings/touching_parts.ts";
import { box } from "../plugins/mesh/box.ts";
import { elementOfOrder } from "../plugins/mesh/gmsh/element_types.ts";
import { file, read, refuses } from "./gmsh_support.ts";
import roomWithDesk from "./data/gmsh/room_desk_cracked.msh" with { type: "bytes" };
import unfused from "./data/gmsh/unfused.msh" with { type: "bytes" };

const SHAPES = Object.keys(referenceCells) as Shape[];

function warns(mesh: MeshData): boolean {
  const faces = mesh.groups.flatMap(({ shape, count, nodes }) =>
    Array.from({ length: count }).flatMap((_, cell) =>
      referenceCells[shape].faces.map((face) => face.map((k) => nodes[cell * nodes.length / count + k]))
    )
  );
  const outer = [...Map.groupBy(faces, (face) => face.toSorted().join()).values()].filter(({ length }) => length === 1);
  return touchingPartsWarnings(mesh, referenceCells[mesh.groups[0].shape].dimension, outer.flat()).length > 0;
}

/** Unit boxes with nodes of their own, each with its number of cells and its offset, all bent by one map. */
async function blocks(shape: Shape, parts: [number, Point][], bend = (x: Point) => x, order = 1): Promise<MeshData> {
  const { dimension, corners, cornerWeights } = referenceCells[shape];
  const element = elementOfOrder(shape, order);
  const points: Point[] = [];
  const groups = [];
  for (const [cells, offset] of parts) {
    const min = Array.from({ length: dimension }, (_, axis) => offset[axis] ?? 0);
    const data = (await box.create({ shape, cells, min, max: min.map((x) => x + 1) }, undefined)).build();
    const { count, nodes } = data.groups[0];
    const first = points.length;
    for (let i = 0; i < data.coordinates.length; i += dimension) {
      points.push([...data.coordinates.subarray(i, i + dimension)]);
    }
    const lists = Array.from({ length: count }, (_, cell) => {
      const own = corners.map((_, k) => first + nodes[cell * corners.length + k]);
      const at = (r: Point) => min.map((_, a) => cornerWeights(r).reduce((x, w, k) => x + w * points[own[k]][a], 0));
      return [...own, ...element.points.slice(own.length).map((r) => points.push(at(r)) - 1)];
    });
    groups.push({
      shape,
      count,
      nodes: Int32Array.from(lists.flat()),
      nodeWeights: order > 1 ? element.weights : undefined,
    });
  }
  return { coordinates: Float64Array.from(points.flatMap(bend)), groups, boundaries: new Map() };
}

Deno.test("touching parts: a flat seam warns, with any nodes along it, and a gap or a corner does not", async () => {
  for (const shape of SHAPES) {
    for (const [left, right] of [[1, 1], [3, 3], [2, 5]]) {
      assertEquals(warns(await blocks(shape, [[left, [0]], [right, [1]]])), true, shape);
      assertEquals(warns(await blocks(shape, [[left, [0]], [right, [1.001]]])), false, shape);
    }
    assertEquals(warns(await blocks(shape, [[2, [0]], [3, [1, 0.7]]], (x) => x.map((c) => 5e6 + c))), true, shape);
    assertEquals(warns(await blocks(shape, [[2, [0]], [6, [1, 1]]])), shape === "line", shape);
    assertEquals(warns(await blocks(shape, [[3, [0]]])), false, shape);
  }
});

Deno.test("touching parts: a curved seam warns, and curved cells tell it from a thin gap", async () => {
  // The first coordinate becomes the radius of a circle or a sphere, and the seam is at radius 2.
  const round = ([r, ...angles]: Point) => [1, ...angles].map((x) => (1 + r) * x / Math.hypot(1, ...angles));
  const mirrored = ([r, s, ...rest]: Point) => round([2 - r, 1 - s, ...rest]);
  for (const shape of SHAPES.filter((name) => name !== "line")) {
    for (const order of [1, 2]) {
      for (const [inner, outer] of [[2, 3], [2, 4], [4, 2]]) {
        const mesh = await blocks(shape, [[inner, [0]], [outer, [1]]], order === 1 ? round : mirrored, order);
        assertEquals(warns(mesh), true, `${shape} ${order} ${inner} ${outer}`);
      }
    }
    assertEquals(warns(await blocks(shape, [[3, [0]], [2, [1.01]]], round, 2)), false, shape);
  }
});

Deno.test("touching parts: a slit within one part is a wall, but a shared node joins nothing", async () => {
  assertEquals(warns(await read(roomWithDesk)), false);
  const triangles = (nodes: number[]): MeshData => ({
    coordinates: Float64Array.of(0, 0, 1, 0, 1, 1, 0, 1, 1, 1),
    groups: [{ shape: "triangle", count: 2, nodes: Int32Array.from(nodes) }],
    boundaries: new Map(),
  });
  assertEquals(warns(triangles([0, 1, 2, 0, 2, 3])), false);
  assertEquals(warns(triangles([0, 1, 2, 0, 4, 3])), true);
});

Deno.test("touching parts: the warning reaches the result, with its place and remedy", async () => {
  const { warnings } = await simulate({
    mesh: { type: "gmsh", bytes: unfused },
    basis: { type: "polynomial", degree: 1 },
    boundaries: { walls: "rigid" },
    time: { end: 0 },
  }, { onWarning() {} });
  assertEquals(warnings.length, 1);
  assertMatch(warnings[0], /touch at \(1, [\d.]+\) .* do not communicate.* BooleanFragments/);
});

Deno.test("touching parts: a Gmsh seam with different nodes warns if it is named, and is otherwise refused", async () => {
  const nodes = [[0, 0], [1, 0], [1, 1], [0, 1], [1, 0], [2, 0], [2, 1], [1, 1], [1, 0.3], [2, 0.3], [0, 2], [2, 2]];
  const cells = [[3, 0, 1, 2, 3, 4], [3, 0, 5, 6, 10, 9], [3, 0, 9, 10, 7, 8]];
  const walls = [[1, 7, 2, 3], [1, 7, 5, 9], [1, 7, 9, 8]];
  assertEquals(warns(await read(file(nodes, [...cells, ...walls]))), true);
  await refuses(file(nodes, cells), "hanging node");
  // Within one part there would be no warning, so the seam is refused.
  const bridge = [[3, 0, 4, 3, 12, 11], [2, 0, 3, 7, 12]];
  const bridged = [...cells.with(2, [3, 0, 9, 10, 7, 3]), ...bridge, ...walls.with(2, [1, 7, 9, 3])];
  await refuses(file(nodes, bridged), "hanging node");
});
