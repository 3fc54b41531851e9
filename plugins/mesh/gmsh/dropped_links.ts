/** Notices sides that were probably periodic until an old format dropped their link. */
import { formatNumbers, type Point } from "../../../core/mod.ts";
import { between, dot, mean } from "../../shared/points.ts";
import type { Cells } from "./cells.ts";
import { areaVector, centreOf, type Face } from "./face.ts";
import { type FacePair, isSameShift, Translations } from "./translations.ts";

/** The cause, and its remedy. */
export const DROPPED_LINKS: string = "Gmsh's formats 1 and 2 drop the periodic link of sides that are in no physical " +
  "group: put them in one, or save with -format msh41";

/**
 * A periodic side sweeps much of the domain on its way to the other. Opposite facets of a round wall are translations
 * of each other too, but sweep less than this share.
 */
const LEAST_SWEPT_SHARE = 0.3;

function directionKey(normal: Point): string {
  return normal.map((x) => Math.round(1e4 * x)).join();
}

/** For each direction that some faces look in, the opposite direction, and the outermost of those faces. */
function outermostSides(cells: Cells, faces: readonly Face[]): Map<string, { opposite: string; faces: Face[] }> {
  const measured = faces.map((face) => {
    const area = areaVector(cells, face);
    return { face, normal: area.map((x) => x / Math.hypot(...area)), centre: centreOf(cells, face) };
  });
  const sides = new Map<string, { opposite: string; faces: Face[] }>();
  for (const [key, parallel] of Map.groupBy(measured, ({ normal }) => directionKey(normal))) {
    const { normal, centre } = parallel[0];
    const offsets = parallel.map((other) => between(centre, other.centre));
    const extent = offsets.reduce((most, offset) => Math.max(most, Math.hypot(...offset)), 0);
    const height = offsets.reduce((most, offset) => Math.max(most, dot(offset, normal)), 0);
    const outermost = parallel.filter((_, k) => dot(offsets[k], normal) >= height - 1e-4 * extent);
    sides.set(key, { opposite: directionKey(normal.map((x) => -x)), faces: outermost.map(({ face }) => face) });
  }
  return sides;
}

/** The translations that carry whole flat pieces of the `open` faces to others. A curved side has many such pieces. */
function matchingSides(cells: Cells, open: readonly Face[]): { shift: Point; pairs: FacePair[] }[] {
  const translations = new Translations(cells, open);
  const middle = (faces: readonly Face[]) => mean(faces.map((face) => centreOf(cells, face)));
  const sides = outermostSides(cells, open);
  const found: { shift: Point; pairs: FacePair[] }[] = [];
  for (const { opposite, faces } of sides.values()) {
    const others = sides.get(opposite)?.faces;
    if (others?.length !== faces.length) continue;
    const shift = between(middle(faces), middle(others));
    // Each pair of sides is met from both ends, and is taken from the one where the first component is positive.
    if (shift.find((x) => Math.abs(x) > 1e-4 * Math.hypot(...shift))! < 0) continue;
    const pairs = translations.pairs(faces, shift);
    if (pairs.length < faces.length) continue;
    const known = found.find((other) => isSameShift(other.shift, shift));
    if (known) known.pairs = known.pairs.concat(pairs);
    else found.push({ shift, pairs });
  }
  return found;
}

/** A warning for each two `open` sides that match, unless the file has elements for both and so would link them. */
export function droppedLinkWarnings(
  cells: Cells,
  outer: readonly Face[],
  open: readonly Face[],
  isSaved: (face: Face) => boolean,
): string[] {
  if (open.every(isSaved)) return [];
  const flux = outer.reduce((sum, face) => sum + dot(areaVector(cells, face), centreOf(cells, face)), 0);
  const volume = flux / cells.dimension;
  return matchingSides(cells, open).flatMap(({ shift, pairs }) => {
    const unsaved = pairs.filter(({ near, far }) => !isSaved(near) || !isSaved(far));
    const swept = unsaved.reduce((sum, { far }) => sum + dot(areaVector(cells, far), shift), 0);
    if (swept < LEAST_SWEPT_SHARE * volume) return [];
    const near = describeSide(cells, unsaved.map((pair) => pair.near), shift);
    const far = describeSide(cells, unsaved.map((pair) => pair.far), shift);
    return `The sides ${near} and ${far} match, but the Gmsh file does not link them, so they stay boundaries and ` +
      `are not periodic. ${DROPPED_LINKS}. If they are walls, a physical group ends this warning too`;
  });
}

/** Such as "at y = 1", or "around (0.5, 1)" if the side is not in a coordinate plane. */
function describeSide(cells: Cells, faces: readonly Face[], shift: Point): string {
  const tolerance = 1e-9 * Math.hypot(...shift);
  const centres = faces.map((face) => centreOf(cells, face));
  const middle = mean(centres).map((x) => Math.abs(x) < tolerance ? 0 : x);
  const area = areaVector(cells, faces[0]);
  const axis = area.findIndex((x) => Math.abs(x) > (1 - 1e-9) * Math.hypot(...area));
  const isPlane = axis >= 0 && centres.every((centre) => Math.abs(centre[axis] - middle[axis]) < tolerance);
  return isPlane ? `at ${"xyz"[axis]} = ${formatNumbers(middle[axis])}` : `around ${formatNumbers(middle)}`;
}
