import type { Plugin } from "../../core/mod.ts";
import { checkUnclaimed, everyOption, pathOption, reserve } from "./shared/files.ts";
import { GrowingFile, type Mark } from "./growing_file.ts";

/** Options of the `"energy"` output. */
export interface EnergyOptions {
  /** The CSV file. */
  path: string;
  /** The simulated time between rows. */
  every: number;
}

/** The columns `time` and `energy`. */
export const energy: Plugin<"output", EnergyOptions> = {
  name: "energy",
  description: "The energy's history, as CSV",
  options: { path: pathOption, every: everyOption },
  create: ({ path, every }, context) => ({
    ...reserve(context, path),
    readsCells: false,
    every,
    open(run) {
      checkUnclaimed(path, run);
      const file = new GrowingFile(path, "", run.saved as Mark | undefined);
      return {
        write: (frame) => file.append(`${file.empty ? "time,energy\n" : ""}${frame.time},${frame.energy()}\n`),
        save: () => file.mark,
      };
    },
  }),
};
