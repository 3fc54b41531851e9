/** Plain functions of a recording, whose steps may be uneven. */
export type { BandOptions } from "./bands.ts";
export { convolve } from "./convolve.ts";
export { type ImpulseResponse, impulseResponse, type ImpulseResponseOptions } from "./impulse_response.ts";
export type { Complex, Samples, WarningOptions } from "./record.ts";
export { resample } from "./resample.ts";
export { type Decay, type Reverberation, reverberation } from "./reverberation.ts";
export { type SoundLevel, soundLevel, type SoundLevelOptions } from "./sound_level.ts";
export type { Excitation } from "./source.ts";
export { spectrum, type SpectrumOptions } from "./spectrum.ts";
export { transfer } from "./transfer.ts";
