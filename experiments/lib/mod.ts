/** What an experiment's script is made of. */
export { type Chart, chart, type Series } from "../../mod.ts";
export { defineExperiment, type Experiment, main, runExperiment, type Session } from "./command.ts";
export { dimension, flag, full, out } from "./flags.ts";
export { override } from "./overrides.ts";
export { progress } from "./progress.ts";
export { rms } from "./rms.ts";
export { describe, simplexOf } from "./specs.ts";
export { csv, type Findings, type Row } from "./table.ts";
export { ADJUSTED, ADJUSTED_AND_EXACT, type Plot, weightAdjusted } from "./plot.ts";
export { type Studio, type Study, studyExperiment } from "./study.ts";
