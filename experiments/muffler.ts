/**
 * A muffler's transmission loss, from one pulse. The default is an expansion chamber, which is compared with the
 * transfer-matrix formula. Your own mesh has the boundaries "inlet" and "outlet" across straight pipes
 * that carry plane waves alone. It is 3D, or 2D for a body of revolution about the y axis.
 *
 *     deno run experiments/muffler.ts
 *     deno run --allow-read --allow-write experiments/muffler.ts --mesh mine.msh --frequency 800 --out out
 */
import bytes from "../meshes/muffler.msh" with { type: "bytes" };
import {
  type Complex,
  draw,
  encodePng,
  formatNumbers,
  gaussianPulse,
  type Signal,
  type Spec,
  transfer,
} from "../mod.ts";
import { absolute, add, multiply, subtract } from "./lib/complex.ts";
import { chart, csv, defineExperiment, describe, flag, main, out, progress } from "./lib/mod.ts";
import { meshFlags, type Surface, type Survey, survey } from "./lib/survey.ts";

const AIR = { soundSpeed: 343, density: 1.2 };
/** The default mesh's radii and length. */
const PIPE = 0.025;
const CHAMBER = 0.075;
const LENGTH = 0.3;
/** Rigid walls lose nothing, so what passes and what returns must add up to what came, within this share. */
const MOST_IMBALANCE = 0.02;

/** The chamber's loss in dB, by the transfer matrices of a plane wave and of the air's mass at each step in the area. */
function chamberLoss(frequency: number): number {
  const k = 2 * Math.PI * frequency / AIR.soundSpeed;
  const areas = (CHAMBER / PIPE) ** 2;
  // The pipe acts as if it were longer by Ingard's end correction (1953).
  const mass = k * 8 * PIPE / (3 * Math.PI) * (1 - 1.25 * PIPE / CHAMBER);
  const acrossStep = ([p, u]: Complex[]) => [add(p, multiply([0, mass], u)), u];
  const alongChamber = ([p, u]: Complex[]) => {
    const cosine: Complex = [Math.cos(k * LENGTH), 0];
    const sine = Math.sin(k * LENGTH);
    return [
      add(multiply(cosine, p), multiply([0, sine / areas], u)),
      add(multiply([0, sine * areas], p), multiply(cosine, u)),
    ];
  };
  // A unit wave leaves through the outlet. This follows its pressure and its flow back to the inlet.
  const [p, u] = acrossStep(alongChamber(acrossStep([[1, 0], [1, 0]])));
  return 20 * Math.log10(absolute(add(p, u)) / 2);
}

function portsOf({ surfaces }: Survey): Surface[] {
  return ["inlet", "outlet"].map((name) => {
    if (surfaces.has(name)) return surfaces.get(name)!;
    const names = [...surfaces.keys()].filter((other) => other !== "default").join(", ") || "none";
    throw new Error(`The mesh needs a physical group "${name}" across that pipe. Its boundaries are: ${names}`);
  });
}

function muffler(surveyed: Survey, pulse: Signal): Spec {
  const { mesh, min, max, surfaces } = surveyed;
  const [inlet, outlet] = portsOf(surveyed);
  const crossing = Math.hypot(...max.map((high, axis) => high - min[axis])) / AIR.soundSpeed;
  return {
    equation: { type: "acoustics", ...AIR },
    mesh,
    axisymmetric: mesh.dimension === 2,
    basis: { type: "polynomial", degree: 3 },
    boundaries: {
      // A thin wall inside the mesh, such as a pipe that reaches into the chamber, is a wall only if it is named here.
      ...Object.fromEntries(surfaces.keys().map((name) => [name, "rigid"] as const)),
      // Half of a pressure without a velocity travels each way, so the pulse itself comes in.
      inlet: { type: "prescribed", state: (_, t) => ({ p: 2 * pulse(t) }) },
      outlet: "absorbing",
    },
    receivers: { inlet: inlet.middle, outlet: outlet.middle },
    time: { end: 25 * crossing, stepper: "upwind-rk4" },
  };
}

export const experiment = defineExperiment({
  title: "A muffler's transmission loss",
  flags: {
    ...meshFlags,
    frequency: flag.positive("the highest frequency, in Hz"),
    out,
  },
  defaults: { frequency: 1200 },
  without: ["equation", "shape", "cells", "motion", "boundary"],
  async run({ flags, configure, simulate, save }) {
    const surveyed = await survey(flags, bytes);
    const width = 0.4 / flags.frequency!;
    const pulse = gaussianPulse({ width });
    const spec = configure(muffler(surveyed, pulse));
    const silence: Spec = { ...configure(muffler(surveyed, () => 0)), outputs: [], time: { ...spec.time, end: 0 } };
    const { resolvedFrequency } = await simulate(silence);
    if (flags.frequency! > resolvedFrequency) {
      throw new Error(
        `The mesh resolves ${
          formatNumbers(Math.floor(resolvedFrequency))
        } Hz, not ${flags.frequency}. Lower --frequency, ` +
          "refine it or raise --degree. If it is not in metres, give --scale",
      );
    }
    const { receivers, unknowns, steps, seconds } = await simulate(spec);

    const frequencies = Array.from({ length: 240 }, (_, k) => flags.frequency! * (k + 1) / 240);
    const [atInlet, atOutlet] = [receivers.inlet, receivers.outlet]
      .map(({ time, p }) => transfer(time, p, pulse, frequencies));
    const [inlet, outlet] = portsOf(surveyed);
    const passed = atOutlet.map((wave) => absolute(wave) ** 2 * outlet.area / inlet.area);
    const reflected = atInlet.map((total) => absolute(subtract(total, [1, 0])) ** 2);
    const loss = passed.map((share) => -10 * Math.log10(share));
    const imbalances = passed.map((share, k) => Math.abs(share + reflected[k] - 1));
    const doubtful = frequencies.filter((_, k) => imbalances[k] > MOST_IMBALANCE);
    if (doubtful.length > 0) {
      progress().onWarning(
        `The power does not balance at ${doubtful.length} frequencies, from ${formatNumbers(doubtful[0])} Hz on. If ` +
          `the muffler still rings at the end, raise --end from ${formatNumbers(spec.time.end)}. Otherwise raise ` +
          "--degree, or lower --frequency until the pipes carry plane waves alone",
      );
    }
    const theory = flags.mesh ? undefined : frequencies.map(chamberLoss);
    const rows = frequencies.map((frequency, k) => ({
      "frequency (Hz)": frequency,
      "loss (dB)": loss[k],
      ...theory && { "transfer matrices (dB)": theory[k] },
    }));

    const some = (values: number[]) => values.filter((_, k) => k % 5 === 4);
    await save("muffler.csv", () => csv(rows));
    await save("muffler.svg", () =>
      chart({
        title: "A muffler's transmission loss",
        x: { title: "Hz" },
        y: { title: "dB" },
        series: [
          { name: "computed", x: frequencies, y: loss },
          ...theory
            ? [{ name: "transfer matrices", x: some(frequencies), y: some(theory), style: "rings" as const }]
            : [],
        ],
      }));
    await save("muffler.png", async () => {
      const { snapshot } = await simulate({ ...spec, outputs: [], time: { ...spec.time, end: 7 * width } });
      return encodePng(draw(snapshot, { mesh: true, title: "The pulse enters: pressure (Pa)" }));
    });
    return {
      ...describe(spec),
      mesh: flags.mesh ?? "muffler.msh",
      unknowns,
      steps,
      seconds,
      losses: rows.filter((_, k) => k % 20 === 19),
      largestError: {
        ofPowerBalance: Math.max(...imbalances),
        ...theory && { "from transfer matrices (dB)": Math.max(...loss.map((own, k) => Math.abs(own - theory[k]))) },
      },
    };
  },
});

if (import.meta.main) await main(experiment);
