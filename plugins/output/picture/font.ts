/** Text as polygons, in units of the font's size. */
import { between } from "../shared/lattice.ts";
import { EM, GLYPHS } from "./glyphs.ts";

/** Two numbers: a place in the plane, or the ends of an interval. */
export type Pair = readonly [number, number];

/** A letter that the font lacks shows as the replacement character. */
function glyphs(text: string): { width: number; contours: string[] }[] {
  return Array.from(text.normalize().replace(/\s/g, " "), (letter) => {
    const [width, ...contours] = (GLYPHS[letter] ?? GLYPHS["\ufffd"]).split("|");
    return { width: Number(width) / EM, contours };
  });
}

/** Flattens a TrueType contour, which passes midway between two control points in a row. */
function polygon(contour: string, left: number): Pair[] {
  const points = contour.split(" ").map((point) => {
    const [x, y] = point.split(/[,;]/).map((value) => Number(value) / EM);
    return { at: [left + x, y] as Pair, control: point.includes(";") };
  });
  return points.flatMap(({ at, control }, k) => {
    if (!control) return [at];
    const [from, to] = [points.at(k - 1)!, points[(k + 1) % points.length]]
      .map((next) => next.control ? between(at, next.at, 0.5) : next.at);
    return [0, 0.25, 0.5, 0.75].map((s) => between(between(from, at, s), between(at, to, s), s));
  });
}

/** The length of a line of text. */
export function textWidth(text: string): number {
  return glyphs(text).reduce((sum, { width }) => sum + width, 0);
}

/** The contours of a line of text that starts at the origin, with y upwards. */
export function outline(text: string): Pair[][] {
  let left = 0;
  return glyphs(text).flatMap(({ width, contours }) => {
    const polygons = contours.map((contour) => polygon(contour, left));
    left += width;
    return polygons;
  });
}
