import { assertAlmostEquals, assertGreater, assertLess } from "@std/assert";
import { type Point, simulate, type Spec } from "../mod.ts";
import pipe from "../meshes/pipe_hex2.msh" with { type: "bytes" };
import ring from "../meshes/ring_tri3.msh" with { type: "bytes" };

/** A plane wave, which solves the equations wherever the boundary goes. */
function wave([x, y]: Point, t: number) {
  const p = Math.sin(2 * (0.6 * x + 0.8 * y - t));
  return { p, u: 0.6 * p, v: 0.8 * p };
}

function still(motion: Spec["motion"], bytes: Uint8Array, degree: number, end: number) {
  const exact = () => ({ p: 1, u: 2 });
  return simulate({
    mesh: { type: "gmsh", bytes },
    basis: { type: "polynomial", degree },
    motion,
    boundaries: { default: { type: "prescribed", state: exact } },
    exact,
    time: { end },
    threads: 1,
  });
}

Deno.test("follow-boundary: a wall that bends keeps the order N + ½", async () => {
  const cases = [
    ["triangle", { type: "polynomial", degree: 4 }],
    ["quadrilateral", { type: "bspline", degree: 3, spans: 2 }],
  ] as const;
  for (const [shape, basis] of cases) {
    const error = async (cells: number) =>
      (await simulate({
        mesh: { type: "box", shape, cells },
        basis,
        motion: {
          type: "follow-boundary",
          boundaries: { xmax: ([x, y], t) => [x + 0.2 * Math.sin(2 * t) * Math.cos(2 * y), y] },
        },
        boundaries: { default: { type: "prescribed", state: wave } },
        exact: wave,
        time: { end: 0.3 },
        threads: 1,
      })).error!.p;
    assertGreater(Math.log2(await error(3) / await error(6)), basis.degree + 0.5, shape);
  }
});

Deno.test("follow-boundary: a swinging body keeps a constant state and the ring's area", async () => {
  const body = ([x, y]: Point, t: number) => [x + 0.5 * Math.sin(Math.PI * t / 2), y];
  const result = await still({ type: "follow-boundary", boundaries: { body } }, ring, 3, 0.05);
  assertLess(result.error!.p, 1e-11);
  // From meshes/README.md.
  assertAlmostEquals(result.volume, 11.7809491618, 1e-8);
});

Deno.test("follow-boundary: a piston sweeps the pipe's cross-section", async () => {
  const top = ([x, y, z]: Point, t: number) => [x, y, z + t / 2];
  const result = await still({ type: "follow-boundary", boundaries: { top } }, pipe, 2, 0.004);
  assertLess(result.error!.p, 1e-11);
  assertAlmostEquals(result.volume, 3.1415229633 * 1.002, 1e-8);
});
