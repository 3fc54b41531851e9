/** Triangles coloured by the values at their corners. */
import { interpolateRainbow, interpolateRdBu, interpolateViridis } from "d3-scale-chromatic";
import { around, type Box, type Canvas, type Color, distanceToSegment, eachPixel, INK } from "./canvas.ts";
import type { Pair } from "./font.ts";

/** Triangles on the canvas. A value is NaN where there is none. */
export interface Sheet {
  readonly points: readonly Pair[];
  readonly values: readonly number[];
  readonly simplices: readonly (readonly number[])[];
}

const LEVELS = 511;
/** Pixels nearer than this to the domain make its outline. */
const OUTLINE = 1.6;

function parse(color: string): Color {
  return color.startsWith("#")
    ? color.match(/\w\w/g)!.map((hex) => parseInt(hex, 16))
    : color.match(/\d+/g)!.map(Number);
}

function blueToRed(share: number): string {
  return interpolateRdBu(1 - share);
}

/** The colour at each share of a range: a wheel for angles, blue to red if zero is in the middle, and else viridis. */
export function palette([low, high]: Pair, angles = false): (share: number) => Color {
  const linear = low === -high ? blueToRed : interpolateViridis;
  const scheme = angles ? interpolateRainbow : linear;
  const colors = Array.from({ length: LEVELS }, (_, k) => parse(scheme(k / (LEVELS - 1))));
  return (share) => colors[Math.round(Math.max(0, Math.min(1, share)) * (LEVELS - 1))];
}

/** An angle, moved by whole turns to within half a turn of another. */
function turnedTowards(angle: number, other: number): number {
  return angle - 2 * Math.PI * Math.round((angle - other) / (2 * Math.PI));
}

/**
 * Fills sheets and outlines their union. Each pixel takes its value from the nearest triangle, which closes the hairline
 * gaps between cells that were split differently. `angles` are blended the short way round.
 */
export function shade(
  canvas: Canvas,
  clip: Box,
  sheets: readonly Sheet[],
  color: (value: number) => Color,
  angles = false,
): void {
  const distances = new Float32Array(canvas.width * canvas.height).fill(OUTLINE);
  const nearest = new Float64Array(distances.length);
  for (const { points, values, simplices } of sheets) {
    for (const corners of simplices) {
      const [a, b, c] = corners.map((k) => points[k]);
      const [qa, qb, qc] = corners.map((k) => angles ? turnedTowards(values[k], values[corners[0]]) : values[k]);
      const area = (b[0] - a[0]) * (c[1] - a[1]) - (c[0] - a[0]) * (b[1] - a[1]);
      if (Math.abs(area) < 1e-12 || Number.isNaN(qa + qb + qc)) continue;
      eachPixel(around([a, b, c], OUTLINE, clip), (i, j) => {
        const at = j * canvas.width + i;
        const x = i + 0.5;
        const y = j + 0.5;
        if (distances[at] === 0) return;
        const wb = ((x - a[0]) * (c[1] - a[1]) - (c[0] - a[0]) * (y - a[1])) / area;
        const wc = ((b[0] - a[0]) * (y - a[1]) - (x - a[0]) * (b[1] - a[1])) / area;
        const distance = wb >= 0 && wc >= 0 && wb + wc <= 1
          ? 0
          : Math.min(distanceToSegment(x, y, a, b), distanceToSegment(x, y, b, c), distanceToSegment(x, y, c, a));
        if (distance >= distances[at]) return;
        const sa = Math.max(0, 1 - wb - wc);
        const sb = Math.max(0, wb);
        const sc = Math.max(0, wc);
        distances[at] = distance;
        nearest[at] = (sa * qa + sb * qb + sc * qc) / (sa + sb + sc);
      });
    }
  }
  eachPixel(clip, (i, j) => {
    const at = j * canvas.width + i;
    const out = 2 * distances[at] / OUTLINE;
    if (out < 1) canvas.paint(i, j, color(angles ? turnedTowards(nearest[at], 0) : nearest[at]));
    canvas.paint(i, j, INK, 0.8 * Math.max(0, 1 - Math.abs(out - 1)) ** 1.5);
  });
}
