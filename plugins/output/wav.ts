import { option, type Plugin } from "../../core/mod.ts";
import { MOST_SAMPLES, sampleCount } from "../analysis/resample.ts";
import { evenSamples } from "./even_samples.ts";
import { checkWritable, everyOption, pathOption, reserve, writeAt, writeFile } from "./shared/files.ts";
import { placeOf } from "./shared/names.ts";
import { chosenReceivers, receiversOption, type RecordFile, type Records, recordWriter } from "./receivers.ts";
import { blockSize, commentChunk, type Layout, wavHeader, wavSamples } from "./riff.ts";

/** Options of the `"wav"` output. */
export interface WavOptions {
  /** The file. */
  path: string;
  /** The receivers, one for each channel. All by default. */
  receivers?: readonly string[];
  /** The field to record. The first by default, which is the pressure in acoustics. */
  field?: string;
  /** `"int16"`, the default, is scaled to its loudest sample. `"float32"` holds the values themselves, in pascals. */
  format?: "int16" | "float32";
  /** Samples per second: a standard rate from 8000 to 192000. 44100 by default. */
  rate?: number;
  /** The simulated time that one second of sound holds. 1 by default, which suits SI units. */
  timeScale?: number;
  /** The simulated time between updates of the file. By default it is written at the end. */
  every?: number;
}

const RATES = [8000, 11025, 16000, 22050, 32000, 44100, 48000, 88200, 96000, 176400, 192000];
const MOST_CHANNELS = 1024;
/** The loudest sample, as a share of full scale. */
const PEAK = 0.9;
/** A file that will grow leaves room for sound this many times as loud, so that it is seldom written anew. */
const HEADROOM = 2;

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

function peakOf(channels: readonly Float64Array[]): number {
  return Math.max(...channels.map((values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0)));
}

/** Each channel's samples from the `first` on. */
type Sampler = (records: Records, first: number, finished: boolean) => Float64Array[];

class WavFile implements RecordFile {
  #layout: Layout;
  /** The samples of each channel in the file. */
  #length = 0;
  /** The largest value that the file's scale has room for. */
  #ceiling = 0;

  constructor(readonly path: string, layout: Layout, readonly sample: Sampler) {
    this.#layout = layout;
  }

  rewrite(records: Records, finished: boolean): void {
    const channels = this.sample(records, 0, finished);
    const scaled = this.#layout.format === "int16";
    this.#length = channels[0].length;
    this.#ceiling = scaled ? peakOf(channels) * (finished ? 1 : HEADROOM) : Infinity;
    if (scaled) this.#layout = { ...this.#layout, fullScale: this.#ceiling / PEAK || 1 };
    const header = wavHeader(this.#layout, this.#length, finished ? "after" : "before");
    writeFile(this.path, [header, wavSamples(this.#layout, channels), finished ? commentChunk(this.#layout) : ""]);
  }

  extend(records: Records): void {
    const channels = this.sample(records, this.#length, false);
    if (peakOf(channels) > this.#ceiling) return this.rewrite(records, false);
    const length = this.#length + channels[0].length;
    const header = wavHeader(this.#layout, length, "before");
    // The header goes last, so that it never counts samples that are not there.
    writeAt(this.path, header.length + this.#length * blockSize(this.#layout), wavSamples(this.#layout, channels));
    writeAt(this.path, 0, header);
    this.#length = length;
  }
}

/** A channel for each receiver. */
export const wav: Plugin<"output", WavOptions & Required<Pick<WavOptions, "format" | "rate" | "timeScale">>> = {
  name: "wav",
  description: "What the receivers heard, as sound",
  options: {
    path: pathOption,
    receivers: receiversOption,
    field: option.text("the field to record").optional(),
    format: option.choice("how samples are stored", ["int16", "float32"] as const).default("int16"),
    rate: option.custom<number>("samples per second", `one of ${RATES.join(", ")}`, (x) => RATES.includes(x as number))
      .default(44100),
    timeScale: option.number("the simulated time in one second of sound", { above: 0 }).default(1),
    every: everyOption.optional(),
  },
  create: ({ path, receivers, field: wanted, format, rate, timeScale, every }, context) => ({
    ...reserve(context, path),
    readsCells: false,
    every,
    open(run) {
      const names = chosenReceivers("wav", run, receivers);
      const field = run.fields[placeOf("field", run.fields, wanted)];
      checkSize(path, run.end / timeScale, rate, names.length);
      checkWritable(path);
      const notes = { field, timeScale, channels: names };
      const sample: Sampler = (records, first, finished) =>
        names.map((name) => evenSamples(records[name].time, records[name][field], rate / timeScale, first, finished));
      return recordWriter(new WavFile(path, { format, channels: names.length, rate, fullScale: 1, notes }, sample));
    },
  }),
};
