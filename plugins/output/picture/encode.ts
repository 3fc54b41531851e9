/** Pictures as the bytes of PNG and GIF files. The encoders are loaded on first use, which saves most runs 7 MB. */
import { Buffer } from "node:buffer";
import { option, type Options, parseOptions } from "../../../core/mod.ts";
import type { Picture } from "./canvas.ts";

/** Options of an animation. */
export interface AnimationOptions {
  /** How fast it plays, from 0.1 to 50. A GIF rounds each frame's time to 0.01 s. 12.5 by default. */
  framesPerSecond?: number;
}

export const animationOptions: Options<Required<AnimationOptions>> = {
  framesPerSecond: option.number("how fast it plays", { min: 0.1, max: 50 }).default(12.5),
};

/** The byte that ends a GIF file. */
export const GIF_TRAILER = ";";

function checkPicture(picture: Picture): void {
  const { width, height, pixels } = picture ?? {};
  if (pixels instanceof Uint8Array && pixels.length > 0 && pixels.length === 4 * width * height) return;
  throw new Error("A picture must be { width, height, pixels } with four bytes for each pixel, as draw returns it");
}

/** One frame of a looping GIF, with a palette of its own. The first starts with the file's header. */
export async function gifFrame(
  { width, height, pixels }: Picture,
  framesPerSecond: number,
  first: boolean,
): Promise<Uint8Array> {
  const loaded = await import("gifenc");
  // Deno loads gifenc's CommonJS build, which has everything under `default`. A bundler takes its ES module.
  const gifenc = "quantize" in loaded.default ? loaded.default : loaded as unknown as typeof loaded.default;
  const encoder = gifenc.GIFEncoder({ auto: false });
  // gifenc reads the whole buffer behind an array, so it gets a copy.
  const colors = new Uint8Array(pixels);
  const palette = gifenc.quantize(colors, 256);
  if (first) encoder.writeHeader();
  encoder.writeFrame(gifenc.applyPalette(colors, palette), width, height, {
    palette,
    first,
    delay: 1000 / framesPerSecond,
  });
  return encoder.bytes();
}

/**
 * The bytes of a PNG file.
 *
 * ```ts
 * import { encodePng } from "@undula/undula";
 *
 * export const redDot = await encodePng({ width: 1, height: 1, pixels: Uint8Array.of(255, 0, 0, 255) });
 * ```
 */
export async function encodePng(picture: Picture): Promise<Uint8Array> {
  checkPicture(picture);
  return await stampedPng(picture);
}

/** The bytes of a PNG file that names the program which made it. */
export async function stampedPng({ width, height, pixels }: Picture, stamp?: string): Promise<Uint8Array> {
  const { encode } = await import("fast-png");
  return encode({ width, height, data: pixels, text: stamp ? { Software: stamp } : undefined });
}

/**
 * The bytes of a GIF file that shows pictures of one size in a loop.
 *
 * ```ts
 * import { encodeGif } from "@undula/undula";
 *
 * const pictures = [0, 255].map((red) => ({ width: 1, height: 1, pixels: Uint8Array.of(red, 0, 0, 255) }));
 * export const blinking = await encodeGif(pictures, { framesPerSecond: 2 });
 * ```
 */
export async function encodeGif(pictures: readonly Picture[], options: AnimationOptions = {}): Promise<Uint8Array> {
  const { framesPerSecond } = parseOptions("encodeGif", animationOptions, options);
  if (!Array.isArray(pictures) || pictures.length === 0) throw new Error("encodeGif needs a list of pictures");
  pictures.forEach(checkPicture);
  const sizes = [...new Set(pictures.map(({ width, height }) => `${width} × ${height}`))];
  if (sizes.length > 1) throw new Error(`The pictures of a GIF must have one size; got ${sizes.join(" and ")}`);
  const frames = await Promise.all(pictures.map((picture, k) => gifFrame(picture, framesPerSecond, k === 0)));
  return new Uint8Array(Buffer.concat([...frames, Buffer.from(GIF_TRAILER)]));
}
