import type { Plugin } from "../../core/mod.ts";
import { checkUnclaimed, everyOption, reserve } from "./shared/files.ts";
import { render } from "./picture/draw.ts";
import { stampedPng } from "./picture/encode.ts";
import { checkFit, checkSlice, type PictureOptions, pictureOptions } from "./picture/options.ts";
import { directoryOption, nameOption, Series } from "./shared/series.ts";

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
  create({ directory, name, every, ...options }, context) {
    const place = { directory, name, extension: "png" };
    return {
      ...reserve(context, place),
      every,
      open(run) {
        checkFit(options, run);
        checkSlice(options, context.bounds);
        const series = Series.open(place);
        checkUnclaimed(series.pathOf(0), run);
        return {
          write(frame) {
            const [picture] = render(frame, options);
            return series.write(frame.index, async (stamp) => [await stampedPng(picture, stamp)]);
          },
        };
      },
    };
  },
};
