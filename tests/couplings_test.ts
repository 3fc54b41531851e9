// @ts-nocheck: specs are built from plain values here.
// The hook by which an extension acts on faces between two cells.
import { assertAlmostEquals, assertLess, assertRejects } from "@std/assert";
import { simulate, Vector } from "../mod.ts";
import { registerKey } from "../core/unstable.ts";
import { option } from "../core/mod.ts";
import { box, lumpyState, polynomial, twisting } from "./problems.ts";

registerKey({ name: "testExtensions", option: option.custom("extensions", "a list", Array.isArray), create: (x) => x });

const plainFlux = (name) => {
  const coupling = { name, across: ({ flux, outer }) => flux(outer) };
  return { name, couplingAt: () => coupling };
};

Deno.test("a coupling that gives the run's own flux changes nothing", async () => {
  for (const [shape, d] of [["line", 1], ["triangle", 2], ["quadrilateral", 2], ["tetrahedron", 3]]) {
    for (const motion of d === 2 ? ["static", twisting(d, 0.04)] : ["static"]) {
      const spec = {
        mesh: box(shape, d === 3 ? 1 : 3),
        basis: polynomial(2),
        motion,
        boundaries: { default: "rigid" },
        initial: lumpyState,
        time: { end: 0.02, step: 0.01 },
      };
      const plain = await simulate(spec);
      const coupled = await simulate({ ...spec, testExtensions: [plainFlux("same")] });
      const x = [0.21, -0.37, 0.13].slice(0, d);
      assertAlmostEquals(coupled.sample(x).p, plain.sample(x).p, 1e-13);
    }
  }
});

Deno.test("a coupling's data let a wave in on one side of a face", async () => {
  const wave = (x, t) => t > x[0] ? Math.sin(2 * (t - x[0])) ** 6 : 0;
  const data = { count: 1, at: (x, t) => [wave(x, t)] };
  const adding = (sign) => ({
    name: "wave",
    data,
    outer: ({ outer, data: [p] }) => outer.add(new Vector([p, p, 0]).scale(sign)),
  });
  const add = adding(1);
  const subtract = adding(-1);
  const isRight = ({ cell }, { mesh: { groups: [{ nodes }], coordinates } }) =>
    nodes.subarray(3 * cell, 3 * cell + 3).some((node) => coordinates[2 * node] > 1e-9);
  const couplingAt = (own, beyond, topology) =>
    isRight(own, topology) === isRight(beyond, topology) ? undefined : isRight(own, topology) ? add : subtract;
  const result = await simulate({
    mesh: box("triangle", [8, 1]),
    basis: polynomial(5),
    boundaries: { default: "rigid" },
    testExtensions: [{ name: "wave", suppliesEnergy: true, couplingAt }],
    exact: (x, t) => x[0] > 0 ? { p: wave(x, t), u: wave(x, t) } : {},
    time: { end: 0.9 },
  });
  assertLess(result.error.p, 1e-3);
});

Deno.test("two formulas for one face are refused with both names", async () => {
  const spec = { mesh: box("line", 2, { periodic: true }), basis: polynomial(1), time: { end: 0 } };
  const testExtensions = [plainFlux("one"), plainFlux("another")];
  await assertRejects(
    () => simulate({ ...spec, testExtensions }),
    Error,
    "one and another cannot both act on the face",
  );
});
