import { join } from "node:path";
import type { Plugin } from "../../core/mod.ts";
import {
  checkUnclaimed,
  checkWritable,
  directoryOption,
  everyOption,
  nameOption,
  numbered,
  writeFile,
} from "./files.ts";
import { render } from "./picture/draw.ts";
import { encodePng } from "./picture/encode.ts";
import { checkFit, checkSlice, type PictureOptions, pictureOptions } from "./picture/options.ts";

/** Options of the `"png"` output. */
export interface PngOptions extends PictureOptions {
  /** The folder. */
  directory: string;
  /** How the files' names start. `"picture"` by default. */
  name?: string;
  /** The simulated time between pictures. By default only the end is drawn. */
  every?: number;
}

/** The files `picture_0000.png`, `picture_0001.png`, … */
export const png: Plugin<"output", PngOptions & { name: string }> = {
  name: "png",
  description: "A series of pictures",
  options: {
    directory: directoryOption,
    name: nameOption.default("picture"),
    every: everyOption.optional(),
    ...pictureOptions,
  },
  create: ({ directory, name, every, ...picture }, { bounds }) => ({
    target: join(directory, `${name}_*.png`),
    every,
    open(run) {
      const path = (index: number) => join(directory, numbered(name, index, "png"));
      checkFit(picture, run);
      checkSlice(picture, bounds);
      checkWritable(path(0));
      checkUnclaimed(path(0), run);
      return { write: async (frame) => writeFile(path(frame.index), [await encodePng(render(frame, picture)[0])]) };
    },
  }),
};
