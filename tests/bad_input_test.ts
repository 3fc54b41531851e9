// @ts-nocheck: specs are built from plain values here.
import { assertAlmostEquals, assertRejects } from "@std/assert";
import { simulate } from "../mod.ts";
import { box, bspline, lumpyState, polynomial } from "./problems.ts";

const good = {
  mesh: box("triangle", 2),
  basis: polynomial(2),
  boundaries: { default: "rigid" },
  initial: lumpyState,
  time: { end: 0.5 },
};
const sliding = (V) => ({ position: ([x, y], t) => [x + V * t * (x + 1) / 2, y] });

const BAD = [
  [{ flx: "central" }, 'Unknown key "flx"', '"flux"'],
  [{ time: { end: 1, dt: 0.1 } }, 'Unknown key "dt"', '"step"'],
  [{ time: {} }, 'needs "end"'],
  [{ time: { end: 1, step: 0.1, cfl: 1 } }, "not both"],
  [{ time: { end: 1, step: 1e-12 } }, "steps", "limit"],
  [{ mesh: undefined }, 'needs "mesh"'],
  [{ flux: "roe" }, 'Unknown flux "roe"', '"upwind"'],
  [{ boundaries: { default: "pml" } }, 'Unknown boundary condition "pml"', '"open"'],
  [{ mesh: { type: "gmsh", path: "room.geo" } }, '"room.geo" is a Gmsh script', ".msh"],
  [{ flux: { tau: 1 } }, "must be a name", '"across"'],
  [{ flux: { type: "penalty", taus: 1 } }, 'Unknown option "taus"', '"tau"'],
  [{ flux: { type: "penalty", tau: -1 } }, '"tau"', "at least 0", "-1"],
  [{ flux: { across: ({ area }) => area * 2 } }, "use its methods"],
  [{ basis: polynomial(2.5) }, '"degree"', "whole number", "2.5"],
  [{ basis: polynomial(13) }, "triangle", "at most 12"],
  [{ basis: polynomial(2, { gaussPoints: 4 }) }, '"gaussPoints"', "triangle"],
  [
    { basis: polynomial(3, { gaussPoints: 3 }), mesh: box("line", 2), initial: undefined },
    '"gaussPoints"',
    "at least 4",
  ],
  [{ basis: bspline(2, 2) }, '"bspline" does not fit the shape "triangle"', '"quadrilateral"'],
  [{ mesh: box("triangle", [2, 2, 2]) }, '"cells"', "2 entries"],
  [{ mesh: box("triangle", 2, { min: [0, 1] }) }, '"min" must be below'],
  [{ mesh: box("tetrahedron", 1e4), engine: "simd" }, "too large", "4 GiB"],
  [{ mesh: box("hexahedron", 1), basis: bspline(3, 1e4) }, "too large", "limit"],
  [{ boundaries: { xmin: "rigid" } }, "No boundary condition", 'on boundary "ymin"'],
  [{ boundaries: { left: "rigid" } }, 'Unknown boundary "left"', '"xmin"'],
  [{ equation: "transport" }, '"rigid" needs the fields of acoustics'],
  [{ equation: { fields: ["a", "b"], matrices: [[[0, 1], [2, 0]], [[0, 0], [0, 0]]] } }, "symmetric"],
  [{ initial: () => ({ w: 1 }) }, 'unknown field "w"', '"p", "u", "v"'],
  [{ initial: () => 1 }, '"initial"', "an object"],
  [{ initial: ([x]) => ({ p: Math.sqrt(x) }) }, '"initial" at x = (', "NaN"],
  [{ exact: () => ({ p: Infinity }) }, '"exact"', "Infinity"],
  [{ boundaries: { default: { type: "pressure", pressure: () => NaN } } }, 'boundary "default"', "finite"],
  [{ motion: { position: ([x]) => [x] } }, "position must be 2 finite numbers"],
  [{ motion: { position: ([x, y], t) => [x + t / 9, y], velocity: () => [0.1, 0] } }, "contradicts", "0.111111"],
  [{ motion: sliding(0.1), mesh: box("triangle", 2, { periodic: true }) }, "breaks periodicity"],
  [{ motion: { type: "sinusoidal", amplitude: 0.9 } }, "Cell ", "is inverted at x = (", "t = 0."],
  [{ motion: sliding(1) }, "speed of sound"],
  [{ motion: sliding(-5) }, "speed of sound"],
  [{ time: { end: 2, step: 0.5 } }, "blew up", "0.5"],
  [{ time: { end: 500, cfl: 3 } }, "blew up"],
  [{ receivers: { ear: [0] } }, '"ear"', "2 finite numbers"],
  [{ receivers: { ear: [2, 0] } }, 'receiver "ear"', "outside"],
  [{ receivers: { ear: [0.9, 0] }, motion: sliding(-0.5) }, 'receiver "ear"', "outside the domain at t = 0."],
  [{ sources: [{ at: [0, 3], signal: () => 1 }] }, "source 0 at (0, 3)", "outside"],
  [{ sources: [{ at: [0, 0], signal: () => NaN, name: "horn" }] }, 'source "horn"', "finite"],
  [{ boundaries: { default: undefined } }, "No boundary condition"],
  [{ outputs: [undefined] }, "The output must be a name"],
  [{ initial: ([x]) => ({ p: 1e5 + Math.exp(-20 * x * x) }), time: { end: 1, step: 0.25 } }, "blew up"],
  [{ motion: { position: ([x, y], t) => [x + 1e-7 * Math.sin(9 * t), y], velocity: () => [0, 0] } }, "contradicts"],
  [{ motion: { position: (X) => X.missing[0] } }, "In the motion's position at"],
  [{ threads: 0 }, '"threads"', "at least 1"],
  [{ engine: "gpu" }, '"simd", "reference"'],
];

for (const [keys, first, ...others] of BAD) {
  Deno.test(`bad ${Object.keys(keys).join(" and ")}: ${[first, ...others].join(" … ")}`, async () => {
    for (const words of [first, ...others]) await assertRejects(() => simulate({ ...good, ...keys }), Error, words);
  });
}

Deno.test("an inversion is dated to when it begins", async () => {
  const motion = { type: "affine", scaling: (t) => [1 - 4 * t, 1] };
  const { message } = await assertRejects(
    () => simulate({ ...good, motion, boundaries: { default: "absorbing" } }),
    Error,
    "inverted",
  );
  assertAlmostEquals(Number(/t = ([\d.]+)/.exec(message)[1]), 0.25, 1e-5);
});

Deno.test("sample refuses a point outside the domain", async () => {
  await assertRejects(async () => (await simulate(good)).sample([1.001, 0]), Error, "(1.001, 0) is outside");
});
