// @ts-nocheck: specs are built from plain values here.
// Conditions on faces between two cells.
import { assertEquals, assertGreater, assertLess, assertStringIncludes } from "@std/assert";
import { simulate } from "../mod.ts";
import { grid, SHAPES, withBoundaries } from "./follow_boundary_support.ts";
import { dimensionOf, polynomial } from "./problems.ts";
import { allowed } from "./support.ts";

const { sin, cos, PI } = Math;
const quiet = { onWarning: () => {} };
const halved = (shape) =>
  withBoundaries(grid(shape, [4, 1, 1].slice(0, dimensionOf(shape))), { screen: ([x]) => x === 0 });

for (const shape of SHAPES) {
  Deno.test(`a condition on inner faces holds on both their sides: ${shape}`, async () => {
    // Each half has a mode of its own, so that the fields jump at the screen.
    const modes = {
      "rigid": (x, t) => ({ p: cos(PI * x) * cos(PI * t), u: sin(PI * x) * sin(PI * t) }),
      "pressure-release": (x, t) => ({ p: sin(PI * x / 2) * cos(PI * t / 2), u: -cos(PI * x / 2) * sin(PI * t / 2) }),
    };
    for (const [screen, mode] of Object.entries(modes)) {
      const exact = ([x], t) => Object.fromEntries(Object.entries(mode(x, t)).map(([k, v]) => [k, x < 0 ? v : 3 * v]));
      const spec = { mesh: halved(shape), basis: polynomial(4), exact, time: { end: 0.4 } };
      const closed = await simulate({ ...spec, boundaries: { screen, default: "rigid" } });
      assertLess(closed.error.p, 2e-3);
      const open = await simulate({ ...spec, boundaries: { default: "rigid" } });
      assertGreater(open.error.p, 0.1, "the default closes no inner face");
      assertEquals([...closed.warnings, ...open.warnings], []);
    }
  });
}

Deno.test("an inner wall that moves is a piston to both sides", async () => {
  // Slow compression changes the pressure by −ρc² ΔV/V on either side.
  const shift = (t) => 1e-6 * sin(PI * t / 16) ** 4;
  const { sample } = await simulate({
    mesh: halved("triangle"),
    basis: polynomial(2),
    motion: { type: "follow-boundary", boundaries: { screen: ([x, y], t) => [x + shift(t), y] } },
    boundaries: { screen: "rigid", default: "rigid" },
    time: { end: 8 },
  });
  for (const side of [-1, 1]) assertLess(Math.abs(sample([side * (1 - 3 ** -0.5), 0.1]).p / 1e-6 - side), 0.01);
});

Deno.test("a desk that is cracked but for one face is a wall throughout", { ignore: !allowed("read") }, async () => {
  const path = new URL("./data/gmsh/room_desk_cracked.msh", import.meta.url).pathname;
  const spec = { mesh: { type: "gmsh", path }, basis: polynomial(1), time: { end: 0 } };
  assertEquals((await simulate({ ...spec, boundaries: { desk: "rigid", default: "rigid" } }, quiet)).warnings, []);
  const { warnings } = await simulate({ ...spec, boundaries: { default: "rigid" } }, quiet);
  assertEquals(warnings.length, 1);
  assertStringIncludes(warnings[0], 'give "desk" its own condition');
});
