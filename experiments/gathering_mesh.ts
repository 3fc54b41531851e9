/**
 * A thin pulse, p = u = exp(−((x + ½ − t)/w)²), runs along a duct. A mesh that gathers its cells around the pulse and
 * travels with it has far less error than the same cells at rest.
 *
 *     deno run experiments/gathering_mesh.ts
 *     deno run experiments/gathering_mesh.ts --shape triangle --degree 5
 *     deno run --allow-read --allow-write experiments/gathering_mesh.ts --out out --output gif:path=out/duct.gif,every=0.05
 */
import { draw, encodePng, type Fields, type Point, type Spec } from "../mod.ts";
import { defineExperiment, describe, main, out } from "./lib/mod.ts";

const WIDTH = 0.04;
/** Cells are small within this distance of the pulse, and grow in proportion to the distance beyond. */
const FOCUS = 0.1;

const center = (t: number) => t - 0.5;

function exact([x]: Point, t: number): Fields {
  const p = Math.exp(-(((x - center(t)) / WIDTH) ** 2));
  return { p, u: p };
}

/** Spaces the cells evenly in asinh((x − center)/FOCUS), and keeps the duct's ends in place. */
function gathered([X, Y]: Point, t: number): Point {
  const [left, right] = [-1, 1].map((end) => Math.asinh((end - center(t)) / FOCUS));
  return [center(t) + FOCUS * Math.sinh(left + (right - left) * (X + 1) / 2), Y];
}

export const gatheringMesh: Spec = {
  mesh: { type: "box", shape: "quadrilateral", cells: [16, 2], min: [-1, -0.25], max: [1, 0.25] },
  basis: { type: "polynomial", degree: 4 },
  motion: { type: "custom", position: gathered },
  flux: "upwind",
  boundaries: { xmin: "absorbing", xmax: "absorbing", default: "rigid" },
  exact,
  time: { end: 1 },
};

export const experiment = defineExperiment({
  title: "A mesh that gathers around a travelling pulse",
  flags: { out },
  without: ["equation", "motion", "boundary"],
  async run({ configure, simulate, save }) {
    const spec = configure(gatheringMesh);
    const runs = [];
    const variants: Record<string, Spec> = { static: { ...spec, motion: "static", outputs: [] }, gathering: spec };
    for (const [mesh, variant] of Object.entries(variants)) {
      const { unknowns, steps, seconds, error, snapshot } = await simulate(variant, mesh);
      runs.push({ mesh, unknowns, steps, seconds, pressureError: error.p });
      const look = {
        mesh: true,
        range: [-1, 1],
        title: `The ${mesh} mesh at t = {t}`,
        width: 1100,
        height: 360,
      } as const;
      await save(`${mesh}_mesh.png`, () => encodePng(draw(snapshot, look)));
    }
    return { ...describe(spec), timesLessError: runs[0].pressureError / runs[1].pressureError, runs };
  },
});

if (import.meta.main) await main(experiment);
