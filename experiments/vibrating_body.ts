/**
 * A rigid body shakes along x in open air, in SI units, and microphones listen. The body really moves, and the mesh
 * follows it. Linear acoustics would leave it in place and give its surface the velocity u · n = ẋ · n. The two
 * signals differ by terms of the order swing / size, so the relative difference must halve with the swing.
 *
 *     deno run experiments/vibrating_body.ts
 *     deno run --allow-read --allow-write experiments/vibrating_body.ts --out out
 *     deno run --allow-read experiments/vibrating_body.ts --mesh my.msh --body hull --microphone 1.5,0
 *
 * Every other boundary absorbs. The tone, the swing and the microphones suit the body's size unless they are given.
 * --out and --output record the run with the largest swing.
 */
import bytes from "../meshes/ring_tri3.msh" with { type: "bytes" };
import {
  draw,
  encodePng,
  type Mesh,
  type Point,
  referenceCells,
  resolvePlugin,
  type Result,
  type Spec,
} from "../mod.ts";
import { chart, defineExperiment, describe, flag, main, out } from "./lib/mod.ts";

const SOUND_SPEED = 343;
const DENSITY = 1.2;
const CYCLES = 2;

/** What is shaken, how, and where it is heard. */
interface Setting {
  readonly mesh: Mesh;
  readonly body: string;
  readonly frequency: number;
  /** How far the sound travels to the farthest microphone. */
  readonly travel: number;
  /** How far from the body the mesh follows it. */
  readonly reach: number;
  readonly microphones: readonly Point[];
}

const distance = (a: Point, b: Point) => Math.hypot(...a.map((x, axis) => x - b[axis]));
const mean = (points: Point[]) =>
  points[0].map((_, axis) => points.reduce((sum, x) => sum + x[axis], 0) / points.length);

/** The body's centre and radius, and the middles of two cells near it: one ahead, and one to the side. */
function inspect(mesh: Mesh, body: string): { center: Point; radius: number; places: Point[] } {
  const { coordinates, groups, boundaries } = mesh.build();
  const d = mesh.dimension;
  const faces = boundaries.get(body);
  if (!faces?.length) {
    const names = [...boundaries.keys()].join(", ");
    const remedy = names ? `Give --body one of: ${names}` : "Put the body's surface in a physical group";
    throw new Error(`The mesh has no boundary "${body}". ${remedy}`);
  }
  const point = (node: number) => [...coordinates.subarray(d * node, d * node + d)];
  const surface = faces.flat().map(point);
  const center = mean(surface);
  const radius = surface.reduce((most, x) => Math.max(most, distance(x, center)), 0);
  const middles = groups.flatMap(({ shape, count, nodes }) =>
    Array.from(
      { length: count },
      (_, cell) => mean(referenceCells[shape].corners.map((_, k) => point(nodes[cell * nodes.length / count + k]))),
    )
  );
  const places = [[2.5, 0, 0], [1.5, 2, 0]].map((offset) => center.map((x, axis) => x + radius * offset[axis]))
    .map((wanted) => middles.reduce((best, x) => distance(x, wanted) < distance(best, wanted) ? x : best));
  return { center, radius, places };
}

/** The displacement per unit of swing, a few cycles under a sin⁴ window, and its rate. */
function shake(frequency: number, t: number): { shift: number; rate: number } {
  const omega = 2 * Math.PI * frequency;
  const angle = Math.max(0, Math.min(Math.PI, omega * t / (2 * CYCLES)));
  const window = Math.sin(angle) ** 4;
  const slope = 2 / CYCLES * Math.sin(angle) ** 3 * Math.cos(angle);
  const sin = Math.sin(omega * t);
  const cos = Math.cos(omega * t);
  return { shift: window * sin, rate: omega * (window * cos + slope * sin) };
}

export function vibratingBody({ mesh, body, frequency, travel, reach, microphones }: Setting, swing: number): Spec {
  const moved = ([X, ...rest]: Point, t: number) => [X + swing * shake(frequency, t).shift, ...rest];
  return {
    equation: { type: "acoustics", soundSpeed: SOUND_SPEED, density: DENSITY },
    mesh,
    basis: { type: "polynomial", degree: 4 },
    motion: { type: "follow-boundary", reach, boundaries: { [body]: moved } },
    flux: "upwind",
    boundaries: { [body]: "rigid", default: "absorbing" },
    receivers: Object.fromEntries(microphones.map((at, k) => [`microphone ${k + 1}`, at])),
    time: { end: CYCLES / frequency + travel / SOUND_SPEED },
  };
}

/** The same problem with the body at rest and its velocity, for a unit swing, given on its surface. */
function linearized(spec: Spec, { body, frequency }: Setting): Spec {
  const velocity = (_: Point, t: number, normal: Point) => shake(frequency, t).rate * normal[0];
  const boundaries = { ...spec.boundaries, [body]: { type: "velocity", velocity } as const };
  return { ...spec, motion: "static", boundaries, outputs: [] };
}

function recordings(folder?: string): NonNullable<Spec["outputs"]> {
  const path = `${folder}/vibrating_body`;
  return folder ? [{ type: "csv", path: `${path}.csv` }, { type: "wav", path: `${path}.wav` }] : [];
}

export const experiment = defineExperiment({
  title: "A body that shakes along x in open air; every other boundary absorbs",
  flags: {
    mesh: flag.text("FILE", "a Gmsh file in metres, in place of the ring (needs --allow-read)"),
    body: flag.text("NAME", 'the boundary that moves; "body" by default, or the only one'),
    frequency: flag.positive("the tone, in Hz; by default its wavelength is three of the body's radii"),
    swing: flag.positive("the largest swing, in metres; by default a tenth of the radius"),
    once: flag.switch("run that swing alone, without the check against smaller ones"),
    microphone: {
      value: "X,Y[,Z]",
      help: "a place to listen",
      allowed: "numbers with commas between",
      repeats: true as const,
      parse: (text: string) => {
        const point = text.split(",").map(flag.number("").parse);
        return point.includes(undefined) ? undefined : point as Point;
      },
    },
    out,
  },
  without: ["equation", "shape", "cells", "motion"],
  async run({ flags, configure, simulate, save }) {
    const mesh = await resolvePlugin("mesh", { type: "gmsh", ...flags.mesh ? { path: flags.mesh } : { bytes } }, {});
    const names = [...mesh.build().boundaries.keys()];
    const body = flags.body ?? (names.length === 1 ? names[0] : "body");
    const { center, radius, places } = inspect(mesh, body);
    const { frequency = SOUND_SPEED / (3 * radius), microphone: microphones = places } = flags;
    if (microphones.some((at) => at.length !== mesh.dimension)) {
      throw new Error(`--microphone takes ${mesh.dimension} coordinates on this mesh`);
    }
    const largest = flags.swing ?? Math.min(radius, SOUND_SPEED / (3 * frequency)) / 10;
    const travel = Math.max(...microphones.map((at) => Math.abs(distance(at, center) - radius)));
    const reach = 10 * largest;
    const setting = { mesh, body, frequency, travel, reach, microphones };
    const spec = configure(vibratingBody(setting, largest));
    const outputs = [...spec.outputs ?? [], ...recordings(flags.out)];
    const still = await simulate(linearized(spec, setting), "at rest");
    const moving = await simulate({ ...spec, outputs }, "the whole swing");
    await save("vibrating_body.png", async () => {
      const midway = await simulate({ ...spec, outputs: [], time: { ...spec.time, end: 0.65 * CYCLES / frequency } });
      return encodePng(draw(midway.snapshot, { mesh: true, title: "Pressure (Pa) at {t} s" }));
    });
    await save("vibrating_body.svg", () => signals(moving, still, largest));
    const differences = [relativeDifference(moving, still, largest)];
    for (const part of flags.once ? [] : [2, 4]) {
      const smaller = { ...configure(vibratingBody(setting, largest / part)), outputs: [] };
      differences.push(relativeDifference(await simulate(smaller, `1/${part} of the swing`), still, largest / part));
    }
    const swings = differences.map((difference, k) => ({
      "swing (m)": largest / 2 ** k,
      difference,
      order: k ? Math.log2(differences[k - 1] / difference) : undefined,
      theory: k ? 1 : undefined,
    }));
    const listeners = Object.entries(spec.receivers!).map(([name, at]) => ({
      name,
      at: (at as Point).map((x) => x.toPrecision(4)).join(", "),
      "peak (Pa)": moving.receivers[name].p.reduce((most, p) => Math.max(most, Math.abs(p)), 0),
    }));
    return {
      ...describe(spec),
      mesh: flags.mesh ?? "ring_tri3.msh",
      "frequency (Hz)": frequency,
      "resolved up to (Hz)": moving.resolvedFrequency,
      resolved: frequency <= moving.resolvedFrequency ? "yes" : "NO: raise --degree or refine the mesh",
      difference:
        "rms of (moving body − its velocity on a body at rest), over the signal; it levels off at the mesh's error",
      microphones: listeners,
      swings,
    };
  },
});

/** The root mean square difference over all microphones, as a share of the signal. The runs' steps may differ. */
function relativeDifference(moving: Result, still: Result, swing: number): number {
  let miss = 0;
  let size = 0;
  for (const [name, { time, p }] of Object.entries(still.receivers)) {
    const heard = moving.receivers[name];
    let k = 1;
    time.forEach((t, step) => {
      while (heard.time[k] < t) k++;
      const share = (heard.time[k] - t) / (heard.time[k] - heard.time[k - 1]);
      miss += ((share * heard.p[k - 1] + (1 - share) * heard.p[k]) / swing - p[step]) ** 2;
      size += p[step] ** 2;
    });
  }
  return Math.sqrt(miss / size);
}

function signals(moving: Result, still: Result, swing: number): Promise<string> {
  const curves = ({ receivers }: Result, scale: number, style: "line" | "dashed") =>
    Object.entries(receivers).map(([name, { time, p }]) => (
      { name, x: time.map((t) => 1000 * t), y: p.map((value) => scale * value), style }
    ));
  return chart({
    title: `A body that swings by ${Number(swing.toPrecision(3))} m`,
    subtitle: "dashed: the same velocity on a body at rest",
    x: { title: "time (ms)" },
    y: { title: "pressure (Pa)" },
    series: [...curves(moving, 1, "line"), ...curves(still, swing, "dashed")],
  });
}

if (import.meta.main) await main(experiment);
