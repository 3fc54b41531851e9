/** The boundaries that move on given paths. */
import type { Context, MeshNodes, NodalMotion } from "../../../core/mod.ts";
import { contactChecks } from "./contacts.ts";
import { crushingCheck } from "./crushing.ts";
import type { PathEntry } from "./entries.ts";
import { shiftWriter } from "./paths.ts";
import type { Region } from "./region.ts";
import type { Samples } from "./samples.ts";
import { surroundShares } from "./surround.ts";
import { WallMap } from "./wall_map.ts";

/** A function that writes the displacement of these boundaries' samples at a time. It leaves the others alone. */
export function wallShifts(
  entries: readonly PathEntry[],
  region: Region,
  samples: Samples,
  { dimension, warn }: Context,
): (t: number, shifts: Float64Array) => void {
  const parts = entries.map((entry) => ({
    start: dimension * samples.points.findIndex(({ name }) => name === entry.name),
    write: shiftWriter(entry, samples.points.filter(({ name }) => name === entry.name).map(({ X }) => X)),
    shares: entry.surround && surroundShares(region, samples, entry.name, entry.surround, warn),
  }));
  return (t, shifts) => {
    for (const { start, write, shares } of parts) {
      write(t, shifts, start);
      if (!shares) continue;
      for (let k = 0; k < shares.length; k++) {
        for (let axis = 0; axis < dimension; axis++) shifts[start + k * dimension + axis] *= shares[k];
      }
    }
  };
}

/** Places the nodes when every moving boundary has a path. */
export function followPaths(
  entries: readonly PathEntry[],
  region: Region,
  nodes: MeshNodes,
  context: Context,
): ReturnType<NodalMotion["bind"]> {
  const map = new WallMap(region, nodes);
  const writeShifts = wallShifts(entries, region, map.samples, context);
  const checkContacts = contactChecks(region, map.samples);
  const checkCrushing = region.reach === undefined ? undefined : crushingCheck(region, map.nodes);
  const shifts = new Float64Array(map.samples.points.length * context.dimension);
  const rates = shifts.slice();
  return (t, position, velocity) => {
    writeShifts(t, shifts);
    checkContacts(shifts, t);
    nodes.differentiate(writeShifts, t, rates);
    // One fixed linear map carries the displacement and the velocity inward, so the two stay consistent.
    map.move(shifts, rates, nodes.coordinates, position, velocity);
    checkCrushing?.(shifts, position, t);
  };
}
