import { Buffer } from "node:buffer";
import { normalize } from "node:path";
import { option, type Plugin } from "../../core/mod.ts";
import { checkWritable, everyOption, pathOption, writeFile } from "./files.ts";
import { placeOf } from "./names.ts";
import { chosenReceivers, receiversOption } from "./receivers.ts";
import { resample, sampleCount } from "./resample.ts";

/** Options of the `"wav"` output. */
export interface WavOptions {
  /** The file. */
  path: string;
  /** The receivers, one for each channel. All by default. */
  receivers?: readonly string[];
  /** The field to record. The first by default, which is the pressure in acoustics. */
  field?: string;
  /** Samples per second: a standard rate from 8000 to 192000. 44100 by default. */
  rate?: number;
  /** The simulated time that one second of sound holds. 1 by default, which suits SI units. */
  timeScale?: number;
  /** The simulated time between updates of the file. By default it is written at the end. */
  every?: number;
}

const RATES = [8000, 11025, 16000, 22050, 32000, 44100, 48000, 88200, 96000, 176400, 192000];
const MOST_SAMPLES = 2 ** 27;
const MOST_CHANNELS = 1024;
/** The loudest sample, as a share of full scale. */
const PEAK = 0.9;
const FULL_SCALE = 2 ** 15;

function unsigned(value: number, size: number): Uint8Array {
  return Uint8Array.from({ length: size }, (_, k) => value >>> 8 * k);
}

/** A RIFF chunk: its name, its length, and its parts, padded to an even length. */
function chunk(name: string, ...parts: (string | Uint8Array)[]): Uint8Array {
  const body = Buffer.concat(parts.map((part) => typeof part === "string" ? Buffer.from(part) : part));
  return Buffer.concat([Buffer.from(name), unsigned(body.length, 4), body, new Uint8Array(body.length % 2)]);
}

/** 16-bit PCM. All channels share one scale, which goes into the comment as `fullScale`, beside `notes`. */
function encodeWav(channels: readonly Float64Array[], rate: number, notes: object): Uint8Array {
  const peak = Math.max(...channels.map((values) => values.reduce((most, q) => Math.max(most, Math.abs(q)), 0)));
  const fullScale = peak / PEAK || 1, block = 2 * channels.length;
  const samples = Buffer.alloc(block * channels[0].length);
  channels.forEach((values, channel) =>
    values.forEach((q, k) => samples.writeInt16LE(Math.round(q / fullScale * FULL_SCALE), k * block + 2 * channel))
  );
  const format = [[1, 2], [channels.length, 2], [rate, 4], [rate * block, 4], [block, 2], [16, 2]];
  return chunk(
    "RIFF",
    "WAVE",
    chunk("fmt ", ...format.map(([value, size]) => unsigned(value, size))),
    chunk("data", samples),
    chunk("LIST", "INFO", chunk("ICMT", `${JSON.stringify({ fullScale, ...notes })}\0`)),
  );
}

function checkSize(path: string, seconds: number, rate: number, channels: number): void {
  if (channels > MOST_CHANNELS) {
    throw new Error(
      `"${path}" would have ${channels} channels; at most ${MOST_CHANNELS} fit. Name some in "receivers"`,
    );
  }
  const count = sampleCount(seconds, rate);
  if (count >= 2 && count * channels <= MOST_SAMPLES) return;
  throw new Error(
    `"${path}" would hold ${
      seconds.toPrecision(3)
    } s of sound, but it takes from 2 samples a channel to ${MOST_SAMPLES} in ` +
      `all. Set "timeScale", the simulated time in one second of sound`,
  );
}

/** A channel for each receiver. */
export const wav: Plugin<"output", WavOptions & { rate: number; timeScale: number }> = {
  name: "wav",
  description: "What the receivers heard, as sound",
  options: {
    path: pathOption,
    receivers: receiversOption,
    field: option.text("the field to record").optional(),
    rate: option.custom<number>("samples per second", `one of ${RATES.join(", ")}`, (x) => RATES.includes(x as number))
      .default(44100),
    timeScale: option.number("the simulated time in one second of sound", { above: 0 }).default(1),
    every: everyOption.optional(),
  },
  create: ({ path, receivers, field: wanted, rate, timeScale, every }) => ({
    target: normalize(path),
    every,
    open(run) {
      const names = chosenReceivers("wav", run, receivers), field = run.fields[placeOf("field", run.fields, wanted)];
      checkSize(path, run.end / timeScale, rate, names.length);
      checkWritable(path);
      return {
        write({ receivers: heard }) {
          const channels = names.map((name) => resample(heard[name].time, heard[name][field], rate / timeScale));
          writeFile(path, [encodeWav(channels, rate, { field, timeScale, channels: names })]);
        },
      };
    },
  }),
};
