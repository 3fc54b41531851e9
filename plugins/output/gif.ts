import type { Plugin } from "../../core/mod.ts";
import { checkUnclaimed, everyOption, pathOption, reserve } from "./shared/files.ts";
import { GrowingFile, type Mark } from "./growing_file.ts";
import { type Limits, render } from "./picture/draw.ts";
import { type AnimationOptions, animationOptions, GIF_TRAILER, gifFrame } from "./picture/encode.ts";
import { checkFit, checkSlice, type PictureOptions, pictureOptions } from "./picture/options.ts";

/** Options of the `"gif"` output. */
export interface GifOptions extends PictureOptions, AnimationOptions {
  /** The file. */
  path: string;
  /** The simulated time between frames. */
  every: number;
}

/** An automatic range or view only ever widens, so that the animation does not flicker. */
export const gif: Plugin<"output", GifOptions & Required<AnimationOptions>> = {
  name: "gif",
  description: "An animation",
  options: { path: pathOption, every: everyOption, ...animationOptions, ...pictureOptions },
  create: ({ path, every, framesPerSecond, ...options }, context) => ({
    ...reserve(context, path),
    every,
    open(run) {
      checkFit(options, run);
      checkSlice(options, context.bounds);
      const size = [options.width ?? "default", options.height ?? "default"].join(" × ");
      let saved = run.saved as { mark: Mark; size: string; limits?: Limits } | undefined;
      if (saved && saved.size !== size) {
        throw new Error(`Cannot go on writing "${path}" at the size ${size}: it was begun at ${saved.size}`);
      }
      checkUnclaimed(path, run);
      const file = new GrowingFile(path, GIF_TRAILER, saved?.mark);
      return {
        async write(frame) {
          const [picture, limits] = render(frame, options, saved?.limits);
          file.append(await gifFrame(picture, framesPerSecond, file.empty));
          saved = { mark: file.mark, size, limits };
        },
        save: () => saved,
      };
    },
  }),
};
