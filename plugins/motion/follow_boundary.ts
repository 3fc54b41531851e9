import {
  type Context,
  type MeshData,
  type MeshNodes,
  type NodalMotion,
  option,
  parseOptions,
  type Plugin,
  type Point,
} from "../../core/mod.ts";
import { contactChecks } from "./follow_boundary/contacts.ts";
import { crushingCheck } from "./follow_boundary/crushing.ts";
import { type Path, shiftWriter } from "./follow_boundary/paths.ts";
import { Region } from "./follow_boundary/region.ts";
import type { Samples } from "./follow_boundary/samples.ts";
import { type Surround, surroundShares } from "./follow_boundary/surround.ts";
import { WallMap } from "./follow_boundary/wall_map.ts";

/** How one boundary moves. It has either a `position` or a `displacement`. */
export interface MovingBoundary {
  /** Where its undeformed point `X` is at time `t`. */
  position?: (X: Point, t: number) => Point;
  /** How far `X` has moved at time `t`. Unlike a position, it loses no digits if it is small beside `X`. */
  displacement?: (X: Point, t: number) => Point;
  /** The width of the strip inside its rim over which the motion fades to nothing, as a loudspeaker's does. */
  surround?: number;
  /** The fixed boundaries that hold the surround. By default, those that continue this one within 50°. */
  frame?: readonly string[];
}

/** Options of the `"follow-boundary"` motion. */
export interface FollowBoundaryOptions {
  /** For each boundary that moves, by name: where its undeformed point `X` is at time `t`. The others stay. */
  boundaries: Record<string, ((X: Point, t: number) => Point) | MovingBoundary>;
  /** The distance from the moving boundaries beyond which the mesh stays at rest. By default there is none. */
  reach?: number;
}

/** A moving boundary whose options have been checked. */
interface Entry extends Path {
  readonly surround?: Surround;
}

const isObject = (x: unknown): x is object => typeof x === "object" && x !== null && !Array.isArray(x);

const nameList = (description: string) =>
  option.custom<readonly string[]>(
    description,
    "a list of boundary names",
    (x) => Array.isArray(x) && x.every((name) => typeof name === "string"),
  ).optional();

const length = (description: string) =>
  option.custom<number>(description, "a finite number above 0", (x) => Number.isFinite(x) && x as number > 0)
    .optional();

function entryOf(name: string, given: FollowBoundaryOptions["boundaries"][string]): Entry {
  if (typeof given === "function") return { name, gives: "position", at: given };
  const owner = `boundary "${name}" of motion "follow-boundary"`;
  const { position, displacement, surround, frame } = parseOptions<MovingBoundary>(owner, {
    position: option.function<Path["at"]>("(X, t) => x").optional(),
    displacement: option.function<Path["at"]>("(X, t) => x − X").optional(),
    surround: length("the width over which the motion fades at the rim"),
    frame: nameList("the fixed boundaries that hold the surround"),
  }, given);
  const at = position ?? displacement;
  if (!at || position && displacement) throw new Error(`The ${owner} needs either "position" or "displacement"`);
  if (frame && !surround) throw new Error(`The ${owner} has a "frame", but no "surround" for it to hold`);
  return {
    name,
    gives: position ? "position" : "displacement",
    at,
    surround: surround ? { width: surround, frame } : undefined,
  };
}

/** A function that writes the displacement of every sample at a time. */
function wallShifts(entries: readonly Entry[], region: Region, samples: Samples, { dimension, warn }: Context) {
  const parts = entries.map((entry) => ({
    start: dimension * samples.points.findIndex(({ name }) => name === entry.name),
    write: shiftWriter(entry, samples.points.filter(({ name }) => name === entry.name).map(({ X }) => X)),
    shares: entry.surround && surroundShares(region, samples, entry.name, entry.surround, warn),
  }));
  return (t: number, shifts: Float64Array) => {
    for (const { start, write, shares } of parts) {
      write(t, shifts, start);
      if (!shares) continue;
      for (let k = 0; k < shares.length; k++) {
        for (let axis = 0; axis < dimension; axis++) shifts[start + k * dimension + axis] *= shares[k];
      }
    }
  };
}

function bind(entries: readonly Entry[], region: Region, nodes: MeshNodes, context: Context) {
  const map = new WallMap(region, nodes);
  const writeShifts = wallShifts(entries, region, map.samples, context);
  const checkContacts = contactChecks(region, map.samples);
  const checkCrushing = region.reach === undefined ? undefined : crushingCheck(region, map.nodes);
  const shifts = new Float64Array(map.samples.points.length * context.dimension);
  const rates = shifts.slice();
  return (t: number, position: Float64Array, velocity: Float64Array) => {
    writeShifts(t, shifts);
    checkContacts(shifts, t);
    nodes.differentiate(writeShifts, t, rates);
    // One fixed linear map carries the displacement and the velocity inward, so the two stay consistent.
    map.move(shifts, rates, nodes.coordinates, position, velocity);
    checkCrushing?.(shifts, position, t);
  };
}

function create({ boundaries, reach }: FollowBoundaryOptions, context: Context): NodalMotion {
  const entries = Object.entries(boundaries).map(([name, given]) => entryOf(name, given));
  const names = Object.keys(boundaries);
  const regions = new WeakMap<MeshData, Region>();
  const regionOf = (mesh: MeshData) => {
    // Faces between two cells that have no condition are no wall, so they move with the mesh.
    const ignore = [...mesh.boundaries.keys()].filter((name) =>
      ![...names, ...context.conditions ?? []].includes(name)
    );
    if (!regions.has(mesh)) regions.set(mesh, new Region(mesh, context.dimension, { names, reach, ignore }));
    return regions.get(mesh)!;
  };
  const motion: NodalMotion = {
    bind: (nodes) => bind(entries, regionOf(nodes.mesh), nodes, context),
    boundaryPaths: new Map(entries.map(({ name, at }) => [name, at])),
  };
  if (reach === undefined) return motion;
  // The caller gets copies, since it may reorder them.
  return { ...motion, movingCells: (mesh) => regionOf(mesh).cells.map((cells) => cells.slice()) };
}

/** Moves named boundaries as given. The other boundaries stay, and the interior follows. */
export const followBoundary: Plugin<"motion", FollowBoundaryOptions> = {
  name: "follow-boundary",
  description: "Named boundaries move as given, and the interior follows",
  options: {
    boundaries: option.custom(
      "where each moving boundary's points are",
      "an object with a function (X, t) => position, or { position or displacement, surround, frame }, for one or " +
        "more boundary names",
      (x) => {
        const entries = isObject(x) ? Object.values(x) : [];
        return entries.length > 0 && entries.every((entry) => typeof entry === "function" || isObject(entry));
      },
    ),
    reach: length("the distance from the moving boundaries beyond which the mesh rests; none if left out"),
  },
  create,
};
