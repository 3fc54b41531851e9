import { assert, assertLess, assertRejects } from "@std/assert";
import { type Point, simulate, type Spec } from "../mod.ts";

/** A duct from `start` to `start + 1`, whose left end sends `p = Z′(t − x)`. The result is the error over the peak. */
async function ductError(start: number, amplitude: number, motion: (stroke: (t: number) => number) => Spec["motion"]) {
  const rate = (t: number) => t > 0 ? 8 * amplitude * Math.sin(2 * t) ** 3 * Math.cos(2 * t) : 0;
  const result = await simulate({
    mesh: { type: "box", shape: "line", cells: 8, min: [start], max: [start + 1] },
    basis: { type: "polynomial", degree: 4 },
    motion: motion((t) => amplitude * Math.sin(2 * t) ** 4),
    boundaries: { xmin: "rigid", xmax: "absorbing" },
    exact: ([x], t) => ({ p: rate(t - (x - start)), u: rate(t - (x - start)) }),
    time: { end: 0.9 },
    threads: 1,
  });
  return result.error!.p / (2.6 * amplitude);
}

const followed = (stroke: (t: number) => number): Spec["motion"] => ({
  type: "follow-boundary",
  boundaries: { xmin: ([x], t) => [x + stroke(t)] },
});

Deno.test("small strokes radiate in proportion, on either side of the Mach number at which a wall rests", async () => {
  for (const amplitude of [1e-5, 1e-7, 1e-9, 1e-10]) assertLess(await ductError(1, amplitude, followed), 1e-3);
  // Positions near 1 are rounded to 2e-4 of this stroke.
  assertLess(await ductError(1, 1e-12, followed), 1e-2);
});

Deno.test("small strokes run far from the origin, where positions are rounded to 1e-9", async () => {
  const shifted = (stroke: (t: number) => number) => ({ position: ([x]: Point, t: number) => [x + stroke(t)] });
  for (const motion of [followed, shifted]) {
    assertLess(await ductError(5e6, 1e-6, motion), 1e-2);
    for (const amplitude of [1e-8, 1e-9, 1e-12]) assert(Number.isFinite(await ductError(5e6, amplitude, motion)));
  }
});

Deno.test("a displacement loses no digits, however far the mesh is from the origin", async () => {
  const displaced = (stroke: (t: number) => number): Spec["motion"] => ({
    type: "follow-boundary",
    boundaries: { xmin: { displacement: (_, t) => [stroke(t)] } },
  });
  assertLess(await ductError(5e6, 1e-12, displaced), 1e-3);
});

Deno.test("a wrong velocity is caught at small amplitudes, and a right one passes however fast it is", async () => {
  const run = (motion: Spec["motion"], start = 0) =>
    simulate({
      mesh: { type: "box", shape: "line", cells: 1, min: [start], max: [start + 1] },
      basis: { type: "polynomial", degree: 1 },
      motion,
      boundaries: { default: "rigid" },
      time: { end: 1 },
      threads: 1,
    });
  const shaking = (amplitude: number, omega: number, factor: number): Spec["motion"] => ({
    position: ([x], t) => [x + amplitude * Math.sin(omega * t)],
    velocity: (_, t) => [factor * amplitude * omega * Math.cos(omega * t)],
  });
  await assertRejects(() => run(shaking(1e-9, 9, 1.1)), Error, "contradicts");
  await assertRejects(() => run(shaking(1e-3, 9, 2), 5e6), Error, "contradicts");
  await run(shaking(1e-7, 1e5, 1), 5e6);

  const forgetful: Spec["motion"] = {
    bind: ({ coordinates, differentiate }) => (t, position, velocity) => {
      position.set(coordinates.map((x) => x + 2e-7 * t));
      differentiate((time, values) => values.fill(1e-7 * time), t, velocity);
    },
  };
  await assertRejects(() => run(forgetful), Error, "contradicts");
});
