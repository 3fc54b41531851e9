/**
 * A loudspeaker in a baffle radiates into open air, in SI units. The problem is the same all round its axis.
 *
 * In the first run a short push sets the cone ringing on its suspension, which gives the resonance, the frequency
 * response and the polar plot. In the second the cone plays a high tone while a low one swings it far, so the high one
 * gets Doppler sidebands. All are compared with the theory of a flat piston, which the mesh that comes with it is.
 *
 *     deno run experiments/loudspeaker.ts
 *     deno run --allow-write experiments/loudspeaker.ts --out out
 *     deno run --allow-read experiments/loudspeaker.ts --mesh my.msh --surround 0.015 --mass 0.01
 *
 * A mesh of your own is half a section in metres, as `meshes/loudspeaker.geo` shows: x is the radius, and the cone
 * faces along y. Every boundary but the open one is rigid. What is not given is scaled to the cone's radius.
 */
import bytes from "../meshes/loudspeaker.msh" with { type: "bytes" };
import {
  type Complex,
  gaussianPulse,
  type Mesh,
  type MovingBoundary,
  polarChart,
  type PolarSeries,
  resolvePlugin,
  type Spec,
  spectrum,
} from "../mod.ts";
import { absolute, add, divide } from "./lib/complex.ts";
import { chart, csv, defineExperiment, flag, main, out, progress, type Session } from "./lib/mod.ts";
import { Piston } from "./lib/piston.ts";

const AIR = { soundSpeed: 343, density: 1.2 };
/** The pressure at 0 dB. */
const THRESHOLD = 20e-6;
/** The response has this many frequencies in an octave. */
const PER_OCTAVE = 8;
/** The directions of the polar plot, in degrees from the axis. */
const ANGLE_STEP = 2;
const ANGLES = Array.from({ length: 180 / ANGLE_STEP }, (_, k) => (k + 0.5) * ANGLE_STEP);
/** The high tone lasts for this many periods of the low one, which keeps its sidebands apart. */
const BURST = 6;

const flags = {
  mesh: flag.text("FILE", "a Gmsh file in metres, in place of the flat piston (needs --allow-read)"),
  cone: flag.text("NAME", "the boundary that moves, with its surround"),
  far: flag.text("NAME", "the boundary to the open air"),
  surround: flag.positive("the surround's width, in m; a fifth of the radius by default"),
  mass: flag.positive("the moving mass without the air, in kg; 0.015 by default, at a radius of 0.1 m"),
  stiffness: flag.positive("the suspension's stiffness, in N/m; 6000 at that radius"),
  damping: flag.positive("its damping, in N·s/m; 12 at that radius"),
  highest: flag.positive("the top of the response, in Hz; 3200 at that radius"),
  listen: flag.positive("how long to listen after the push, in s; by default until the cone is still"),
  low: flag.positive("the low tone, in Hz; 150 at that radius"),
  high: flag.positive("the high tone, in Hz; 2000 at that radius"),
  stroke: flag.positive("how far the low tone moves the cone each way, in m; a quarter of the surround by default"),
  only: flag.choice("make just one of the two runs", ["response", "doppler"]),
  out,
};
/** The flags that only one of the runs reads. */
const FLAGS_OF = {
  response: ["mass", "stiffness", "damping", "highest", "listen"],
  doppler: ["low", "high", "stroke"],
} as const;
type Run = Session<typeof flags>;

const decibels = (ratio: number) => 20 * Math.log10(ratio);
const radians = (degrees: number) => degrees * Math.PI / 180;
const range = (count: number) => Array.from({ length: count }, (_, k) => k);

/** What the runs need to know of a mesh. */
interface Speaker {
  readonly mesh: Mesh;
  readonly cone: string;
  readonly far: string;
  /** The other named boundaries, but for the axis. They hold the surround. */
  readonly walls: readonly string[];
  /** The flat piston of the same radius and surround. */
  readonly piston: Piston;
  /** Whether it is that piston, so that the theory must hold. */
  readonly isFlat: boolean;
  /** Its radius over that of the loudspeaker for which the defaults are chosen. */
  readonly size: number;
  /** The time that sound takes to cross the mesh. */
  readonly crossing: number;
}

async function readSpeaker({ mesh: path, cone = "", far = "", surround }: Run["flags"]): Promise<Speaker> {
  const mesh = await resolvePlugin("mesh", { type: "gmsh", ...path ? { path } : { bytes } }, {});
  if (mesh.dimension !== 2) throw new Error(`--mesh takes half a section, in 2D; ${path} is ${mesh.dimension}D`);
  const { coordinates, boundaries } = mesh.build();
  const names = [...boundaries.keys()];
  for (const [option, name] of Object.entries({ cone, far })) {
    if (boundaries.get(name)?.length) continue;
    const others = names.length ? `, or give --${option} one of: ${names.join(", ")}` : "";
    throw new Error(`The mesh has no boundary "${name}". Add Physical Curve("${name}") in Gmsh${others}`);
  }
  if (cone === far) throw new Error(`--cone and --far must be different boundaries; both are "${cone}"`);

  const pointAt = (node: number) => ({ r: coordinates[2 * node], y: coordinates[2 * node + 1] });
  const facesOf = (name: string) => boundaries.get(name)!.map((corners) => corners.map(pointAt));
  const onCone = facesOf(cone).flat();
  const onFar = facesOf(far).flat();
  const rim = onCone.reduce((outermost, point) => point.r > outermost.r ? point : outermost);
  if (rim.r > 2) throw new Error(`The cone's radius is ${rim.r} m. For millimetres, set Mesh.ScalingFactor = 0.001`);
  const tiny = 1e-6 * rim.r;
  if (coordinates.some((value, k) => k % 2 === 0 && value < -tiny)) {
    throw new Error("The mesh must be half a section, in which x is the radius. It has nodes at x < 0");
  }
  if (!onFar.some(({ r, y }) => r < tiny && y > rim.y)) {
    throw new Error(`The loudspeaker must face along the y axis, so "${far}" must meet x = 0 above "${cone}"`);
  }
  const touchesAxis = (name: string) => facesOf(name).some((face) => face.every(({ r }) => r < tiny));
  const walls = names.filter((name) => name !== cone && name !== far && !touchesAxis(name));
  const isFlat = [cone, ...walls].flatMap(facesOf).flat().every(({ y }) => Math.abs(y - rim.y) < tiny) &&
    onCone.some(({ r }) => r < tiny) && coordinates.every((value, k) => k % 2 === 0 || value > rim.y - tiny);
  const crossing = 2 * Math.max(...onFar.map(({ r, y }) => Math.hypot(r, y - rim.y))) / AIR.soundSpeed;
  const piston = new Piston(rim.r, surround ?? rim.r / 5, AIR);
  return { mesh, cone, far, walls, piston, isFlat, size: rim.r / 0.1, crossing };
}

/** The loudspeaker in open air, with a cone that moves in some way, but by no more than `stroke`. */
function inOpenAir(speaker: Speaker, moves: MovingBoundary, stroke: number): Omit<Spec, "time"> {
  const { mesh, cone, far, walls, piston: { surround } } = speaker;
  const frame = walls.length ? walls : undefined;
  // A wall with air on both its sides is closed only if it is named.
  const rigid = Object.fromEntries([cone, ...walls].map((name) => [name, "rigid" as const]));
  return {
    equation: { type: "acoustics", ...AIR },
    mesh,
    axisymmetric: true,
    basis: { type: "polynomial", degree: 3 },
    motion: { type: "follow-boundary", reach: 10 * stroke, boundaries: { [cone]: { ...moves, surround, frame } } },
    boundaries: { ...rigid, [far]: "open", default: "rigid" },
  };
}

/** A row of a check. Another shape than the flat piston's may differ from the theory, so it gets no verdict. */
function compared(computed: number, theory: number, allowed: number, mustHold: boolean) {
  const verdict = Math.abs(computed - theory) <= allowed ? "pass" : "MISS";
  return { computed, theory, difference: computed - theory, ...mustHold && { allowed, check: verdict } };
}

/** The place at which two lists differ most. */
function worstOf(computed: readonly number[], theory: readonly number[]): number {
  const differences = computed.map((value, k) => Math.abs(value - theory[k]));
  return differences.indexOf(Math.max(...differences));
}

/** What the loudspeaker does at one frequency. */
interface Harmonic {
  readonly frequency: number;
  /** The driving force over the cone's velocity, and the same from the lumped model with the piston's air load. */
  readonly impedance: Complex;
  readonly lumped: Complex;
  /** The part of the impedance that is the air's. */
  readonly airLoad: Complex;
  /** The size of the far pressure times the distance, per unit of velocity: on the axis, and at each of the angles. */
  readonly onAxis: number;
  readonly byAngle: readonly number[];
}

/** Pushes the cone once, and listens until it is still. */
async function push(speaker: Speaker, { flags, configure, simulate }: Run) {
  const { piston, size } = speaker;
  const { mass = 0.015 * size ** 3, stiffness = 6000 * size, damping = 12 * size ** 2, highest = 3200 / size } = flags;
  const inVacuum = Math.sqrt(stiffness / mass) / (2 * Math.PI);
  if (highest < 2 * inVacuum) {
    throw new Error(`--highest must be at least twice the resonance, ${inVacuum.toPrecision(3)} Hz; got ${highest}`);
  }
  // The response starts two octaves below the resonance.
  const count = Math.ceil(PER_OCTAVE * Math.log2(4 * highest / inVacuum));
  const frequencies = range(count + 1).map((k) => highest * 2 ** ((k - count) / PER_OCTAVE));
  const directions = [0, ...ANGLES].map((angle) => [Math.sin(radians(angle)), Math.cos(radians(angle))]);

  // This push has 3% of its strength left at the highest frequency, and is so gentle that the response is linear.
  const width = 0.6 / highest;
  const stroke = 1e-4 * piston.surround;
  const force = gaussianPulse({ width, amplitude: stroke * stiffness });
  const airMass = piston.airLoad(inVacuum)[1] / (2 * Math.PI * inVacuum);
  const decayTime = Math.max(2 * (mass + airMass) / damping, damping / stiffness);
  const end = flags.listen ?? 10 * width + 9 * decayTime + speaker.crossing;
  const spec = configure({
    ...inOpenAir(speaker, { modes: [{ shape: () => [0, 1], mass, stiffness, damping, force }] }, stroke),
    farField: { frequencies, directions },
    time: { end },
  });
  const { farField, bodies, resolvedFrequency } = await simulate(spec, "response");

  const { time, velocity: [velocity], load: [load] } = bodies![speaker.cone];
  const [forces, velocities, loads] = [time.map(force), velocity, load.map((value) => -value)]
    .map((values) => spectrum(time, values, frequencies, { onWarning: progress("response").onWarning }));
  const harmonics = frequencies.map((frequency, i): Harmonic => {
    const omega = 2 * Math.PI * frequency;
    const [onAxis, ...byAngle] = farField![i].map((value) => absolute(value) / absolute(velocities[i]));
    return {
      frequency,
      impedance: divide(forces[i], velocities[i]),
      lumped: add([damping, omega * mass - stiffness / omega], piston.airLoad(frequency)),
      airLoad: divide(loads[i], velocities[i]),
      onAxis,
      byAngle,
    };
  });
  const settings = {
    "mass (kg)": mass,
    "stiffness (N/m)": stiffness,
    "damping (N·s/m)": damping,
    "resonance in a vacuum (Hz)": inVacuum,
    "listened for (s)": end,
    "resolved up to (Hz)": resolvedFrequency,
  };
  return { harmonics, settings };
}

/** The first frequency at which the velocity is in phase with the force. */
function resonanceOf(harmonics: readonly Harmonic[], which: "impedance" | "lumped"): number {
  // Times the frequency, an impedance's imaginary part is nearly linear in the frequency's square.
  const heights = harmonics.map((harmonic) => harmonic[which][1] * harmonic.frequency);
  const squares = harmonics.map(({ frequency }) => frequency ** 2);
  const above = heights.findIndex((height) => height > 0);
  if (above < 1) return NaN;
  const share = heights[above - 1] / (heights[above - 1] - heights[above]);
  return Math.sqrt((1 - share) * squares[above - 1] + share * squares[above]);
}

/** The level on the axis against frequency. */
async function checkLevels({ piston, isFlat }: Speaker, harmonics: readonly Harmonic[], { save }: Run) {
  const x = harmonics.map(({ frequency }) => frequency);
  const computed = harmonics.map(({ onAxis, impedance }) => decibels(onAxis / absolute(impedance) / THRESHOLD));
  const theory = harmonics.map(({ lumped }, i) => decibels(piston.farField(x[i]) / absolute(lumped) / THRESHOLD));
  await save("loudspeaker_response.csv", () => csv(x.map((Hz, i) => ({ Hz, dB: computed[i], theory: theory[i] }))));
  await save("loudspeaker_response.svg", () =>
    chart({
      title: "The response on the axis, for a force of 1 N",
      x: { title: "Hz", log: true },
      y: { title: "dB at 1 m" },
      series: [{ name: "computed", x, y: computed, style: "dots" }, { name: "a flat piston", x, y: theory }],
    }));
  const i = worstOf(computed, theory);
  return [{ Hz: x[i], ...compared(computed[i], theory[i], 0.1, isFlat) }];
}

/** A curve of the polar plot, with its mirror image. No sound gets behind a baffle, so those angles are left out. */
function bothSides(frequency: number, sizes: readonly number[], style: "line" | "dashed"): PolarSeries {
  const angles = ANGLES.filter((_, j) => sizes[j] > 0);
  const levels = sizes.filter((size) => size > 0).map(decibels);
  return {
    name: `${Math.round(frequency)} Hz`,
    angles: [...angles.map((angle) => -angle).reverse(), ...angles],
    levels: [...levels.toReversed(), ...levels],
    style,
  };
}

/** The pressure against direction, as a share of that on the axis. */
async function checkDirections({ piston, isFlat }: Speaker, harmonics: readonly Harmonic[], { save }: Run) {
  const curves = harmonics.map(({ frequency, onAxis, byAngle }) => {
    const ofPiston = (angle: number) => angle > 90 ? 0 : piston.farField(frequency, radians(angle));
    const theory = ANGLES.map((angle) => ofPiston(angle) / ofPiston(0));
    return { frequency, computed: byAngle.map((size) => size / onAxis), theory };
  });
  await save("loudspeaker_polar.svg", () =>
    polarChart({
      title: "The level beside that on the axis",
      subtitle: "dashed: a flat piston",
      series: curves.flatMap(({ frequency, computed, theory }) => [
        bothSides(frequency, computed, "line"),
        bothSides(frequency, theory, "dashed"),
      ]),
    }));
  return curves.map(({ frequency, computed, theory }) => {
    const j = worstOf(computed, theory);
    return { Hz: frequency, degrees: ANGLES[j], ...compared(computed[j], theory[j], 0.01, isFlat) };
  });
}

/** Whatever the shape, the power that the cone gives to the air must arrive far away. */
function checkPower({ frequency, byAngle, airLoad: [resistance] }: Harmonic) {
  const rings = byAngle.map((size, j) => size ** 2 * 2 * Math.PI * Math.sin(radians(ANGLES[j])) * radians(ANGLE_STEP));
  const arriving = rings.reduce((total, ring) => total + ring) / (AIR.density * AIR.soundSpeed);
  return { Hz: frequency, ...compared(arriving / resistance, 1, 0.02, true) };
}

async function response(speaker: Speaker, run: Run) {
  const { harmonics, settings } = await push(speaker, run);
  const topOctaves = [2, 1, 0].map((octaves) => harmonics.at(-1 - octaves * PER_OCTAVE)!);
  const lumped = resonanceOf(harmonics, "lumped");
  const resonance = compared(resonanceOf(harmonics, "impedance"), lumped, 0.002 * lumped, speaker.isFlat);
  return {
    ...settings,
    "resonance with the air's load (Hz)": [resonance],
    "level on the axis, at worst (dB at 1 m for 1 N)": await checkLevels(speaker, harmonics, run),
    "pressure over that on the axis, at worst": await checkDirections(speaker, topOctaves, run),
    "power far away over that from the cone": topOctaves.map(checkPower),
  };
}

/** Rises from 0 to 1 as `x` does, and so smoothly that it makes no sound near the high tone. Its slope is a sin⁴. */
function fade(x: number): number {
  const s = Math.max(0, Math.min(1, x));
  return s - (8 * Math.sin(2 * Math.PI * s) - Math.sin(4 * Math.PI * s)) / (12 * Math.PI);
}

/** A burst of the high tone lasts for some periods of the low one, which fades in before it and out after it. */
function twoTones(low: number, high: number, stroke: number): (t: number) => number {
  // The same force at both tones makes them equally loud.
  const ripple = stroke * (low / high) ** 2;
  return (t) => {
    const periods = low * t;
    const swing = fade(periods) * fade(BURST + 2 - periods) * Math.sin(2 * Math.PI * periods);
    const window = periods > 1 && periods < BURST + 1 ? Math.sin(Math.PI * (periods - 1) / BURST) ** 4 : 0;
    return stroke * swing + ripple * window * Math.sin(2 * Math.PI * high * t);
  };
}

async function doppler(speaker: Speaker, { flags, configure, simulate, save }: Run) {
  const { piston, size, isFlat } = speaker;
  const { low = 150 / size, high = 2000 / size, stroke = piston.surround / 4 } = flags;
  if (high < 8 * low) throw new Error(`--high must be at least 8 times --low; got ${high} and ${low}`);
  const travel = twoTones(low, high, stroke);
  // The spectrum reaches past the second sideband on each side.
  const perSideband = 24;
  const middle = 2.5 * perSideband;
  const frequencies = range(2 * middle + 1).map((k) => high + low * (k - middle) / perSideband);
  const spec = configure({
    ...inOpenAir(speaker, { displacement: (_, t) => [0, travel(t)] }, stroke),
    farField: { frequencies, directions: [[0, 1]] },
    time: { end: (BURST + 2) / low + 2 * speaker.crossing },
  });
  // Both runs would write to the same files, so --output records the first.
  const { farField } = await simulate(flags.only ? spec : { ...spec, outputs: [] }, "two tones");

  const levels = farField!.map(([onAxis]) => decibels(absolute(onAxis) / absolute(farField![middle][0])));
  const x = [high - low, high + low];
  const computed = [levels[middle - perSideband], levels[middle + perSideband]];
  const theory = x.map((frequency) => decibels(piston.sideband(high, frequency - high, stroke)));
  await save("loudspeaker_doppler.svg", () =>
    chart({
      title: `${Math.round(high)} Hz from a cone that swings at ${Math.round(low)} Hz`,
      subtitle: `on the axis, with a stroke of ±${Number((1000 * stroke).toPrecision(3))} mm`,
      x: { title: "Hz" },
      y: { title: "dB beside the tone", range: [-60, 0] },
      series: [
        { name: "computed", x: frequencies, y: levels.map((level) => Math.max(level, -60)) },
        { name: "a flat piston", x, y: theory, style: "rings" },
      ],
    }));
  return {
    "low tone (Hz)": low,
    "high tone (Hz)": high,
    "stroke (m)": stroke,
    "sidebands (dB beside the tone)": x.map((Hz, k) => ({ Hz, ...compared(computed[k], theory[k], 0.3, isFlat) })),
  };
}

export const experiment = defineExperiment({
  title: "A loudspeaker in a baffle, radiating into open air",
  flags,
  defaults: { cone: "cone", far: "far" },
  without: ["equation", "shape", "cells", "motion", "boundary", "end"],
  async run(session) {
    const { flags } = session;
    const skipped = flags.only && FLAGS_OF[flags.only === "doppler" ? "response" : "doppler"];
    const idle = skipped?.find((name) => flags[name] !== undefined);
    if (idle) throw new Error(`--${idle} has no effect with --only ${flags.only}`);
    const speaker = await readSpeaker(flags);
    return {
      mesh: flags.mesh ?? "loudspeaker.msh",
      "radius (m)": speaker.piston.radius,
      "surround (m)": speaker.piston.surround,
      theory: speaker.isFlat
        ? "a flat piston with this surround, in an endless baffle"
        : "a flat piston of this radius. The mesh has another shape, and the differences show what that does",
      response: flags.only === "doppler" ? undefined : await response(speaker, session),
      doppler: flags.only === "response" ? undefined : await doppler(speaker, session),
    };
  },
});

if (import.meta.main) await main(experiment);
