/**
 * Does a pulse notice that the mesh moves? p = exp(−100 |x − (0.1, 0.1)|²) spreads from rest, once on a moving mesh and
 * once on a static one.
 *
 *     deno run experiments/gaussian_pulse.ts
 *     deno run --allow-write experiments/gaussian_pulse.ts --degree 6 --out out/pulse
 */
import {
  draw,
  encodeGif,
  encodePng,
  type Output,
  type Picture,
  type Result,
  type Snapshot,
  type Spec,
} from "../mod.ts";
import { defineExperiment, describe, main, out, rms, type Session } from "./lib/mod.ts";

export const spec: Spec = {
  equation: "acoustics",
  mesh: { type: "box", shape: "triangle", cells: 16 },
  basis: { type: "polynomial", degree: 4 },
  motion: "sinusoidal",
  flux: "penalty",
  massInverse: "weight-adjusted",
  boundaries: { default: "pressure-release" },
  initial: ([x, y]) => ({ p: Math.exp(-100 * ((x - 0.1) ** 2 + (y - 0.1) ** 2)) }),
  time: { end: 0.9 },
};

const range = [-0.15, 0.15] as const;
const meshOf = (snapshot: Snapshot) => encodePng(draw(snapshot, { mesh: "only", title: "Mesh at t = {t}" }));

/** The pressure on a regular grid, whose prime side keeps it from lining up with a mesh. */
function samples({ sample }: Result): number[] {
  const side = 23;
  const axis = Array.from({ length: side }, (_, i) => (2 * i + 1) / side - 1);
  return axis.flatMap((x) => axis.map((y) => sample([x, y]).p));
}

async function compareAt(end: number, { configure, simulate, save }: Session<unknown>) {
  const configured = configure(spec);
  const until: Spec = { ...configured, time: { ...configured.time, end } };
  const moving = await simulate(until, `moving mesh to t = ${end}`);
  const still = await simulate({ ...until, motion: "static" }, `static mesh to t = ${end}`);
  await save(
    `pulse-${end}-moving.png`,
    () => encodePng(draw(moving.snapshot, { range, title: "Moving mesh, t = {t}" })),
  );
  await save(
    `pulse-${end}-static.png`,
    () => encodePng(draw(still.snapshot, { range, title: "Static mesh, t = {t}" })),
  );
  await save(
    `pulse-${end}-difference.png`,
    () => encodePng(draw(moving.snapshot, { minus: still.snapshot, title: "Moving less static, t = {t}" })),
  );
  await save(`mesh-${end}.png`, () => meshOf(moving.snapshot));
  const reference = samples(still);
  return {
    time: end,
    rmsPressure: rms(reference),
    rmsDifference: rms(samples(moving), reference),
    energyChangeMoving: moving.energy.change,
    energyChangeStatic: still.energy.change,
  };
}

/** Films the pulse on the moving mesh, and saves the mesh of the first frame. */
async function animation({ configure, simulate, save }: Session<unknown>): Promise<Uint8Array> {
  const configured = configure(spec);
  const frames: Picture[] = [];
  const camera: Output = {
    every: configured.time.end / 30,
    open: () => ({
      async write(frame) {
        if (frame.index === 0) await save("mesh-0.png", () => meshOf(frame));
        frames.push(draw(frame, { range, mesh: true }));
      },
    }),
  };
  await simulate({ ...configured, outputs: [camera] }, "animation");
  return encodeGif(frames, { framesPerSecond: 10 });
}

export const experiment = defineExperiment({
  title: "A Gaussian pulse on a moving and on a static mesh",
  flags: { out },
  without: ["output"],
  async run(session) {
    await session.save("pulse.gif", () => animation(session));
    const comparison = [];
    const { end } = session.overrides;
    for (const time of end === undefined ? [0.5, spec.time.end] : [end]) {
      comparison.push(await compareAt(time, session));
    }
    return { ...describe(session.configure(spec)), comparison };
  },
});

if (import.meta.main) await main(experiment);
