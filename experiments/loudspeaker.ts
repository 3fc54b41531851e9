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
  type Point,
  polarChart,
  resolvePlugin,
  type Spec,
  spectrum,
  toneBurst,
} from "../mod.ts";
import { absolute, add, divide } from "./lib/complex.ts";
import { chart, csv, defineExperiment, flag, main, out, type Session } from "./lib/mod.ts";
import { Piston } from "./lib/piston.ts";

const AIR = { soundSpeed: 343, density: 1.2 };
/** The pressure at 0 dB. */
const THRESHOLD = 20e-6;
/** The directions of the polar plot are this many degrees apart. */
const ANGLE_STEP = 2;

const flags = {
  mesh: flag.text("FILE", "a Gmsh file in metres, in place of the flat piston (needs --allow-read)"),
  cone: flag.text("NAME", "the boundary that moves, with its surround"),
  far: flag.text("NAME", "the boundary to the open air"),
  surround: flag.positive("the surround's width, in m; a fifth of the radius by default"),
  mass: flag.positive("the moving mass without the air, in kg; 0.015 by default, at a radius of 0.1 m"),
  stiffness: flag.positive("the suspension's stiffness, in N/m; 6000 at that radius"),
  damping: flag.positive("its damping, in N·s/m; 12 at that radius"),
  highest: flag.positive("the top of the response, in Hz; 3200 at that radius"),
  low: flag.positive("the low tone, in Hz; 150 at that radius"),
  high: flag.positive("the high tone, in Hz; 2000 at that radius"),
  stroke: flag.positive("how far the low tone moves the cone each way, in m; a quarter of the surround by default"),
  only: flag.choice("make just one of the two runs", ["response", "doppler"]),
  out,
};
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

/** The first frequency at which the velocity is in phase with the force, from force over velocity at each. */
function resonanceOf(frequencies: readonly number[], impedances: readonly Complex[]): number {
  // Times the frequency, the imaginary part is nearly linear in the frequency's square.
  const heights = impedances.map(([, reactance], k) => reactance * frequencies[k]);
  const above = heights.findIndex((height) => height > 0);
  if (above < 1) return NaN;
  const share = heights[above - 1] / (heights[above - 1] - heights[above]);
  return Math.sqrt((1 - share) * frequencies[above - 1] ** 2 + share * frequencies[above] ** 2);
}

/** The power that leaves, from the far field's size in each of the `angles`. */
function powerOf(sizes: readonly number[], angles: readonly number[]): number {
  const rings = sizes.map((size, j) => size ** 2 * 2 * Math.PI * Math.sin(radians(angles[j])) * radians(ANGLE_STEP));
  return rings.reduce((total, ring) => total + ring) / (AIR.density * AIR.soundSpeed);
}

/** Pushes the cone once, and listens until it is still. */
async function response(speaker: Speaker, { flags, configure, simulate, save }: Run) {
  const { piston, size, isFlat } = speaker;
  const { mass = 0.015 * size ** 3, stiffness = 6000 * size, damping = 12 * size ** 2, highest = 3200 / size } = flags;
  const inVacuum = Math.sqrt(stiffness / mass) / (2 * Math.PI);
  if (highest < 2 * inVacuum) {
    throw new Error(`--highest must be at least twice the resonance, ${inVacuum.toPrecision(3)} Hz; got ${highest}`);
  }
  const perOctave = 8;
  const count = Math.ceil(perOctave * Math.log2(4 * highest / inVacuum)) + 1;
  const frequencies = range(count).map((k) => highest * 2 ** ((k + 1 - count) / perOctave));
  const angles = range(180 / ANGLE_STEP).map((k) => (k + 0.5) * ANGLE_STEP);
  const directions = [0, ...angles].map((angle) => [Math.sin(radians(angle)), Math.cos(radians(angle))]);

  // A push this gentle keeps the response linear.
  const stroke = 1e-4 * piston.surround;
  const force = gaussianPulse({ width: 0.6 / highest, amplitude: stroke * stiffness });
  const airMass = piston.airLoad(inVacuum)[1] / (2 * Math.PI * inVacuum);
  const decayTime = Math.max(2 * (mass + airMass) / damping, damping / stiffness);
  const { farField, bodies, resolvedFrequency } = await simulate(
    configure({
      ...inOpenAir(speaker, { modes: [{ shape: () => [0, 1], mass, stiffness, damping, force }] }, stroke),
      farField: { frequencies, directions },
      time: { end: 6 / highest + 9 * decayTime + speaker.crossing },
    }),
    "response",
  );

  const { time, velocity, load } = bodies![speaker.cone];
  const forces = spectrum(time, time.map(force), frequencies);
  const velocities = spectrum(time, velocity[0], frequencies);
  const loads = spectrum(time, load[0], frequencies);
  const impedances = forces.map((force, i) => divide(force, velocities[i]));
  const lumped = frequencies.map((frequency) => {
    const omega = 2 * Math.PI * frequency;
    return add([damping, omega * mass - stiffness / omega], piston.airLoad(frequency));
  });
  const levels = frequencies.map((frequency, i) => ({
    frequency,
    computed: decibels(absolute(farField![i][0]) / absolute(forces[i]) / THRESHOLD),
    theory: decibels(piston.farField(frequency) / absolute(lumped[i]) / THRESHOLD),
  }));
  const polars = [2, 1, 0].map((octaves) => count - 1 - octaves * perOctave).map((i) => {
    const frequency = frequencies[i];
    const [onAxis, ...sizes] = farField![i].map(absolute);
    const theory = (angle: number) => angle > 90 ? 0 : piston.farField(frequency, radians(angle));
    return {
      frequency,
      computed: sizes.map((size) => size / onAxis),
      theory: angles.map((angle) => theory(angle) / theory(0)),
      // Whatever the shape, what the cone gives to the air arrives far away.
      arriving: powerOf(sizes, angles) / (-divide(loads[i], velocities[i])[0] * absolute(velocities[i]) ** 2),
    };
  });

  await save("loudspeaker_response.csv", () => csv(levels));
  await save("loudspeaker_response.svg", () =>
    chart({
      title: "The response on the axis, for a force of 1 N",
      x: { title: "Hz", log: true },
      y: { title: "dB at 1 m" },
      series: [
        { name: "computed", x: frequencies, y: levels.map(({ computed }) => computed), style: "dots" },
        { name: "theory of a flat piston", x: frequencies, y: levels.map(({ theory }) => theory) },
      ],
    }));
  await save("loudspeaker_polar.svg", () =>
    polarChart({
      title: "The level beside that on the axis",
      subtitle: "dashed: the theory of a flat piston",
      range: [-40, 0],
      series: polars.flatMap(({ frequency, computed, theory }) => [
        { name: `${Math.round(frequency)} Hz`, ...bothSides(angles, computed) },
        { name: `${Math.round(frequency)} Hz`, ...bothSides(angles, theory), style: "dashed" as const },
      ]),
    }));

  const resonance = resonanceOf(frequencies, lumped);
  const worstLevel = levels[worstOf(levels.map(({ computed, theory }) => computed - theory))];
  return {
    "mass (kg)": mass,
    "stiffness (N/m)": stiffness,
    "damping (N·s/m)": damping,
    "resonance in a vacuum (Hz)": inVacuum,
    "resolved up to (Hz)": resolvedFrequency,
    "resonance with the air's load (Hz)": [
      compared(resonanceOf(frequencies, impedances), resonance, resonance / 500, isFlat),
    ],
    "level on the axis where it differs most (dB at 1 m, for 1 N)": [
      { Hz: worstLevel.frequency, ...compared(worstLevel.computed, worstLevel.theory, 0.1, isFlat) },
    ],
    "pressure over that on the axis, where it differs most": polars.map(({ frequency, computed, theory }) => {
      const j = worstOf(computed.map((value, j) => value - theory[j]));
      return { Hz: frequency, degrees: angles[j], ...compared(computed[j], theory[j], 0.01, isFlat) };
    }),
    "power far away over that from the cone": polars.map(({ frequency, arriving }) => (
      { Hz: frequency, ...compared(arriving, 1, 0.02, true) }
    )),
  };
}

/** The place of the largest difference. */
function worstOf(differences: readonly number[]): number {
  return differences.reduce((worst, value, k) => Math.abs(value) > Math.abs(differences[worst]) ? k : worst, 0);
}

/** A curve of a polar plot, with its mirror image. No sound gets behind a baffle, so those angles are left out. */
function bothSides(angles: readonly number[], sizes: readonly number[]): { angles: number[]; levels: number[] } {
  const heard = angles.filter((_, j) => sizes[j] > 0);
  const levels = sizes.filter((size) => size > 0).map(decibels);
  return { angles: [...heard.map((angle) => -angle).reverse(), ...heard], levels: [...levels.toReversed(), ...levels] };
}

/** Rises smoothly from 0 to 1 as `x` does. */
function fade(x: number): number {
  const s = Math.max(0, Math.min(1, x));
  return s - Math.sin(2 * Math.PI * s) / (2 * Math.PI);
}

/** Plays a burst of the high tone during four periods of the low one, which fades in before and out after. */
async function doppler(speaker: Speaker, { flags, configure, simulate, save }: Run) {
  const { piston, size, isFlat } = speaker;
  const { low = 150 / size, high = 2000 / size, stroke = piston.surround / 4 } = flags;
  if (high < 8 * low) throw new Error(`--high must be at least 8 times --low; got ${high} and ${low}`);
  // The same force at both tones makes them equally loud.
  const amplitude = stroke * (low / high) ** 2;
  const highTone = toneBurst({ frequency: high, cycles: 4 * high / low, delay: 1 / low, amplitude });
  const lowTone = (t: number) => stroke * Math.sin(2 * Math.PI * low * t) * fade(low * t) * fade(6 - low * t);
  const displacement = (_: Point, t: number) => [0, lowTone(t) + highTone(t)];
  const perSideband = 24;
  const middle = 2.5 * perSideband;
  const frequencies = range(2 * middle + 1).map((k) => high + low * (k - middle) / perSideband);
  const { farField } = await simulate(
    configure({
      ...inOpenAir(speaker, { displacement }, stroke),
      farField: { frequencies, directions: [[0, 1]] },
      time: { end: 6 / low + 2 * speaker.crossing },
    }),
    "two tones",
  );

  const levels = farField!.map(([onAxis]) => decibels(absolute(onAxis) / absolute(farField![middle][0])));
  const sidebands = [-1, 1].map((side) => ({
    Hz: high + side * low,
    ...compared(levels[middle + side * perSideband], decibels(piston.sideband(high, side * low, stroke)), 0.3, isFlat),
  }));
  await save("loudspeaker_doppler.svg", () =>
    chart({
      title: `${Math.round(high)} Hz from a cone that swings at ${Math.round(low)} Hz`,
      subtitle: `on the axis, with a stroke of ±${Number((1000 * stroke).toPrecision(3))} mm`,
      x: { title: "Hz" },
      y: { title: "dB beside the tone", range: [-70, 0] },
      series: [
        { name: "computed", x: frequencies, y: levels.map((level) => Math.max(level, -70)) },
        {
          name: "theory of a flat piston",
          x: sidebands.map(({ Hz }) => Hz),
          y: sidebands.map(({ theory }) => theory),
          style: "rings",
        },
      ],
    }));
  return { "tones (Hz)": `${low} and ${high}`, "stroke (m)": stroke, "sidebands (dB beside the tone)": sidebands };
}

export const experiment = defineExperiment({
  title: "A loudspeaker in a baffle, radiating into open air",
  flags,
  defaults: { cone: "cone", far: "far" },
  without: ["equation", "shape", "cells", "motion", "boundary", "end"],
  async run(session) {
    const { flags } = session;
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
