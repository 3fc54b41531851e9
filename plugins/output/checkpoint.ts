import { dirname, normalize } from "node:path";
import type { Plugin } from "../../core/mod.ts";
import { checkPermissions, checkWritable, everyOption, pathOption, writeFile } from "./files.ts";

/** Options of the `"checkpoint"` output. */
export interface CheckpointOptions {
  /** The file, which `resume` takes. Each checkpoint replaces the one before. */
  path: string;
  /** The simulated time between checkpoints. One is always written at the end, and on Ctrl-C. */
  every?: number;
}

/** The file holds a whole checkpoint at every moment: the new one is written beside it and then renamed. */
export const checkpoint: Plugin<"output", CheckpointOptions> = {
  name: "checkpoint",
  description: "A file to resume from, also written on Ctrl-C",
  options: { path: pathOption, every: everyOption.optional() },
  create: ({ path, every }) => ({
    target: normalize(path),
    every,
    restartable: true,
    open(run) {
      const partial = `${path}.partial`;
      checkPermissions(dirname(path), "read", "write");
      checkWritable(partial);
      const { existsSync } = process.getBuiltinModule("node:fs");
      // Trying a path that is free would put an empty checkpoint there for a moment.
      if (existsSync(path)) checkWritable(path);
      const interrupt = () => run.interrupt(`Interrupted by Ctrl-C. To go on, add resume: ${JSON.stringify(path)}`);
      Deno.addSignalListener("SIGINT", interrupt);
      return {
        async write(frame) {
          writeFile(partial, [await frame.checkpoint()]);
          Deno.renameSync(partial, path);
        },
        close: () => Deno.removeSignalListener("SIGINT", interrupt),
      };
    },
  }),
};
