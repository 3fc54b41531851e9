/** The built-in outputs, and pictures. */
import { checkpoint, type CheckpointOptions } from "./checkpoint.ts";
import { csv, type CsvOptions } from "./csv.ts";
import { energy, type EnergyOptions } from "./energy.ts";
import { gif, type GifOptions } from "./gif.ts";
import { harmonic, type HarmonicOptions } from "./harmonic/mod.ts";
import { png, type PngOptions } from "./png.ts";
import { vtu, type VtuOptions } from "./vtu.ts";
import { wav, type WavOptions } from "./wav.ts";

/** The built-in output plugins. */
export const outputs = [vtu, csv, wav, png, gif, energy, harmonic, checkpoint];

/** The options of each built-in output, by name. */
export interface OutputPlugins {
  /** High-order cells on the moved mesh, as a series for ParaView. */
  vtu: VtuOptions;
  /** What the receivers heard, as CSV. */
  csv: CsvOptions;
  /** What the receivers heard, as sound. */
  wav: WavOptions;
  /** A series of pictures. */
  png: PngOptions;
  /** An animation. */
  gif: GifOptions;
  /** The energy's history, as CSV. */
  energy: EnergyOptions;
  /** The whole field's amplitude and phase at given frequencies, as VTU and as pictures. */
  harmonic: HarmonicOptions;
  /** A file to resume from, also written on Ctrl-C. */
  checkpoint: CheckpointOptions;
}

export type {
  CheckpointOptions,
  CsvOptions,
  EnergyOptions,
  GifOptions,
  HarmonicOptions,
  PngOptions,
  VtuOptions,
  WavOptions,
};
export type { Picture } from "./picture/canvas.ts";
export { draw, type DrawOptions } from "./picture/draw.ts";
export { type AnimationOptions, encodeGif, encodePng } from "./picture/encode.ts";
export type { PictureOptions, Slice } from "./picture/options.ts";
