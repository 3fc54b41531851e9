// @ts-nocheck: specs are built from plain values here.
// A uniform flow.
import { assertEquals, assertGreater, assertLess, assertRejects, assertStringIncludes } from "@std/assert";
import { simulate } from "../mod.ts";
import { checkpointAt, refracting, run, WATER } from "./media_support.ts";
import { assertFieldsClose, box, dimensionOf, lumpyState, polynomial } from "./problems.ts";

const { sin, cos, sqrt, PI } = Math;
const flowing = (flow) => ({ type: "acoustics", flow });

Deno.test("a flow through a mesh is the same as that mesh moving through still fluid", async () => {
  const cases = [["line", "upwind"], ["triangle", "penalty"], ["quadrilateral", "upwind"], ["tetrahedron", "penalty"]];
  for (const [shape, flux] of cases) {
    const flow = [0.3, -0.2, 0.1].slice(0, dimensionOf(shape));
    const spec = {
      mesh: box(shape, 2),
      basis: polynomial(2),
      flux,
      boundaries: { xmin: "pressure-release", xmax: "absorbing", default: "rigid" },
      initial: lumpyState,
      time: { end: 0.1, step: 0.01 },
    };
    const quietly = (more) => simulate({ ...spec, ...more }, { onWarning() {} });
    const position = (X, t) => X.map((x, a) => x - flow[a] * t);
    const inFlow = await quietly({ equation: flowing(flow) });
    const towed = await quietly({ motion: { type: "custom", position, velocity: () => flow.map((speed) => -speed) } });
    const x = [0.7, -0.9, 0.85].slice(0, flow.length);
    assertFieldsClose(inFlow.sample(x), towed.sample(position(x, 0.1)), 1e-12, shape);
  }
});

Deno.test("a wavy wall under a flow radiates at the shifted frequency", async () => {
  const U = 0.3;
  const k = 2 * PI;
  const omega = 10;
  const size = 1e-7;
  const shifted = omega - k * U;
  const l = sqrt(shifted ** 2 - k ** 2);
  function exact([x, y], t) {
    const wave = size * shifted / l * sin(k * x + l * y - omega * t);
    return { p: shifted * wave, u: k * wave, v: l * wave };
  }
  const errorOf = async (cells) =>
    (await run({
      equation: flowing([U, 0]),
      mesh: box("quadrilateral", cells, { min: [0, 0], max: [1, 1], periodic: [true, false] }),
      basis: polynomial(3),
      motion: {
        type: "custom",
        position: ([x, y], t) => [x, y + size * (1 - y) * cos(k * x - omega * t)],
        velocity: ([x, y], t) => [0, size * omega * (1 - y) * sin(k * x - omega * t)],
      },
      flux: "upwind",
      boundaries: { ymin: "rigid", ymax: { type: "prescribed", state: exact } },
      exact,
      time: { end: 1 },
    })).error.p / (size * shifted ** 2 / l);
  const coarse = await errorOf(4);
  const fine = await errorOf(8);
  assertLess(fine, 2e-4);
  assertGreater(Math.log2(coarse / fine), 3.5);
});

Deno.test("a flow may run along an interface, but not across it or at two speeds", async () => {
  const still = refracting("triangle", 8);
  const exact = ([x, y], t) => still.exact([x, y - 0.4 * t], t);
  const along = { equation: flowing([0, 0.4]), exact, boundaries: { default: { type: "prescribed", state: exact } } };
  assertLess((await run({ ...still, ...along })).error.p, 1.5 * (await run(still)).error.p);
  await assertRejects(() => run({ ...still, equation: flowing([0.1, 0]) }), Error, '"flow" crosses the interface');
  const sheared = { ...still, media: { right: { ...WATER, flow: [0, 0.1] } } };
  await assertRejects(() => run(sheared), Error, '"flow" must be the same in "media" that touch');
});

const duct = (flow, ends = "absorbing") => ({
  equation: flowing(flow),
  mesh: box("triangle", 2),
  basis: polynomial(2),
  boundaries: { xmin: ends, xmax: ends, default: "rigid" },
  initial: lumpyState,
  time: { end: 0.04, step: 0.01 },
});

Deno.test("walls know of the flow", async () => {
  await run(duct([0.5, 0]));
  const { warnings } = await simulate(duct([0.5, 0], "rigid"), { onWarning() {} });
  assertStringIncludes(warnings[0], 'The "flow" meets the wall on boundary "xm');
  await assertRejects(() => run(duct([1.5, 0], "pressure-release")), Error, "must stay below the speed of sound");
  await assertRejects(() => run(duct([0.5])), Error, '"flow" must be 2 finite');
});

Deno.test("a checkpoint knows its flow", async () => {
  const { whole, resume } = await checkpointAt(0.02, duct([0.5, 0]));
  assertEquals((await run({ ...duct([0.5, 0]), resume })).energy, whole.energy);
  for (const flow of [[0.4, 0], undefined]) await assertRejects(() => run({ ...duct(flow), resume }), Error, '"flow"');
});
