import {
  assert,
  assertAlmostEquals,
  assertEquals,
  assertGreater,
  assertLess,
  assertRejects,
  assertThrows,
} from "@std/assert";
import { interpolateRdBu } from "d3-scale-chromatic";
import { decode } from "fast-png";
import { draw, encodeGif, encodePng, type Picture, type Point, type Shape, simulate, type Snapshot } from "../mod.ts";
import { ticks, typeset } from "../plugins/output/picture/axes.ts";

const field = ([x, y = 0, z = 0]: Point) => 0.5 * x * x - 0.4 * y + 0.3 * x * y + 0.4 * z;
const size = { width: 300, height: 250 };

/** A quadratic on quadratically bent cells, which degree 4 holds exactly. */
async function solution(shape: Shape, bend = 0.1, offset = 0): Promise<Snapshot> {
  const { snapshot } = await simulate({
    equation: "transport",
    mesh: { type: "box", shape, cells: 2 },
    basis: { type: "polynomial", degree: 4 },
    motion: { type: "custom", position: (X) => X.map((x, a) => x + bend * (1 - X[(a + 1) % X.length] ** 2)) },
    massInverse: "exact",
    boundaries: { default: "absorbing" },
    initial: (x) => ({ u: field(x) + offset }),
    engine: "reference",
    time: { end: 1e-9 },
  });
  return snapshot;
}

function color({ width, pixels }: Picture, i: number, j: number): number[] {
  return [...pixels.subarray(4 * (j * width + i), 4 * (j * width + i) + 3)];
}

/** The pixel at each point of a view from −½ to ½, found from the dark frame around the plot. */
function plotOf(picture: Picture): (x: number, y: number) => number[] {
  const dark = (i: number, j: number) => Math.max(...color(picture, i, j)) < 30;
  const i = picture.width >> 1;
  const j = picture.height >> 1;
  const [left, right, top, bottom] = [[-1, 0], [1, 0], [0, -1], [0, 1]].map(([di, dj]) => {
    let steps = 0;
    while (!dark(i + di * steps, j + dj * steps)) steps++;
    return di ? i + di * steps : j + dj * steps;
  });
  const along = (from: number, to: number, x: number) => Math.round(from + (to - from) * (x + 0.5));
  return (x, y) => color(picture, along(left, right, x), along(bottom, top, y));
}

function assertShows(picture: Picture, expected: (x: number, y: number) => number): void {
  const pixel = plotOf(picture);
  for (let k = 0; k < 200; k++) {
    const x = 0.45 * Math.sin(k);
    const y = 0.45 * Math.cos(1.7 * k);
    const wanted = interpolateRdBu((1 - expected(x, y)) / 2).match(/\d+/g).map(Number);
    pixel(x, y).forEach((value, c) => assertAlmostEquals(value, wanted[c], 3, `at ${x}, ${y}`));
  }
}

function middle(dimension: number) {
  const view = { min: Array(dimension).fill(-0.5), max: Array(dimension).fill(0.5) };
  return { ...size, view, range: [-1, 1] as const };
}

for (const shape of ["triangle", "quadrilateral"] as const) {
  Deno.test(`a picture has the field's colour at each place in a ${shape}`, async () => {
    assertShows(draw(await solution(shape), middle(2)), (x, y) => field([x, y]));
  });
}

for (const shape of ["tetrahedron", "hexahedron"] as const) {
  Deno.test(`a slice has the field's colour at each place in a ${shape}`, async () => {
    const snapshot = await solution(shape);
    assertShows(draw(snapshot, { ...middle(3), slice: { axis: "y", at: 0.3 } }), (x, z) => field([x, 0.3, z]));
    assertThrows(() => draw(snapshot, { slice: { axis: "x", at: 3 } }), Error, "x = 3 misses the domain");
  });
}

Deno.test("a slice along the faces of cells has no holes", async () => {
  const snapshot = await solution("hexahedron", 0);
  for (const at of [-1, 0]) {
    assertShows(draw(snapshot, { ...middle(3), slice: { axis: "z", at } }), (x, y) => field([x, y, at]));
  }
});

Deno.test("a difference between meshes is exact, however small", async () => {
  const minus = await solution("quadrilateral", -0.1, -5e-8);
  assertShows(draw(await solution("triangle"), { ...middle(2), range: [-1e-7, 1e-7], minus }), () => 0.5);
});

Deno.test("a solution with jumps differs nowhere from itself", async () => {
  const { snapshot } = await simulate({
    mesh: { type: "box", shape: "triangle", cells: 3, periodic: true },
    basis: { type: "polynomial", degree: 1 },
    initial: ([x, y]) => ({ p: Math.sin(9 * x + 5 * y) }),
    time: { end: 1e-3 },
  });
  assertShows(draw(snapshot, { ...middle(2), range: [-1e-9, 1e-9], minus: snapshot }), () => 0);
});

Deno.test("mesh lines follow the curved sides", async () => {
  const pixel = plotOf(draw(await solution("quadrilateral", 0.2), { ...middle(2), mesh: "only" }));
  const darkest = (x: number, y: number) =>
    Math.min(...[-0.01, -0.005, 0, 0.005, 0.01].map((dx) => pixel(x + dx, y)[0]));
  // The side X = 0 lies at x = 0.2 (1 − Y²), y = Y + 0.2.
  for (const Y of [-0.6, -0.5, -0.3]) {
    assertLess(darkest(0.2 * (1 - Y * Y), Y + 0.2), 200);
    assertGreater(darkest(0.2 * (1 + Y), Y + 0.2), 250);
  }
});

Deno.test("a 1D solution is a curve through its values", async () => {
  const pixel = plotOf(draw(await solution("line"), { ...middle(1), range: [-0.1, 0.15] }));
  for (const x of [-0.4, -0.1, 0.3]) {
    const y = (field([x]) + 0.1) / 0.25 - 0.5;
    assertLess(pixel(x, y)[0], 160);
    assertEquals(pixel(x, y + 0.05), [255, 255, 255]);
  }
});

Deno.test("ticks are round, and numbers are typeset", () => {
  assertEquals(ticks([-0.31, 0.7], 6).map((x) => typeset(x)), ["−0.2", "0", "0.2", "0.4", "0.6"]);
  assertEquals(ticks([-3e-12, 3e-12], 4).map((x) => typeset(x)), ["−2×10⁻¹²", "0", "2×10⁻¹²"]);
});

Deno.test("PNG keeps every pixel, and GIF has a frame for each picture", async () => {
  const picture = draw(await solution("triangle"), size);
  const { width, height, data } = decode(await encodePng(picture));
  assertEquals({ width, height, pixels: data }, picture);
  const gif = new TextDecoder("latin1").decode(await encodeGif([picture, picture, picture], { framesPerSecond: 20 }));
  assert(gif.startsWith("GIF89a\x2c\x01\xfa\x00") && gif.endsWith("\0;"));
  // The graphic control block of a frame that lasts 5 hundredths of a second.
  assertEquals(gif.split("!\xf9\x04\0\x05\0").length - 1, 3);
  await assertRejects(
    () => encodeGif([picture, { width: 1, height: 1, pixels: new Uint8Array(4) }]),
    Error,
    "one size",
  );
  await assertRejects(() => encodePng({ ...picture, width: 7 }), Error, "four bytes");
});

Deno.test("draw refuses bad options", async () => {
  const snapshot = await solution("triangle");
  const line = await solution("line");
  assertThrows(() => draw(snapshot, { field: "p" }), Error, 'Valid fields: "u"');
  assertThrows(() => draw(snapshot, { range: [1, 1] }), Error, "low below high");
  assertThrows(() => draw(snapshot, { width: 1e5 }), Error, "at most 4096");
  assertThrows(() => draw(snapshot, { view: { min: [0], max: [1] } }), Error, "2 coordinates");
  assertThrows(() => draw(snapshot, { colour: 1 } as never), Error, 'Unknown option "colour"');
  assertThrows(() => draw(snapshot, { minus: line }), Error, "1D solution from a 2D one");
  assertThrows(() => draw({} as never), Error, "result.snapshot");
});

Deno.test("the colour bar's label stays inside the picture beside long ticks", async () => {
  const snapshot = await solution("triangle");
  for (const top of [0.0031, 0.00031, 250000]) {
    // A wide view pushes the colour bar as far to the right as it goes.
    const view = { min: [-1, -0.5], max: [1, 0.5] };
    const picture = draw(snapshot, { ...size, view, range: [-top, top] });
    for (let j = 0; j < picture.height; j++) assertEquals(color(picture, picture.width - 1, j), [255, 255, 255]);
  }
});
