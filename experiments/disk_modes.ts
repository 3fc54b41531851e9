/**
 * The modes of a unit disk with p = 0 on its rim, p = J_m(kr) cos mθ cos kt with J_m(k) = 0, while the mesh swirls.
 * The air does not feel the mesh, so each mode must keep its shape and its frequency k.
 *
 *     deno run experiments/disk_modes.ts
 *     deno run experiments/disk_modes.ts --degree 7 --motion static
 *     deno run --allow-read --allow-write experiments/disk_modes.ts --out out
 *
 * An --output records the first mode.
 */
import bytes from "../meshes/disk_tri3.msh" with { type: "bytes" };
import { draw, encodePng, type Fields, type MeshMotion, type Point, type Spec } from "../mod.ts";
import { defineExperiment, describe, main, out } from "./lib/mod.ts";

/** The `n`th zero `k` of `J_m`. */
interface Mode {
  readonly m: number;
  readonly n: number;
  readonly k: number;
}

const MODES: Mode[] = [
  { m: 0, n: 1, k: 2.404825557696 },
  { m: 1, n: 1, k: 3.831705970208 },
  { m: 2, n: 1, k: 5.135622301841 },
  { m: 0, n: 2, k: 5.520078110286 },
];
const WHOLE_PERIODS = 2;
const PROBE = [0.25, 0.05];

/** Bessel's integral by the midpoint rule, which reaches round-off for these arguments. */
function bessel(m: number, x: number): number {
  const angles = Array.from({ length: 16 }, (_, i) => Math.PI * (i + 0.5) / 16);
  return angles.reduce((sum, angle) => sum + Math.cos(m * angle - x * Math.sin(angle)), 0) / angles.length;
}

function pressure({ m, k }: Mode, [x, y]: Point, t: number): Fields {
  return { p: bessel(m, k * Math.hypot(x, y)) * Math.cos(m * Math.atan2(y, x)) * Math.cos(k * t) };
}

/** Turns the middle to and fro, and leaves the rim. */
const swirl: MeshMotion = {
  shapes: ([X, Y]) => [-Y, X].map((along) => 0.8 * along * (1 - X * X - Y * Y)),
  directions: (t) => [[Math.sin(2 * t), 0], [0, Math.sin(2 * t)]],
};

/** It ends an eighth into a period, where the pressure tells the phase and the mode can still be seen. */
export function diskMode(mode: Mode): Spec {
  return {
    mesh: { type: "gmsh", bytes },
    basis: { type: "polynomial", degree: 5 },
    motion: swirl,
    boundaries: { wall: "pressure-release" },
    exact: (x, t) => pressure(mode, x, t),
    time: { end: 2 * Math.PI * (WHOLE_PERIODS + 1 / 8) / mode.k },
  };
}

export const experiment = defineExperiment({
  title: "A disk's modes on a swirling mesh",
  flags: { out },
  without: ["equation", "shape", "cells", "boundary", "end"],
  async run({ configure, simulate, save }) {
    const modes = [];
    for (const mode of MODES) {
      const { m, n, k } = mode;
      const spec = configure(diskMode(mode));
      const name = `(${m}, ${n})`;
      const outputs = mode === MODES[0] ? spec.outputs : [];
      const { sample, error, snapshot } = await simulate({ ...spec, outputs }, `mode ${name}`);
      const phase = Math.acos(Math.min(1, sample(PROBE).p / pressure(mode, PROBE, 0).p));
      const frequency = (2 * Math.PI * WHOLE_PERIODS + phase) / spec.time.end;
      modes.push({ mode: name, frequency, theory: k, relativeError: frequency / k - 1, pressureError: error.p });
      const title = `Mode ${name} at t = {t}`;
      await save(`disk_mode_${m}_${n}.png`, () => encodePng(draw(snapshot, { mesh: true, title })));
    }
    return { ...describe(configure(diskMode(MODES[0]))), endTime: undefined, modes };
  },
});

if (import.meta.main) await main(experiment);
