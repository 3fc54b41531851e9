/** What an experiment's script is made of. */
export { type Chart, chart, type Series } from "./chart.ts";
export { defineExperiment, type Experiment, main, runExperiment, type Session } from "./command.ts";
export { dimension, flag, full, out } from "./flags.ts";
export { progress } from "./progress.ts";
export { describe, simplexOf } from "./specs.ts";
export { csv, type Findings, type Row } from "./table.ts";
