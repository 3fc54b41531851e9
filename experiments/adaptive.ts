/**
 * Narrow pulses on a mesh that adapts to them. Its error is compared with that of a mesh at rest which has the same
 * cells, the same cells × steps, or the same CPU time. The last two are read off a row of finer meshes at rest.
 *
 *     deno run experiments/adaptive.ts
 *     deno run experiments/adaptive.ts --dimension 2 --degree 4
 *     deno run --allow-read --allow-write experiments/adaptive.ts --out out
 */
import { cpuUsage } from "node:process";
import { draw, encodePng, type Point, type Shape, type Spec } from "../mod.ts";
import { chart, csv, defineExperiment, dimension, main, out, type Row, type Session } from "./lib/mod.ts";
import { ringPulse } from "./lib/ring_pulse.ts";

/** A pulse in the unit interval or square, with rigid walls. */
export interface Pulse {
  readonly name: string;
  readonly shape: Shape;
  /** The cells along each axis: first those of the mesh that adapts, and then those of finer meshes at rest. */
  readonly cells: readonly number[];
  /** How many times less error it must have than the same cells at rest. */
  readonly required: number;
  readonly data: Pick<Spec, "initial" | "exact" | "time">;
}

const bell = (s: number) => Math.exp(-s * s);

function ringFrom(x0: number, y0: number, end: number): Pulse["data"] {
  const width = 0.04;
  const final = ringPulse(width, end);
  return {
    initial: ([x, y]) => ({ p: bell(Math.hypot(x - x0, y - y0) / width) }),
    exact: ([x, y]) => ({ p: final(Math.hypot(x - x0, y - y0)) }),
    time: { end },
  };
}

export const PULSES: readonly Pulse[] = [{
  name: "line",
  shape: "line",
  cells: [32, 64, 128, 256, 512, 1024],
  required: 20,
  data: { exact: ([x], t) => ({ p: bell((x - 0.2 - t) / 0.01), u: bell((x - 0.2 - t) / 0.01) }), time: { end: 0.6 } },
}, {
  name: "corner",
  shape: "quadrilateral",
  cells: [16, 23, 32, 45, 64],
  required: 4,
  data: ringFrom(0, 0, 0.5),
}, {
  name: "middle",
  shape: "quadrilateral",
  cells: [16, 23, 32, 45, 64],
  required: 4,
  data: ringFrom(0.45, 0.53, 0.3),
}];

const axesOf = ({ shape }: Pulse) => shape === "line" ? 1 : 2;

export function specOf(pulse: Pulse, motion: "adaptive" | "static", cells = pulse.cells[0]): Spec {
  const corner = (x: number) => new Array(axesOf(pulse)).fill(x);
  return {
    mesh: { type: "box", shape: pulse.shape, cells, min: corner(0), max: corner(1) },
    basis: { type: "polynomial", degree: 3 },
    motion,
    flux: "upwind",
    boundaries: { default: "rigid" },
    threads: 1,
    ...pulse.data,
  };
}

const COSTS = { cellSteps: "cells × steps", cpuSeconds: "CPU seconds" };
type Run = Record<keyof typeof COSTS | "pressureError", number>;

async function measure(
  { configure, simulate }: Session<unknown>,
  pulse: Pulse,
  motion: "adaptive" | "static",
  cells: number,
) {
  const spec = configure(specOf(pulse, motion, cells));
  const label = `${pulse.name}, ${motion}, ${cells} cells`;
  const { error, steps, snapshot } = await simulate(spec, label);
  // The run that is timed is a second one, so that neither compiling nor the error's integral counts.
  const before = cpuUsage();
  await simulate({ ...spec, exact: undefined, initial: spec.initial ?? ((x: Point) => spec.exact!(x, 0)) }, label);
  const { user, system } = cpuUsage(before);
  const costs = { cellSteps: cells ** axesOf(pulse) * steps, cpuSeconds: (user + system) / 1e6 };
  return { snapshot, row: { pulse: pulse.name, motion, cells, steps, ...costs, pressureError: error.p } };
}

/** The error at rest for the cost of a run, on the log–log line through the two runs at rest that are nearest in cost. */
function errorAtCost(resting: readonly Run[], run: Run, cost: keyof typeof COSTS): number {
  const next = resting.findIndex((other, k) => k > 0 && other[cost] >= run[cost]);
  const [low, high] = next < 0 ? resting.slice(-2) : resting.slice(next - 1);
  const share = Math.log(run[cost] / low[cost]) / Math.log(high[cost] / low[cost]);
  return low.pressureError * (high.pressureError / low.pressureError) ** share;
}

function costChart({ name }: Pulse, adapted: Run, resting: readonly Run[], cost: keyof typeof COSTS) {
  const series = Object.entries({ static: resting, adaptive: [adapted] }).map(([name, runs]) => (
    { name, x: runs.map((run) => run[cost]), y: runs.map((run) => run.pressureError), style: "dots" as const }
  ));
  const axes = { x: { title: COSTS[cost], log: true }, y: { title: "L² error of p", log: true } };
  return chart({ title: `The pulse "${name}": error against ${COSTS[cost]}`, ...axes, series });
}

export const experiment = defineExperiment({
  title: "A mesh that adapts to a narrow pulse",
  flags: { dimension: dimension(1, 2), out },
  without: ["equation", "shape", "cells", "motion", "boundary", "end", "step", "output"],
  async run(session) {
    const { flags, save } = session;
    const runs: Row[] = [];
    const timesLessError = [];
    for (const pulse of PULSES.filter((pulse) => (flags.dimension ?? axesOf(pulse)) === axesOf(pulse))) {
      const { row: adapted, snapshot } = await measure(session, pulse, "adaptive", pulse.cells[0]);
      const look = { mesh: true, title: `The pulse "${pulse.name}" at t = {t}` };
      await save(`${pulse.name}.png`, () => encodePng(draw(snapshot, look)));
      const resting: Run[] = [];
      for (const cells of pulse.cells) resting.push((await measure(session, pulse, "static", cells)).row);
      await save(`${pulse.name}_cell_steps.svg`, () => costChart(pulse, adapted, resting, "cellSteps"));
      await save(`${pulse.name}_cpu_time.svg`, () => costChart(pulse, adapted, resting, "cpuSeconds"));
      const sameCells = resting[0].pressureError / adapted.pressureError;
      runs.push(adapted, ...resting);
      timesLessError.push({
        pulse: pulse.name,
        sameCells,
        required: pulse.required,
        check: sameCells >= pulse.required ? "pass" : "MISS",
        "same cells × steps": errorAtCost(resting, adapted, "cellSteps") / adapted.pressureError,
        "same CPU time": errorAtCost(resting, adapted, "cpuSeconds") / adapted.pressureError,
      });
    }
    await save("runs.csv", () => csv(runs));
    return { runs, timesLessError };
  },
});

if (import.meta.main) await main(experiment);
