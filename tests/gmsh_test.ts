import { assertAlmostEquals, assertEquals, assertMatch, assertRejects } from "@std/assert";
import { type Point, referenceCells, type Shape } from "../core/mod.ts";
import { gmsh } from "../plugins/mesh/gmsh.ts";
import { elementOfNumber } from "../plugins/mesh/gmsh/element_types.ts";
import { faceCounts, file, measure, read, refuses } from "./gmsh_support.ts";
import { allowed, inTempDirectory } from "./support.ts";
import ballTet3 from "../meshes/ball_tet3.msh" with { type: "bytes" };
import diskCurvesOnly from "../meshes/disk_curves_only.msh" with { type: "bytes" };
import diskMixed2 from "../meshes/disk_mixed2.msh" with { type: "bytes" };
import diskQuad3 from "../meshes/disk_quad3.msh" with { type: "bytes" };
import diskTri1 from "../meshes/disk_tri1.msh" with { type: "bytes" };
import diskTri3 from "../meshes/disk_tri3.msh" with { type: "bytes" };
import diskTri3Binary from "../meshes/disk_tri3_binary.msh" with { type: "bytes" };
import diskTri3Clockwise from "../meshes/disk_tri3_clockwise.msh" with { type: "bytes" };
import diskTri3NoGroups from "../meshes/disk_tri3_no_groups.msh" with { type: "bytes" };
import diskTri3SaveAll from "../meshes/disk_tri3_save_all.msh" with { type: "bytes" };
import diskTri3SparseTags from "../meshes/disk_tri3_sparse_tags.msh" with { type: "bytes" };
import diskTri3V22 from "../meshes/disk_tri3_v22.msh" with { type: "bytes" };
import diskTri3V22Binary from "../meshes/disk_tri3_v22_binary.msh" with { type: "bytes" };
import diskTri3Windows from "../meshes/disk_tri3_windows.msh" with { type: "bytes" };
import pipeHex2 from "../meshes/pipe_hex2.msh" with { type: "bytes" };
import ringTri3 from "../meshes/ring_tri3.msh" with { type: "bytes" };
import plate22 from "./data/gmsh/plate_22.msh" with { type: "bytes" };
import plate22Binary from "./data/gmsh/plate_22_binary.msh" with { type: "bytes" };
import plate41 from "./data/gmsh/plate_41.msh" with { type: "bytes" };
import plate41Binary from "./data/gmsh/plate_41_binary.msh" with { type: "bytes" };
import plate1 from "./data/gmsh/plate_1.msh" with { type: "bytes" };
import plate40 from "./data/gmsh/plate_40.msh" with { type: "bytes" };
import appendedView from "./data/gmsh/appended_view_v22.msh" with { type: "bytes" };
import disk40 from "./data/gmsh/disk_v40.msh" with { type: "bytes" };
import disk40Binary from "./data/gmsh/disk_40_binary.msh" with { type: "bytes" };
import diskXz from "./data/gmsh/disk_xz.msh" with { type: "bytes" };
import roomWithDesk from "./data/gmsh/room_desk_cracked.msh" with { type: "bytes" };
import screen from "./data/gmsh/screen.msh" with { type: "bytes" };
import onePartition from "./data/gmsh/part_1.msh" with { type: "bytes" };
import nodeOrder from "./data/gmsh/node_order.txt" with { type: "text" };

const PLATES = [plate22, plate22Binary, plate40, plate41, plate41Binary];
const plateText = new TextDecoder().decode(plate41);
const SQUARE = [[0, 0], [1, 0], [1, 1], [0, 1]];

Deno.test("gmsh: the shipped meshes have the measures and boundaries of their README", async () => {
  const disks = [diskTri3, diskTri3V22, diskTri3Binary, diskTri3V22Binary, diskTri3Clockwise, diskTri3SaveAll];
  const cases: (readonly [Uint8Array, number, string[]])[] = [
    ...[...disks, diskTri3SparseTags, diskTri3Windows].map((bytes) =>
      [bytes, 3.1416154689, ["wall"]] as [Uint8Array, number, string[]]
    ),
    [diskTri3NoGroups, 3.1416154689, []],
    [diskTri1, 3.0614674589, ["wall"]],
    [diskQuad3, 3.1415940910, ["wall"]],
    [diskMixed2, 3.1414377167, ["wall"]],
    [ringTri3, 11.7809491618, ["body", "far"]],
    [ballTet3, 4.1898047191, ["wall"]],
    [pipeHex2, 3.1415229633, ["bottom", "top", "wall"]],
    [disk40, 3.1415980261, ["rim"]],
    [disk40Binary, 3.0614674589, []],
    [diskXz, 3.1026628683, ["rim"]],
    [appendedView, 1, ["77", "left wall", "rest"]],
    [plate1, 2, ["1", "2", "3", "4"]],
    [screen, 4, ["far", "screen"]],
    [roomWithDesk, 30, ["desk", "walls"]],
  ];
  for (const [bytes, expected, names] of cases) {
    const mesh = await read(bytes);
    assertAlmostEquals(measure(mesh), expected, 1e-8);
    assertEquals([...mesh.boundaries.keys()].sort(), names);
    assertEquals(mesh.warnings, []);
  }
  await refuses(diskCurvesOnly, "it has no cells");
});

Deno.test("gmsh: every element type has Gmsh's nodes and reproduces a quadratic map, reversed or not", async () => {
  for (const line of nodeOrder.trim().split("\n")) {
    const [type, shape, order, ...lattice] = line.trim().split(" ");
    const r = [-0.7, -0.4, -0.1].slice(0, referenceCells[shape as Shape].dimension);
    const bend = order === "1" ? 0 : 0.05;
    const { points, places } = elementOfNumber(+type)!;
    const digitsOf = (r: Point) => r.map((x) => Math.round((1 + x) * +order / 2).toString(16)).join("");
    assertEquals(points.map(digitsOf), places.map((k) => lattice[k]), `type ${type}`);
    assertEquals(points.length, lattice.length);
    // The largest cells add nothing but time.
    for (const sign of lattice.length > 90 ? [] : [1, -1]) {
      const map = (r: Point) => r.map((x, a) => (a ? 1 : sign) * (x + bend * r.at(a - 1)! * r[0]));
      const nodes = lattice.map((digits) => map([...digits].map((digit) => 2 * parseInt(digit, 16) / +order - 1)));
      const { groups: [group], coordinates } = await read(file(nodes, [[+type, 0, ...nodes.map((_, k) => k + 1)]]));
      const weights = (group.nodeWeights ?? referenceCells[group.shape].cornerWeights)(r);
      const mirrored = r.length === 1 ? [-r[0]] : [r[1], r[0], ...r.slice(2)];
      map(sign > 0 ? r : mirrored).forEach((expected, a) => {
        const found = weights.reduce((sum, weight, k) => sum + weight * coordinates[group.nodes[k] * r.length + a], 0);
        assertAlmostEquals(found, expected, 1e-11, `type ${type}`);
      });
    }
  }
});

Deno.test("gmsh: partitions, parameters, repeated cells and odd names change nothing", async () => {
  for (const plate of PLATES) {
    const mesh = await read(plate);
    assertEquals(mesh.census, [{ shape: "triangle", count: 8 }, { shape: "quadrilateral", count: 4 }]);
    assertAlmostEquals(measure(mesh), 2, 1e-9);
    assertEquals(mesh.periodic, undefined);
    assertEquals(await faceCounts(plate), { "entrée d'air": 2, walls: 8, 3: 4, interface: 2 });
  }
});

Deno.test("gmsh: line ends, blank space, encodings and unused sections change nothing", async () => {
  const units = [...plateText].map((character) => character.charCodeAt(0));
  const variants = [
    plateText.replaceAll("\n", "\r"),
    "\ufeff\n" + plateText.replaceAll("\n", " \t\r\n\r\n"),
    plateText.trimEnd(),
    `$Comments\n$Nodes cost $5\n$EndComments\n${plateText}$NodeData\n1\n"p"\n$EndNodeData\n`,
    Uint8Array.from(units),
    new Uint8Array(Uint16Array.from([0xfeff, ...units]).buffer),
  ];
  const { coordinates, boundaries } = await read(plate41);
  for (const variant of variants) {
    const mesh = await read(variant);
    assertEquals([mesh.coordinates, mesh.boundaries], [coordinates, boundaries]);
  }
});

Deno.test("gmsh: periodic sides are joined on request", async () => {
  for (const plate of [...PLATES, plate1]) {
    const { periodic, coordinates, boundaries } = await read(plate, { periodic: true });
    const shifts = periodic!.map((matches) => {
      const each = [...matches].map(([near, far]) =>
        [0, 1].map((a) => coordinates[2 * far + a] - coordinates[2 * near + a])
      );
      return [...new Set(each.map((shift) => shift.map((x) => Math.abs(x).toFixed(6)).join()))].join(" ");
    });
    assertEquals(shifts.sort(), ["0.000000,1.000000", "2.000000,0.000000"]);
    assertEquals([...boundaries.keys()], [plate === plate1 ? "4" : "interface"]);
  }
  await assertRejects(() => read(diskTri1, { periodic: true }), Error, "no $Periodic section");
  const turned = file(SQUARE, [[3, 0, 1, 2, 3, 4]], "$Periodic\n1\n1 2 1\n2\n1 1\n4 2\n$EndPeriodic\n");
  await assertRejects(() => read(turned, { periodic: true }), Error, "rotation");
});

Deno.test("gmsh: lines along any axis are 1D, and any coordinate plane is 2D", async () => {
  const line = file([[0, 2], [1, 2], [3, 2]], [[1, 0, 1, 2], [1, 0, 3, 2], [15, 4, 3]]);
  assertAlmostEquals(measure(await read(line)), 3, 1e-9);
  assertEquals(await faceCounts(line), { 4: 1 });
  const raised = await read(file([...SQUARE.map(([x, y]) => [x, y, 5]), [9, 9, 9]], [[3, 0, 1, 2, 3, 4]]));
  assertEquals([...raised.coordinates], [0, 0, 1, 0, 0, 1, 1, 1]);
  await refuses(file(SQUARE.map(([x, y]) => [x, y, x]), [[3, 0, 1, 2, 3, 4]]), "plane of constant x, y or z");
  await refuses(file([[0, 0], [1, 1]], [[1, 0, 1, 2]]), "lines that do not lie along one axis");
  for (const place of [([a, b]) => [a, 7, b], ([a, b]) => [7, a, b]] as ((x: Point) => Point)[]) {
    const upright = await read(file(SQUARE.map(([a, b]) => place([2 * a, b])), [[3, 0, 1, 2, 3, 4]]));
    assertEquals([...upright.coordinates], [0, 0, 2, 0, 0, 1, 2, 1]);
  }
  for (const axis of [1, 2]) {
    const ends = [2, 5].map((x) => [1, 1, 1].with(axis, x));
    assertEquals([...(await read(file(ends, [[1, 0, 1, 2]]))).coordinates], [2, 5]);
  }
});

Deno.test("gmsh: a file that is cut off anywhere before its last element is refused", async () => {
  for (const plate of PLATES) {
    const text = new TextDecoder("latin1").decode(plate);
    for (let end = 12; end < text.indexOf("$EndElements") + 12; end += 13) {
      await refuses(plate.subarray(0, end), "cut off");
    }
  }
});

Deno.test("gmsh: damaged and unsupported files are refused with the place", async () => {
  const square = file(SQUARE, [[3, 0, 1, 2, 3, 4]]);
  await refuses("", "it is empty");
  await refuses("Point(1) = {0, 0, 0};\nPoint(2) = {1, 0, 0};", "at line 1, expected $MeshFormat");
  await refuses(square.replace("2.2", "3"), "format 3.0 is not supported");
  await refuses(
    square.replace("2 1 0 0", "2 1,5 0 0"),
    `at line 7, in $Nodes, expected a finite number but found "1,5"`,
  );
  await refuses(square.replace("2 1 0 0", "2 1 0 0 0"), "at line 7, in $Nodes, this line has too many");
  await refuses(square.replace("2 1 0 0", "1 1 0 0"), "node 1 is defined twice");
  await refuses(square.replace("$Nodes\n4", "$Nodes\n3"), "expected $EndNodes");
  await refuses(square.replace("$Nodes\n4", "$Nodes\n99999999999"), "at line 10");
  await refuses(file(SQUARE, [[3, 0, 1, 2, 3, 5]]), "at line 13, in $Elements, element 1 uses node 5");
  await refuses(file(SQUARE, [[6, 0, 1, 2, 3, 4, 1, 2]]), "element 1 is a prism");
  await refuses(file(SQUARE, [[7, 0, 1, 2, 3, 4, 1]]), "element 1 is a pyramid");
  await refuses(
    "$NOD\n2\n1 0 0 0\n2 1 0 0\n$ENDNOD\n$ELM\n1\n1 1 0 1 3 1 2 2\n$ENDELM",
    "at line 8, in $ELM, expected 2",
  );
  await refuses(onePartition, "only one of 2 partitions");
});

Deno.test("gmsh: inverted and degenerate cells are refused", async () => {
  const dented = [[0, 0], [1, 0], [0, 1], [0.5, 0.4], [0.5, 0.5], [0, 0.5]];
  await refuses(file(dented, [[9, 0, 1, 2, 3, 4, 5, 6]]), "element 1 is inverted at (1, 0)");
  await refuses(file(SQUARE.with(2, [0.3, 0.3]), [[3, 0, 1, 2, 3, 4]]), "element 1 is inverted at (0.3, 0.3)");
  await refuses(file([[0, 0], [1, 1], [2, 2]], [[2, 0, 1, 2, 3]]), "degenerate");
  await refuses(file(SQUARE, [[2, 0, 1, 2, 3], [2, 0, 2, 1, 4]]), "same side");
});

Deno.test("gmsh: faces that do not conform are refused", async () => {
  const lower = [2, 0, 1, 2, 3];
  const upper = [2, 0, 1, 3, 4];
  await refuses(file([...SQUARE, [0.5, 0.5]], [lower, [2, 0, 1, 5, 4], [2, 0, 5, 3, 4]]), "hanging node");
  await refuses(file([...SQUARE, [0, 2]], [lower, upper, [2, 0, 1, 3, 5]]), "elements 1, 2 and 3 at (0.5, 0.5)");
  await refuses(file([...SQUARE, [1, 1]], [lower, [2, 0, 1, 5, 4]]), "do not share nodes");
  await refuses(file([...SQUARE, [0.6, 0.1], [0.8, 0.1], [0.8, 0.3]], [lower, [2, 0, 5, 6, 7]]), "overlap");
  const bowed = (y: number) => file([...SQUARE, [0.5, 0], [1, 0.5], [0.5, y]], [[9, 0, 1, 2, 3, 5, 6, 7], upper]);
  await refuses(bowed(0.55), "different shapes");
  assertAlmostEquals(measure(await read(bowed(0.5))), 1, 1e-9);
  const spikes = [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1], [0, 0, -1], [0.5, 0.5, 0]];
  await refuses(file(spikes, [[4, 0, 1, 2, 3, 4], [4, 0, 1, 2, 6, 5], [4, 0, 1, 6, 3, 5]]), "hanging node");
});

Deno.test("gmsh: a boundary may hold inner faces, outer ones, or both", async () => {
  const cracked = file([...SQUARE, [1, 1]], [[2, 0, 1, 2, 3], [2, 0, 1, 5, 4], [1, 8, 1, 3], [1, 8, 1, 5]]);
  assertEquals(await faceCounts(cracked), { 8: 2 });
  const uncracked = file(SQUARE, [[2, 0, 1, 2, 3], [2, 0, 1, 3, 4], [1, 8, 1, 2], [1, 8, 1, 3]]);
  assertEquals(await faceCounts(uncracked), { 8: 2 });
  const { boundaries, coordinates } = await read(screen);
  const edges = boundaries.get("screen")!.map((ends) => ends.map((node) => coordinates.subarray(2 * node)));
  assertAlmostEquals(edges.reduce((sum, [a, b]) => sum + Math.abs(a[1] - b[1]), 0), 1.2, 1e-12);
  assertEquals(edges.flat().filter(([x]) => x !== 0), []);
});

Deno.test("gmsh: a group that is only partly on the cells never becomes a boundary", async () => {
  const withStray = (edge: number[]) => file(SQUARE, [[2, 0, 1, 2, 3], [2, 0, 1, 3, 4], [1, 8, ...edge], [1, 8, 2, 4]]);
  await refuses(withStray([1, 2]), `element 4 at (0.5, 0.5) belongs to the boundary "8" but is no face`);
  const { boundaries, warnings } = await read(withStray([1, 3]));
  assertEquals(boundaries.size, 0);
  assertMatch(warnings!.join(), /group "8" cannot be a wall/);
});

Deno.test("gmsh: groups of cells are regions in every format", async () => {
  const firstCells = (count: number) => Int32Array.from({ length: count }, (_, cell) => cell);
  // The plate's left half holds its 8 triangles, which come before its 4 quadrilaterals.
  for (const plate of PLATES) {
    assertEquals((await read(plate)).regions, new Map([["air", firstCells(12)], ["left", firstCells(8)]]));
  }
  assertEquals((await read(plate1)).regions, new Map([["1", firstCells(12)], ["2", firstCells(8)]]));
  const mixed = file([...SQUARE, [2, 0], [-1, 0]], [[2, 5, 2, 5, 3], [3, 6, 1, 2, 3, 4], [2, 6, 6, 1, 4]]);
  assertEquals((await read(mixed)).regions, new Map([["5", Int32Array.of(0)], ["6", Int32Array.of(1, 2)]]));
});

Deno.test("gmsh: a mesh that is appended again is read once, and another one gives a warning", async () => {
  for (const plate of [...PLATES, plate1]) {
    const twice = await read(Uint8Array.from([...plate, ...plate]));
    assertAlmostEquals(measure(twice), 2, 1e-9);
    assertEquals(twice.warnings, []);
  }
  const two = await read(plateText + file(SQUARE, [[3, 0, 1, 2, 3, 4]]));
  assertAlmostEquals(measure(two), 2, 1e-9);
  assertMatch(two.warnings!.join(), /a second, different mesh/);
});

Deno.test("gmsh: binary format 4.0 is read with a long of either size, and with its periodic links", async () => {
  for (const longBytes of [4, 8]) {
    const bytesOf = ({ buffer }: ArrayBufferView) => [...new Uint8Array(buffer)];
    const int = (...x: number[]) => bytesOf(Int32Array.from(x));
    const long = (...x: number[]) => longBytes === 4 ? int(...x) : bytesOf(BigInt64Array.from(x, BigInt));
    const real = (...x: number[]) => bytesOf(Float64Array.from(x));
    const text = (words: string) => [...new TextEncoder().encode(words)];
    const section = (name: string, ...data: number[][]) => [text(`$${name}\n`), ...data, text(`\n$End${name}\n`)];
    const nodes = SQUARE.flatMap(([x, y], k) => [int(k + 1), real(x, y, 0)]);
    const shift = real(1, 0, 0, 1, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1);
    const withMatrix = [int(1, 2, 4), long(-1), shift, long(2), int(2, 1, 3, 4)];
    const bytes = [
      section("MeshFormat", text("4 1 8\n"), int(1)),
      section("Entities", long(0, 0, 1, 0), int(1), real(0, 0, 0, 1, 1, 0), long(1), int(9), long(0)),
      section("Nodes", long(1, 4), int(1, 2, 0), long(4), ...nodes),
      section("Elements", long(1, 1), int(1, 2, 3), long(1), int(1, 1, 2, 3, 4)),
      section("Periodic", int(2), ...withMatrix, int(1, 3, 1), long(2), int(4, 1, 3, 2)),
    ];
    const mesh = await read(Uint8Array.from(bytes.flat(2)), { periodic: true });
    assertAlmostEquals(measure(mesh), 1, 1e-9);
    assertEquals([[...mesh.regions!.keys()], mesh.periodic!.length], [["9"], 2]);
  }
});

Deno.test("gmsh: it needs exactly one of path and bytes", async () => {
  await assertRejects(async () => await gmsh.create({}, undefined), Error, "neither");
  await assertRejects(() => read(diskTri1, { path: "disk.msh" }), Error, "both");
});

Deno.test(
  "gmsh: paths and URLs are read, and errors name the file",
  { ignore: !allowed("read", "write") },
  async () => {
    const url = new URL("../meshes/disk_tri1.msh", import.meta.url);
    for (const path of [url, url.href]) assertEquals((await gmsh.create({ path }, undefined)).census[0].count, 64);
    await inTempDirectory(async (directory) => {
      const path = `${directory}/cut.msh`;
      await assertRejects(async () => await gmsh.create({ path }, undefined), Error, `Gmsh file "${path}"`);
      await Deno.writeFile(path, diskTri1.subarray(0, 1000));
      await assertRejects(async () => await gmsh.create({ path }, undefined), Error, `"${path}": at line`);
    });
  },
);
