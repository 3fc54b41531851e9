/** Signals for sources and boundaries, and tables of materials. */
export type { CsvReadOptions } from "./csv_table.ts";
export type { FileSource } from "./file.ts";
export { readAbsorption, type ReadAbsorptionOptions } from "./read_absorption.ts";
export { readImpedance, type ReadImpedanceOptions } from "./read_impedance.ts";
export { readSignal, type ReadSignalOptions, type SampledSignal } from "./read_signal.ts";
export { sweep, type SweepOptions } from "./sweep.ts";
export * from "./waveforms.ts";
export { writeWav, type WriteWavOptions } from "./write_wav.ts";
