// The "nurbs" mesh without the solver: its geometry, its names and what it refuses.
import { assert, assertAlmostEquals, assertEquals, assertMatch, assertRejects } from "@std/assert";
import type { NurbsOptions, NurbsPatch } from "../plugins/mesh/nurbs.ts";
import { measure } from "./gmsh_support.ts";
import { ANNULUS, build, DISK, extruded, LINEAR, QUADRATIC, rectangle } from "./nurbs_support.ts";
import { allowed } from "./support.ts";
import blocks from "./data/nurbs/blocks_21.txt" with { type: "text" };
import halves from "./data/nurbs/halves_07.txt" with { type: "text" };
import quarter from "./data/nurbs/quarter_06.txt" with { type: "text" };

const { PI, SQRT1_2, SQRT2 } = Math;
const SQUARE = rectangle(0, 0, 1, 1);
const inFile = (text: string) => ({ bytes: new TextEncoder().encode(text) });
const sizes = (lists?: ReadonlyMap<string, ArrayLike<unknown>>) =>
  Object.fromEntries([...lists!].map(([name, { length }]) => [name, length]));

function refuses(given: NurbsOptions | NurbsPatch[] | string, message: string) {
  const options = typeof given === "string" ? inFile(given) : Array.isArray(given) ? { patches: given } : given;
  return assertRejects(() => build(options), Error, message);
}

Deno.test("nurbs: the ring's cells have its exact map, however they are divided", async () => {
  for (const cells of [1, 2, 9]) {
    const { groups, coordinates, cellCount, boundaries } = await build({ patches: [ANNULUS], cells, scale: 3 });
    assertEquals([cellCount, sizes(boundaries)], [4 * cells ** 2, { inner: 4 * cells, outer: 4 * cells }]);
    assert(groups.length <= 8);
    for (const { count, nodes, nodeWeights } of groups) {
      const weights = nodeWeights!([0.3, 1]);
      for (let cell = 0; cell < count; cell++) {
        const x = [0, 1].map((a) =>
          weights.reduce((sum, w, k) => sum + w * coordinates[2 * nodes[cell * weights.length + k] + a], 0)
        );
        // A cell's outer side is on the circle of radius 3 + 3k / cells.
        const k = (Math.hypot(...x) / 3 - 1) * cells;
        assertAlmostEquals(k, Math.round(k), 1e-12);
      }
    }
  }
});

Deno.test("nurbs: patches are joined and turned the right way, in 2D and 3D", async () => {
  const disk = await build({ patches: DISK, cells: 2 });
  assertAlmostEquals(measure(disk), PI, 1e-7);
  assertEquals([sizes(disk.boundaries), disk.warnings], [{ wall: 8 }, []]);
  const pipe = await build({ patches: DISK.map(extruded), cells: 2 });
  assertAlmostEquals(measure(pipe), PI, 1e-7);
  assertEquals(sizes(pipe.boundaries), { wall: 16, wmin: 20, wmax: 20 });

  // This disk has a zero Jacobian at its four corners.
  const points = [[-1, -1], [0, -2], [1, -1], [-2, 0], [0, 0], [2, 0], [-1, 1], [0, 2], [1, 1]];
  const weights = [1, SQRT1_2, 1, SQRT1_2, 0.5, SQRT1_2, 1, SQRT1_2, 1];
  const onePatch = { knots: [QUADRATIC, QUADRATIC], points: points.map((x) => x.map((c) => c / SQRT2)), weights };
  assertAlmostEquals(measure(await build({ patches: [onePatch], cells: 4 })), PI, 1e-7);
});

Deno.test("nurbs: sides and regions go by the patches' names", async () => {
  const left = { ...SQUARE, sides: { umax: "screen", umin: "inlet" }, region: "air" };
  const { boundaries, regions } = await build({ patches: [left, { ...rectangle(2, 0, 1, 1), region: "foam" }] });
  assertEquals(sizes(boundaries), { inlet: 1, screen: 1, vmin: 2, vmax: 2, umin: 1 });
  assertEquals(regions, new Map([["air", [0]], ["foam", [1]]]));
});

Deno.test("nurbs: a patch is cut where its map changes, and not at knots that were only inserted", async () => {
  const strip = (knots: number[], xs: number[]) => ({
    knots: [knots, LINEAR],
    points: [0, 1].flatMap((y) => xs.map((x) => [x, y])),
  });
  const count = async (patch: NurbsPatch) => (await build({ patches: [patch] })).cellCount;
  // The control points of x = t are the means of neighbouring knots.
  const knots = [0, 0, 0, 0.3333333, 0.5, 0.5, 1, 1, 1];
  assertEquals(await count(strip(knots, [0, 1 / 6, 5 / 12, 0.5, 0.75, 1])), 1);
  assertEquals(await count(strip(knots, [0, 1 / 6, 5 / 12, 0.5, 0.8, 1])), 2);
  assertEquals(await count(strip(knots, [0, 0.2, 5 / 12, 0.5, 0.8, 1])), 3);
});

Deno.test("nurbs: two arcs with the same ends are told apart", async () => {
  const half = (sign: number) => ({
    knots: [[0, 0, 0, 0, 1, 1, 1, 1], LINEAR],
    points: [1, 2].flatMap((r) => [[r, 0], [r, 2 * r * sign], [-r, 2 * r * sign], [-r, 0]]),
    weights: [1, 1 / 3, 1 / 3, 1, 1, 1 / 3, 1 / 3, 1],
  });
  const ring = await build({ patches: [half(1), half(-1)] });
  assertEquals(sizes(ring.boundaries), { vmin: 4, vmax: 4 });
  assertAlmostEquals(measure(ring), 3 * PI, 1e-4);
});

Deno.test("nurbs: bad knots, points and weights are refused with the place", async () => {
  const second = (change: object) => [rectangle(-1, 0, 0, 1), { ...SQUARE, ...change }];
  await refuses(second({ knots: [LINEAR, [0, 0, 1, 0.5]] }), "patches[1].knots[1]: knots must not decrease");
  await refuses(second({ knots: [[0, 1, 2, 3], LINEAR] }), "patches[1].knots[0]: the first and the last knot");
  await refuses(second({ knots: [[1, 1, 1, 1], LINEAR] }), "leave no interval");
  await refuses(second({ knots: [[0, 0, 1, 1, 2, 2], LINEAR] }), "the knot 1 is there 2 times");
  await refuses(second({ knots: [[0, 0, NaN, 1], LINEAR] }), `"knots" in patches[1]`);
  await refuses(second({ knots: [QUADRATIC, LINEAR] }), "patches[1].points has 4 entries, but knots of degree 2 × 1");
  await refuses(second({ weights: [1, 1, 1] }), "patches[1].weights has 3 entries");
  await refuses(second({ weights: [1, 1, 0, 1] }), "patches[1].weights[2] must be a finite number above 0");
  await refuses(second({ points: SQUARE.points.with(3, [1, 1, 1]) }), "patches[1].points[3] must be 2 finite");
  await refuses(second({ weight: [1, 1, 1, 1] }), `Unknown key "weight" in patches[1]`);
  await refuses(second({ sides: { wmin: "floor" } }), `Unknown side "wmin" in patches[1].sides`);
  await refuses(second({ points: [[0, 0], [1, 0], [1, 1], [0, 1]] }), "patches[1] folds over");
  await refuses(second({ points: [[0, 0], [1, 0], [0, 1], [0, 1]] }), "side vmax of patches[1] is collapsed at (0, 1)");
  await refuses([SQUARE, extruded(SQUARE)], "patches[1] has 3 axes");
  await refuses({ patches: [SQUARE], cells: 1e6 }, "the limit is");
  await refuses({}, `needs one of "patches", "path" and "bytes"; got none`);
});

Deno.test("nurbs: patches that meet without matching are refused with the place", async () => {
  const right = rectangle(1, 0, 2, 1);
  const bowed = (x: number) => ({
    knots: [LINEAR, QUADRATIC],
    points: [[1, 0], [2, 0], [x, 0.5], [2, 0.5], [1, 1], [2, 1]],
  });
  const misfits = [
    [{ ...right, weights: [1, 1, 2, 1] }],
    [bowed(1.2)],
    [bowed(0.8)],
    [rectangle(1.0001, 0, 2, 1)],
    [rectangle(1, 0.7, 2, 1.7)],
    [rectangle(1, 0, 2, 0.5), rectangle(1, 0.5, 2, 1)],
  ];
  for (const others of misfits) {
    for (const patches of [[SQUARE, ...others], [SQUARE, ...others].map(extruded)]) {
      const { message } = await refuses(patches, "does not match");
      assertMatch(message, /side umax of patches\[0\]/);
      assertMatch(message, /at \(1(\.0001)?, /);
    }
  }
  await refuses([SQUARE, rectangle(0.7, 0, 2, 1)], "patches[1]");
  await refuses([SQUARE, SQUARE], "overlap at (0.5, 0.5)");
  await refuses([SQUARE, rectangle(0.2, 0.2, 0.3, 0.3)], "runs into patches[0]");
  assertEquals(sizes((await build({ patches: [SQUARE, bowed(1)] })).boundaries).umin, 1);
  const slot = [{ ...SQUARE, sides: { umax: "plate" } }, { ...rectangle(1.001, 0, 2, 1), sides: { umin: "plate" } }];
  assertEquals(sizes((await build({ patches: slot })).boundaries).plate, 2);
});

Deno.test("nurbs: GeoPDEs files of each version are read", async () => {
  const sides = { 1: 1, 2: 1, 3: 1, 4: 1 };
  const withZ = quarter.replace("\n2 1\n", "\n2 3 1\nPATCH 1\n").replace(/\n(?=1 \S+ 1 1)/, "\n0 0 0 0 0 0\n");
  const cases = [
    ...["2 1", "2 2", "2 2 1\nPATCH 1", "2 2 1 0 0"].map((header) => quarter.replace("\n2 1\n", `\n${header}\n`))
      .concat(withZ, "\ufeff" + quarter.replaceAll("\n", " \r\n\r\n")).map((text) =>
        [text, 2 * PI, sides, {}] as const
      ),
    ...["2 2 1 2", "2 2 2 1 2"].map((header) =>
      [halves.replace("2 2 1 2", header), 4 * PI, { 1: 2, "outer wall": 2 }, { 1: 1, 2: 1 }] as const
    ),
    // The first patch's cut runs on through the second.
    [blocks, 3, { 1: 2, 2: 2 }, { 1: 4 }] as const,
  ];
  for (const [text, expected, boundaries, regions] of cases) {
    const mesh = await build(inFile(text));
    assertAlmostEquals(measure(mesh), expected, 1e-5);
    assertEquals([sizes(mesh.boundaries), sizes(mesh.regions), mesh.warnings], [boundaries, regions, []]);
  }
  const unlisted = halves.replace("2 2 1 2", "2 2 0 2").replace("INTERFACE 1\n1 2\n2 2\n-1\n", "");
  assertMatch((await build(inFile(unlisted))).warnings!.join(), /side 2 of patch 1 and side 2 of patch 2 coincide/);
});

Deno.test("nurbs: a damaged GeoPDEs file is refused with its line", async () => {
  await refuses("# only a comment", "it is empty");
  await refuses("$MeshFormat\n4.1 0 8", `at line 1, expected the dimension`);
  await refuses(quarter.replace("0 0 1 1\n1", "0 0 1\n1"), "at line 7, expected 4 numbers for the v knots of patch 1");
  await refuses(quarter.replace("0 0 0 1 1 1", "0 0 2 1 1 1"), "at line 6, in patch 1, knots must not decrease");
  await refuses(quarter.replace("2.12", "2,12"), `at line 8, expected the x coordinates of patch 1 but found "2,12`);
  await refuses(quarter.replace(/1\n$/, "-1\n"), "at line 10, weight 6 of patch 1 must be above 0");
  await refuses(halves.replace("1 2\n2 2", "1 2\n3 2"), "at line 22, there is no patch 3");
  await refuses(halves.replace("1 3\n2 4", "1 3\n2 5"), "at line 31, there is no side 5");
  await refuses(halves.replace("1 2\n2 2", "1 2\n2 1"), "INTERFACE joins side 2 of patch 1 to side 1 of patch 2");
  await refuses(halves.replace("2 2 1 2", "2 2 1 1"), `at line 26, expected the title of a BOUNDARY`);
  const lines = blocks.split("\n");
  for (let end = 4; end < lines.indexOf("BOUNDARY 1"); end++) await refuses(lines.slice(0, end).join("\n"), "cut off");
});

Deno.test("nurbs: a path is read, and errors name the file", { ignore: !allowed("read") }, async () => {
  assertEquals((await build({ path: new URL("data/nurbs/blocks_21.txt", import.meta.url) })).cellCount, 4);
  await refuses({ path: "missing.txt" }, `Cannot read the GeoPDEs file "missing.txt"`);
});
