/** Signals for sources and boundaries. */
export * from "./waveforms.ts";
