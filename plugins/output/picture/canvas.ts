/** Smooth lines and text on a grid of pixels. Pixel `(i, j)` covers the square from `(i, j)` to `(i + 1, j + 1)`. */
import { outline, type Pair, textWidth } from "./font.ts";

/** An image in memory. */
export interface Picture {
  /** The number of pixels across. */
  readonly width: number;
  /** The number of pixels down. */
  readonly height: number;
  /** Red, green, blue and opacity of each pixel, row by row from the top left. */
  readonly pixels: Uint8Array;
}

/** Red, green and blue, from 0 to 255. */
export type Color = readonly number[];

/** The pixels from `left` and `top` up to, but without, `right` and `bottom`. */
export interface Box {
  readonly left: number;
  readonly top: number;
  readonly right: number;
  readonly bottom: number;
}

export interface TextStyle {
  readonly size: number;
  /** Which part of the text lies at its anchor: 0 the start, ½ the middle, 1 the end. */
  readonly align: number;
  /** Longer text is made smaller. */
  readonly room: number;
  readonly upwards?: boolean;
}

export const INK: Color = [25, 25, 25];
const SCAN_LINES = 8;

/** The distance from a point to the segment from `a` to `b`. */
export function distanceToSegment(x: number, y: number, a: Pair, b: Pair): number {
  const dx = b[0] - a[0];
  const dy = b[1] - a[1];
  const along = Math.max(0, Math.min(1, ((x - a[0]) * dx + (y - a[1]) * dy) / (dx * dx + dy * dy || 1)));
  return Math.sqrt((x - a[0] - along * dx) ** 2 + (y - a[1] - along * dy) ** 2);
}

/** The pixels of `clip` whose centres may lie within `margin` of the shape with these corners. */
export function around(corners: readonly Pair[], margin: number, clip: Box): Box {
  let left = Infinity;
  let top = Infinity;
  let right = -Infinity;
  let bottom = -Infinity;
  for (const [x, y] of corners) {
    left = Math.min(left, x);
    right = Math.max(right, x);
    top = Math.min(top, y);
    bottom = Math.max(bottom, y);
  }
  return {
    left: Math.max(clip.left, Math.round(left - margin)),
    top: Math.max(clip.top, Math.round(top - margin)),
    right: Math.min(clip.right, Math.round(right + margin)),
    bottom: Math.min(clip.bottom, Math.round(bottom + margin)),
  };
}

/** Calls `visit` with the column and row of each pixel in a box. */
export function eachPixel({ left, top, right, bottom }: Box, visit: (i: number, j: number) => void): void {
  for (let j = top; j < bottom; j++) for (let i = left; i < right; i++) visit(i, j);
}

/** The stretches of the line at height `y` that closed contours enclose, by the non-zero winding rule. */
function enclosed(contours: readonly (readonly Pair[])[], y: number): Pair[] {
  const crossings: Pair[] = [];
  for (const contour of contours) {
    contour.forEach(([x0, y0], k) => {
      const [x1, y1] = contour[(k + 1) % contour.length];
      if (y0 <= y !== y1 <= y) crossings.push([x0 + (x1 - x0) * (y - y0) / (y1 - y0), Math.sign(y1 - y0)]);
    });
  }
  let winding = 0;
  return crossings.sort((a, b) => a[0] - b[0]).flatMap(([x, turn], k): Pair[] =>
    (winding += turn) === 0 ? [] : [[x, crossings[k + 1][0]]]
  );
}

/** A white picture to draw on. */
export class Canvas implements Picture {
  readonly pixels: Uint8Array;
  readonly #all: Box;

  constructor(readonly width: number, readonly height: number) {
    this.pixels = new Uint8Array(4 * width * height).fill(255);
    this.#all = { left: 0, top: 0, right: width, bottom: height };
  }

  paint(i: number, j: number, color: Color, opacity = 1): void {
    const at = 4 * (j * this.width + i);
    for (let c = 0; c < 3; c++) this.pixels[at + c] += Math.round(opacity * (color[c] - this.pixels[at + c]));
  }

  /** Draws paths as one layer, so that they are no darker where they meet or repeat. */
  stroke(paths: Iterable<readonly Pair[]>, thickness: number, color: Color, opacity = 1, clip = this.#all): void {
    const cover = new Float32Array(this.width * this.height);
    const reach = (thickness + 1) / 2;
    for (const path of paths) {
      for (let k = 1; k < path.length; k++) {
        eachPixel(around([path[k - 1], path[k]], reach, clip), (i, j) => {
          const part = Math.min(1, reach - distanceToSegment(i + 0.5, j + 0.5, path[k - 1], path[k]));
          cover[j * this.width + i] = Math.max(cover[j * this.width + i], part);
        });
      }
    }
    eachPixel(clip, (i, j) => {
      if (cover[j * this.width + i] > 0) this.paint(i, j, color, opacity * cover[j * this.width + i]);
    });
  }

  /** Writes one line of text, with the middle of its digits' height at the anchor. */
  text(text: string, [x, y]: Pair, { size, align, room, upwards }: TextStyle): void {
    const width = textWidth(text);
    const scale = Math.min(size, room / width);
    this.#fill(
      outline(text).map((contour) =>
        contour.map(([u, v]): Pair => {
          const along = scale * (u - align * width);
          const up = scale * (v - 0.36);
          return upwards ? [x - up, y - along] : [x + along, y - up];
        })
      ),
    );
  }

  #fill(contours: readonly (readonly Pair[])[]): void {
    const box = around(contours.flat(), 1, this.#all);
    for (let j = box.top; j < box.bottom; j++) {
      const cover = new Float32Array(this.width);
      for (let line = 0.5; line < SCAN_LINES; line++) {
        for (const [from, to] of enclosed(contours, j + line / SCAN_LINES)) {
          for (let i = Math.max(0, Math.floor(from)); i < Math.min(to, this.width); i++) {
            cover[i] += (Math.min(to, i + 1) - Math.max(from, i)) / SCAN_LINES;
          }
        }
      }
      for (let i = box.left; i < box.right; i++) this.paint(i, j, INK, cover[i]);
    }
  }
}
