/** A signal from a WAV or CSV file. */
import { option, parseOptions } from "../../core/mod.ts";
import { interpolant } from "../analysis/interpolant.ts";
import { bandLimited } from "./band_limited.ts";
import { readCsvSignal, type SignalData } from "./csv_signal.ts";
import { choiceOption, csvOptions, type CsvReadOptions } from "./csv_table.ts";
import { FileFault, type FileSource, placeAmong, readWith } from "./file.ts";
import { isWav, readWav } from "./wav_reader.ts";

/** Options of {@linkcode readSignal}. */
export interface ReadSignalOptions extends CsvReadOptions {
  /** Which of several channels, or columns of values: its name, or its number from 1. */
  channel?: string | number;
  /** Samples per unit of time, for a CSV file that has no column of times. */
  rate?: number;
  /** What each value is multiplied by. 1 by default. */
  amplitude?: number;
  /** What is added to each time. 0 by default. */
  delay?: number;
}

/** A signal that also shows its samples. It is zero before the first and after the last. */
export interface SampledSignal {
  /** The value at a time. */
  (t: number): number;
  /** The time of each sample. */
  readonly time: Float64Array;
  /** The value of each sample. */
  readonly values: Float64Array;
  /** Samples per unit of time, if they are even. */
  readonly rate?: number;
  /** The time of the last sample. */
  readonly end: number;
}

const OPTIONS = {
  channel: choiceOption("which channel"),
  rate: option.number("samples per unit of time", { above: 0 }).optional(),
  amplitude: option.number("what each value is multiplied by").default(1),
  delay: option.number("what is added to each time").default(0),
  ...csvOptions,
};

function readWavSignal(bytes: Uint8Array, options: ReadSignalOptions, warn: (message: string) => void): SignalData {
  const sound = readWav(bytes);
  if (options.rate !== undefined) throw new FileFault(`it has its own rate, ${sound.rate}. Leave out "rate"`);
  const values = sound.channel(placeAmong("channel", options.channel ?? 1, sound.names));
  if (values.length < 2) throw new FileFault("it has fewer than two samples");
  const differs = (index: number) => index > 0 && sound.channel(index).some((value, k) => value !== values[k]);
  if (options.channel === undefined && [...sound.names.keys()].some(differs)) {
    warn(`the ${sound.names.length} channels differ, and only the first was read. Choose one with "channel"`);
  }
  return { values, start: 0, rate: sound.rate };
}

function signalOf(data: SignalData, amplitude: number, delay: number): SampledSignal {
  const values = data.values.map((value) => amplitude * value);
  const time = data.rate === undefined
    ? data.time.map((t) => t + delay)
    : values.map((_, k) => data.start + delay + k / data.rate);
  const inside = data.rate === undefined ? interpolant(time, values) : bandLimited(time[0], data.rate, values);
  const end = time[time.length - 1];
  // A time that misses an end only by rounding still counts as inside.
  const slack = 1e-6 * (time[1] - time[0]);
  const signal = (t: number) => t < time[0] - slack || t > end + slack ? 0 : inside(t);
  return Object.assign(signal, { time, values, rate: data.rate, end });
}

/**
 * Reads a signal from a WAV or CSV file, for a source, a boundary or an analysis. Between even samples it is
 * band-limited. A path needs `--allow-read`.
 *
 * ```ts
 * import { readSignal } from "@undula/undula";
 *
 * const signal = await readSignal(new TextEncoder().encode("time (ms);p\n0;0\n1;0,5\n2;1"));
 * console.log(signal(0.001), signal.rate); // 0.5 1000
 * ```
 */
export async function readSignal(source: FileSource, options: ReadSignalOptions = {}): Promise<SampledSignal> {
  const { amplitude, delay, onWarning, ...reading } = parseOptions("readSignal", OPTIONS, options);
  return await readWith(source, onWarning, async (bytes, warn) => {
    const data = isWav(bytes) ? readWavSignal(bytes, reading, warn) : await readCsvSignal(bytes, reading, warn);
    return signalOf(data, amplitude, delay);
  });
}
