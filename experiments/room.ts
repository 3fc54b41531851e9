/**
 * The bass of a small room with a desk, whose surfaces absorb as a table says: its modes, its impulse response, and its
 * reverberation time by octave. Each boundary of your own mesh takes the table's row of that name, or else the row
 * "other". A dry recording is heard only within the band that the mesh resolves.
 *
 *     deno run -A experiments/room.ts --out out
 *     deno run -A experiments/room.ts --mesh mine.msh --table mine.csv --dry bass.wav --out out
 */
import bytes from "../meshes/room.msh" with { type: "bytes" };
import {
  convolve,
  decayChart,
  fitWall,
  formatNumbers,
  impulseResponse,
  type Point,
  readAbsorption,
  readSignal,
  reverberation,
  ricker,
  type Spec,
  transfer,
  writeWav,
} from "../mod.ts";
import materials from "./data/room_materials.csv" with { type: "bytes" };
import { absolute } from "./lib/complex.ts";
import { chart, defineExperiment, flag, main, out } from "./lib/mod.ts";
import { meshFlags, type Survey, survey } from "./lib/survey.ts";

const AIR = { soundSpeed: 343, density: 1.2 };
const OCTAVES = [63, 125, 250, 500, 1000, 2000, 4000];
/** A decay travels hundreds of wavelengths, so its band stays within this share of the resolved frequency. */
const MARGIN = 0.85;
const LOWEST_FREQUENCY = 20;
const WAV_RATE = 44100;
const PEAKS = 5;

/** A boundary, with its row of the table. */
interface Lining {
  readonly name: string;
  readonly area: number;
  readonly material: string;
  readonly absorption: Record<number, number>;
}

async function liningsOf(surfaces: Survey["surfaces"], table: string | Uint8Array): Promise<Lining[]> {
  const read = async (material: string) => ({ material, absorption: await readAbsorption(table, { material }) });
  // Only a row that is missing may give way to "other". One that is damaged is an error.
  const isMissing = (error: Error) => error.message.includes("it has no material");
  const rowFor = (name: string) =>
    read(name).catch((error) => {
      if (!isMissing(error)) throw error;
      return read("other").catch((second) => {
        throw isMissing(second) ? new Error(`${error.message}. Add a row for that boundary, or a row "other"`) : second;
      });
    });
  return await Array.fromAsync(surfaces, async ([name, { area }]) => ({ name, area, ...await rowFor(name) }));
}

/** A source whose pressure 1 m away in free space is `signal`. Its volume flow is the integral of that. */
function loudspeaker(frequency: number) {
  const delay = 1.5 / frequency;
  const flow = (t: number) => 4 * Math.PI / AIR.density * t * Math.exp(-((Math.PI * frequency * t) ** 2));
  return { signal: ricker({ frequency, delay }), flow: (t: number) => flow(t - delay) };
}

/** The lowest modes of an empty box with rigid walls, each with its half waves along the sides. */
function boxModes(sides: Point, count: number): { frequency: number; halfWaves: string }[] {
  const range = [...Array(count + 1).keys()];
  return range.flatMap((l) => range.flatMap((m) => range.map((n) => [l, m, n])))
    .map((orders) => ({
      frequency: AIR.soundSpeed / 2 * Math.hypot(...orders.map((order, axis) => order / sides[axis])),
      halfWaves: orders.join(" "),
    }))
    .sort((a, b) => a.frequency - b.frequency)
    .slice(1, count + 1);
}

/** Where the level is the highest within 3%. The record's end leaves faint ripples, which must not count. */
function peaksOf(frequencies: readonly number[], levels: readonly number[]): number[] {
  return frequencies.filter((frequency, k) => {
    const near = levels.filter((_, other) => Math.abs(frequencies[other] / frequency - 1) < 0.03);
    return levels[k] === Math.max(...near) && levels[k] > Math.max(near[0], near.at(-1)!) + 0.1;
  });
}

/** The reverberation time of a diffuse field, by Sabine's formula. */
function sabineTime(volume: number, walls: readonly { area: number; absorption: number }[]): number {
  const absorbingArea = walls.reduce((total, { area, absorption }) => total + area * absorption, 0);
  return 24 * Math.LN10 * volume / (AIR.soundSpeed * absorbingArea);
}

export const experiment = defineExperiment({
  title: "A room with a desk and absorbers",
  flags: {
    ...meshFlags,
    table: flag.text("FILE", "a CSV file of absorption coefficients, with a row for each boundary"),
    dry: flag.text("FILE", "a recording to play in the room, as WAV or CSV; needs --out"),
    source: flag.point("where the source is, in metres; near a corner by default"),
    microphone: flag.point("where it is heard; near the opposite corner by default"),
    out,
  },
  without: ["equation", "shape", "cells", "motion", "boundary"],
  async run({ flags, configure, simulate, save }) {
    if (flags.dry && !flags.out) throw new Error("--dry needs --out, the folder for what it sounds like in the room");
    const dry = flags.dry ? await readSignal(flags.dry) : undefined;
    const { mesh, min, max, surfaces, insideNear } = await survey(flags, bytes);
    if (mesh.dimension !== 3) throw new Error("--mesh needs a mesh in three dimensions");
    const linings = await liningsOf(surfaces, flags.table ?? materials);

    // The bare room, before any step, tells which octaves the mesh resolves.
    const bare: Spec = {
      equation: { type: "acoustics", ...AIR },
      mesh,
      basis: { type: "polynomial", degree: 4 },
      boundaries: Object.fromEntries(linings.map(({ name }) => [name, "rigid"] as const)),
      time: { end: 0, stepper: "upwind-rk4" },
    };
    const trial = configure(bare);
    const { resolvedFrequency, volume } = await simulate({ ...trial, outputs: [], time: { ...trial.time, end: 0 } });
    const octaves = OCTAVES.filter((centre) => Math.SQRT2 * centre <= MARGIN * resolvedFrequency);
    if (octaves.length === 0) {
      throw new Error(
        `The mesh resolves ${
          Number(resolvedFrequency.toPrecision(2))
        } Hz, which is too little for the octave of 63 Hz. ` +
          "Refine it or raise --degree. If it is not in metres, give --scale",
      );
    }
    const top = Math.SQRT2 * octaves.at(-1)!;
    const band = [LOWEST_FREQUENCY, top] as const;

    // The walls are fitted within that band alone, since a wider one would shorten the step.
    const walls = linings.map(({ absorption }) => ({ type: "reacting", absorption, band } as const));
    const fits = walls.map((wall) => fitWall(wall, AIR));
    const sabine = octaves.map((centre) =>
      sabineTime(volume, linings.map(({ area }, k) => ({ area, absorption: fits[k].absorption(centre) })))
    );
    if (!sabine.every((time) => time < 100)) throw new Error("The room absorbs nothing, so it would ring for ever");

    // A box's modes say nothing about a room that does not fill its box.
    const sides = max.map((high, axis) => high - min[axis]);
    const isBox = volume > 0.95 * sides.reduce((product, side) => product * side);
    const modes = isBox
      ? boxModes(sides, 2 * PEAKS).filter(({ frequency }) => frequency > band[0] && frequency < top)
      : [];
    const shapes = {
      type: "harmonic",
      directory: flags.out!,
      name: "room_mode",
      frequencies: modes.slice(0, 2).map(({ frequency }) => frequency),
      transient: true,
      fields: ["p"],
    } as const;

    const { signal, flow } = loudspeaker(top / 2.4);
    const source = flags.source ?? insideNear(min);
    const microphone = flags.microphone ?? insideNear(max);
    const { receivers, unknowns, steps, seconds } = await simulate(configure({
      ...bare,
      boundaries: Object.fromEntries(linings.map(({ name }, k) => [name, walls[k]])),
      sources: [{ at: source, signal: flow }],
      receivers: { microphone },
      outputs: flags.out && modes.length > 0 ? [shapes] : [],
      time: { ...bare.time, end: 1.5 * Math.max(...sabine) },
    }));
    const { time, p } = receivers.microphone;

    const frequencies = Array.from({ length: 2000 }, (_, k) => band[0] * (top / band[0]) ** (k / 1999));
    const levels = transfer(time, p, signal, frequencies).map((gain) => 20 * Math.log10(absolute(gain)));
    const peaks = peaksOf(frequencies, levels);
    const response = impulseResponse(time, p, signal, { band, rate: WAV_RATE });
    const decays = reverberation(response.time, response.values, { frequencies: octaves });

    const modeNear = (peak: number) =>
      modes.toSorted((a, b) => Math.abs(a.frequency - peak) - Math.abs(b.frequency - peak)).at(0);

    await save("room_response.svg", () => {
      const x = modes.map(({ frequency }) => frequency);
      const y = x.map((mode) => levels[frequencies.findIndex((frequency) => frequency >= mode)]);
      return chart({
        title: "The room's response",
        x: { title: "Hz", log: true },
        y: { title: "dB over free space at 1 m" },
        series: [
          { name: "microphone", x: frequencies, y: levels },
          ...x.length ? [{ name: "lowest modes of a bare box", x, y, style: "rings" as const }] : [],
        ],
      });
    });
    await save("room_decay.svg", () => decayChart(decays, { title: "The room's decay, by octave" }));
    if (flags.out) writeWav(`${flags.out}/room_response.wav`, response);
    if (dry) writeWav(`${flags.out}/room_wet.wav`, convolve(response.time, response.values, dry));
    return {
      mesh: flags.mesh ?? "room.msh",
      "volume (m³)": volume,
      source: formatNumbers(source),
      microphone: formatNumbers(microphone),
      "band (Hz)": `${band[0]} to ${Math.round(top)}`,
      unknowns,
      steps,
      seconds,
      surfaces: linings.map(({ name, area, material }, k) => ({
        boundary: name,
        material,
        "area (m²)": area,
        misfit: fits[k].misfit,
      })),
      modes: peaks.slice(0, PEAKS).map((peak) => {
        const mode = modeNear(peak);
        return { "peak (Hz)": peak, ...mode && { "bare box (Hz)": mode.frequency, halfWaves: mode.halfWaves } };
      }),
      reverberation: decays.bands.map(({ t30 }, k) => ({
        "octave (Hz)": octaves[k],
        "T30 (s)": t30,
        "Sabine (s)": sabine[k],
        ratio: t30 / sabine[k],
      })),
    };
  },
});

if (import.meta.main) await main(experiment);
