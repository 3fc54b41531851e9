/** The built-in outputs, and pictures. */
export const outputs = [];

/** The options of each built-in output, by name. */
// deno-lint-ignore no-empty-interface
export interface OutputPlugins {}

export type { Picture } from "./picture/canvas.ts";
export { draw, type DrawOptions } from "./picture/draw.ts";
export { type AnimationOptions, encodeGif, encodePng } from "./picture/encode.ts";
export type { PictureOptions, Slice } from "./picture/options.ts";
