// @ts-nocheck: specs are built from plain values here.
// Errors that must come early and name the right thing.
import { assertAlmostEquals, assertEquals, assertRejects } from "@std/assert";
import { simulate } from "../mod.ts";
import { box, polynomial } from "./problems.ts";

const room = (shape, max) => ({
  mesh: box(shape, 2, { min: max.map(() => 0), max }),
  basis: polynomial(1),
  boundaries: { default: "rigid" },
  initial: (x) => ({ p: x.at(-1) }),
  time: { end: 0 },
});

Deno.test("a receiver outside by the round-off of single precision is on the wall", async () => {
  for (
    const [shape, max] of [["line", [2.7]], ["triangle", [4, 2.7]], ["tetrahedron", [4, 3, 2.7]], ["hexahedron", [
      4,
      3,
      2.7,
    ]]]
  ) {
    const at = (height) => [...max.slice(0, -1).map((x) => 0.31 * x), height];
    const { receivers } = await simulate({ ...room(shape, max), receivers: { ceiling: at(Math.fround(2.7)) } });
    assertAlmostEquals(receivers.ceiling.p[0], 2.7, 1e-6);
    for (const [height, distance] of [[2.70001, "0.00001"], [3.2, "0.5"], [40, "37.3"]]) {
      const spec = { ...room(shape, max), receivers: { high: at(height) } };
      await assertRejects(() => simulate(spec), Error, `at a distance of ${distance} from`);
    }
  }
});

Deno.test("the distance of a point beyond a corner is that to the corner", async () => {
  const { sample } = await simulate(room("quadrilateral", [1, 1]));
  await assertRejects(async () => await sample([4, 5]), Error, "at a distance of 5 from");
});

Deno.test("a receiver or a source that a wall will pass is reported before the first step", async () => {
  // The wall dips past them for a hundredth of the run.
  const dip = (t) => 0.05 * Math.exp(-(((t - 7.3) / 0.15) ** 2));
  let frames = 0;
  const spec = {
    mesh: box("line", 8),
    basis: polynomial(3),
    motion: { type: "follow-boundary", boundaries: { xmax: ([x], t) => [x - dip(t)] } },
    boundaries: { default: "rigid" },
    outputs: [{ every: 0.1, open: () => ({ write: () => void frames++ }) }],
    time: { end: 10, step: 0.01 },
  };
  await assertRejects(() => simulate({ ...spec, receivers: { near: [0.955] } }), Error, 'receiver "near"');
  await assertRejects(() => simulate({ ...spec, sources: [{ at: [0.955], signal: () => 0 }] }), Error, "t = 7.2");
  assertEquals(frames, 0);
});

Deno.test("a wall that is too fast is called by its own name", async () => {
  const spec = {
    ...room("triangle", [4, 4]),
    motion: { type: "affine", scaling: (t) => [1, 1 + t / 2] },
    time: { end: 0.1 },
  };
  await assertRejects(() => simulate(spec), Error, 'boundary "ymax" moves at 2');
});

Deno.test("a runtime without WebAssembly SIMD is told so", async () => {
  const { validate } = WebAssembly;
  WebAssembly.validate = () => false;
  try {
    await assertRejects(() => simulate({ ...room("line", [1]), engine: "simd" }), Error, "needs WebAssembly SIMD");
  } finally {
    WebAssembly.validate = validate;
  }
});
