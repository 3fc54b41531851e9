/** Writes a user's own samples as sound. */
import { formatNumbers, option, parseOptions } from "../../core/mod.ts";
import { checkNumbers, peakOf } from "../analysis/record.ts";
import { checkWritable, writeFile } from "../output/shared/files.ts";
import { commentChunk, type Layout, wavHeader, wavSamples } from "../output/riff.ts";

/** Options of {@linkcode writeWav}. */
export interface WriteWavOptions {
  /** `"int16"`, the default, is scaled to its loudest sample. `"float32"` holds the values themselves. */
  format?: "int16" | "float32";
}

/** The loudest integer sample, as a share of full scale. */
const PEAK = 0.9;
const MOST_RATE = 2 ** 24;

/**
 * Writes even samples as a WAV file of one channel. The rate must be a whole number, such as 44100. `readSignal` gives
 * the values back in their own units. It needs `--allow-write`.
 *
 * ```ts
 * import { resample, writeWav } from "@undula/undula";
 *
 * export function save(time: number[], pressure: number[]): void {
 *   writeWav("out/microphone.wav", resample(time, pressure, 44100));
 * }
 * ```
 */
export function writeWav(
  path: string,
  samples: { readonly rate?: number; readonly values: ArrayLike<number> },
  options: WriteWavOptions = {},
): void {
  const declared = { format: option.choice("how samples are stored", ["int16", "float32"] as const).default("int16") };
  const { format } = parseOptions("writeWav", declared, options);
  if (typeof path !== "string" || path === "") throw new Error("writeWav needs a path first, and then the samples");
  checkNumbers("writeWav", "values", samples?.values);
  const given = samples.rate ?? NaN;
  const rate = Math.round(given);
  if (!(rate >= 1 && rate <= MOST_RATE && Math.abs(given - rate) <= 1e-6 * rate)) {
    throw new Error(
      `writeWav needs a whole number of samples per second, up to ${MOST_RATE}; got ${formatNumbers(Number(given))}. ` +
        "Use resample(time, values, 44100) first",
    );
  }
  const values = Float64Array.from(samples.values);
  const fullScale = format === "int16" ? peakOf(values) / PEAK || 1 : 1;
  const layout: Layout = { format, channels: 1, rate, fullScale, notes: {} };
  checkWritable(path);
  writeFile(path, [wavHeader(layout, values.length, "after"), wavSamples(layout, [values]), commentChunk(layout)]);
}
