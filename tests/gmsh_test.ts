import { assertAlmostEquals, assertEquals, assertRejects } from "@std/assert";
import { type Point, referenceCells, type Shape } from "../core/mod.ts";
import { gmsh } from "../plugins/mesh/gmsh.ts";
import { elementOfNumber } from "../plugins/mesh/gmsh/element_types.ts";
import { measure, read } from "./gmsh_support.ts";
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
import onePartition from "./data/gmsh/part_1.msh" with { type: "bytes" };
import nodeOrder from "./data/gmsh/node_order.txt" with { type: "text" };

const PLATES = [plate22, plate22Binary, plate41, plate41Binary];
const plateText = new TextDecoder().decode(plate41);
const SQUARE = [[0, 0], [1, 0], [1, 1], [0, 1]];

/** A file in format 2.2. An element is its type, its physical group and its nodes, which count from 1. */
function file(nodes: Point[], elements: number[][], more = ""): string {
  const section = (name: string, rows: number[][]) =>
    `$${name}\n${rows.length}\n${rows.map((row, k) => `${k + 1} ${row.join(" ")}\n`).join("")}$End${name}\n`;
  return "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n" + section("Nodes", nodes.map(([x, y = 0, z = 0]) => [x, y, z])) +
    section("Elements", elements.map(([type, group, ...rest]) => [type, 2, group, 1, ...rest])) + more;
}

async function faceCounts(...input: Parameters<typeof read>): Promise<Record<string, number>> {
  return Object.fromEntries([...(await read(...input)).boundaries].map(([name, faces]) => [name, faces.length]));
}

function refuses(input: Uint8Array | string, message: string): Promise<Error> {
  return assertRejects(() => read(input), Error, message);
}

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
  ];
  for (const [bytes, expected, names] of cases) {
    const mesh = await read(bytes);
    assertAlmostEquals(measure(mesh), expected, 1e-8);
    assertEquals([...mesh.boundaries.keys()].sort(), names);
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
    assertEquals(await faceCounts(plate), { "entrée d'air": 2, walls: 8, 3: 4 });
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
  for (const plate of PLATES) {
    const { periodic, coordinates, boundaries } = await read(plate, { periodic: true });
    const shifts = periodic!.map((matches) => {
      const each = [...matches].map(([near, far]) =>
        [0, 1].map((a) => coordinates[2 * far + a] - coordinates[2 * near + a])
      );
      return [...new Set(each.map((shift) => shift.map((x) => Math.abs(x).toFixed(6)).join()))].join(" ");
    });
    assertEquals(shifts.sort(), ["0.000000,1.000000", "2.000000,0.000000"]);
    assertEquals(boundaries.size, 0);
  }
  await assertRejects(() => read(diskTri1, { periodic: true }), Error, "no $Periodic section");
  const turned = file(SQUARE, [[3, 0, 1, 2, 3, 4]], "$Periodic\n1\n1 2 1\n2\n1 1\n4 2\n$EndPeriodic\n");
  await assertRejects(() => read(turned, { periodic: true }), Error, "rotation");
});

Deno.test("gmsh: lines along x are 1D, and a plane of constant z is 2D", async () => {
  const line = file([[0, 2], [1, 2], [3, 2]], [[1, 0, 1, 2], [1, 0, 3, 2], [15, 4, 3]]);
  assertAlmostEquals(measure(await read(line)), 3, 1e-9);
  assertEquals(await faceCounts(line), { 4: 1 });
  const raised = await read(file([...SQUARE.map(([x, y]) => [x, y, 5]), [9, 9, 9]], [[3, 0, 1, 2, 3, 4]]));
  assertEquals([...raised.coordinates], [0, 0, 1, 0, 0, 1, 1, 1]);
  await refuses(file(SQUARE.map(([x, y]) => [x, y, x]), [[3, 0, 1, 2, 3, 4]]), "plane of constant z");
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
  await refuses(square.replace("2.2", "4"), "format 4.0 is not supported");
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
  const [lower, upper] = [[2, 0, 1, 2, 3], [2, 0, 1, 3, 4]];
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

Deno.test("gmsh: a wall inside the domain needs a named face on each side", async () => {
  const cracked = file([...SQUARE, [1, 1]], [[2, 0, 1, 2, 3], [2, 0, 1, 5, 4], [1, 8, 1, 3], [1, 8, 1, 5]]);
  assertEquals(await faceCounts(cracked), { 8: 2 });
  const uncracked = file(SQUARE, [[2, 0, 1, 2, 3], [2, 0, 1, 3, 4], [1, 8, 1, 2], [1, 8, 1, 3]]);
  await refuses(uncracked, `element 4 at (0.5, 0.5) belongs to the boundary "8" but is no outer face`);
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
