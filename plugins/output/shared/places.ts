/** Where outputs write, so that two of one run never meet in a file, however their paths are spelled. */
import { basename, dirname, isAbsolute, join, normalize, resolve, sep } from "node:path";
import type { Context, Output } from "../../../core/mod.ts";

/** The files `name_0000.extension`, `name_0001.extension`, … of one folder. */
export interface SeriesPlace {
  readonly directory: string;
  readonly name: string;
  readonly extension: string;
}

/** A file, or a series of them. */
export type Place = string | SeriesPlace;

/** A place that an output has taken. */
interface Reservation {
  /** The place as the user spelled it. */
  readonly given: string;
  /** The real path of the file, or of the first of the series. */
  readonly first: string;
  /** Whether a real path is one of its files. */
  holds(path: string): boolean;
}

/** What follows a file's name while it is being written. */
export const PARTIAL = ".partial";

/** Linux gives up on a path after this many links. */
const MOST_LINKS = 40;

/** All outputs of a run are made with one context, which therefore stands for the run. */
const reservations = new WeakMap<Context, Reservation[]>();

/** Whether the program has a permission for a path. It never prompts. */
export function permitted(name: "read" | "write", path: string): boolean {
  return Deno.permissions.querySync({ name, path }).state === "granted";
}

/** What a symbolic link points to, or nothing if the path is no link or may not be read. */
function linkTarget(path: string): string | undefined {
  try {
    return permitted("read", path) ? Deno.readLinkSync(path) : undefined;
  } catch {
    return undefined;
  }
}

/** The one spelling of a path: absolute, and with each link followed that may be read. The file need not exist. */
export function realPath(path: string, linksLeft = MOST_LINKS): string {
  if (dirname(path) === path) return resolve(path);
  const folder = realPath(dirname(path), linksLeft);
  const inFolder = join(folder, basename(path));
  const target = linksLeft > 0 ? linkTarget(inFolder) : undefined;
  if (target === undefined) return inFolder;
  return realPath(isAbsolute(target) ? target : folder + sep + target, linksLeft - 1);
}

/** The name of one file of a series. */
export function frameName({ name, extension }: SeriesPlace, index: number): string {
  return `${name}_${String(index).padStart(4, "0")}.${extension}`;
}

/** The place of a file in a series, or nothing if the series would never use that name. */
export function frameIndex(series: SeriesPlace, file: string): number | undefined {
  const digits = file.match(/_(\d+)\.\w+$/)?.[1];
  return digits && frameName(series, Number(digits)) === file ? Number(digits) : undefined;
}

/** A path without the ending that it has while it is being written. */
export function finishedName(path: string): string {
  return path.endsWith(PARTIAL) ? path.slice(0, -PARTIAL.length) : path;
}

function spelling(place: Place): string {
  return typeof place === "string" ? place : join(place.directory, `${place.name}_*.${place.extension}`);
}

function reservationOf(place: Place): Reservation {
  const given = spelling(place);
  if (typeof place === "string") {
    const first = realPath(place);
    return { given, first, holds: (path) => path === first || finishedName(path) === first };
  }
  const first = join(realPath(normalize(place.directory)), frameName(place, 0));
  const holds = (path: string) =>
    dirname(path) === dirname(first) && frameIndex(place, finishedName(basename(path))) !== undefined;
  return { given, first, holds };
}

/** Whether one place has the other's file, or needs it as a folder. */
function covers(one: Reservation, other: Reservation): boolean {
  return one.holds(other.first) || other.first.startsWith(one.first + sep);
}

/**
 * Takes the places that an output will write, and throws if another output of the run has one of them. A plugin calls
 * it in `create`, and spreads the result into its output. The first place is the one that checkpoints know it by.
 */
export function reserve(context: Context, ...places: [Place, ...Place[]]): Pick<Output, "target" | "givenTarget"> {
  const taken = reservations.get(context) ?? [];
  const wanted = places.map(reservationOf);
  for (const place of wanted) {
    const rival = taken.find((other) => covers(place, other) || covers(other, place));
    if (!rival) continue;
    const where = rival.given === place.given ? place.given : `one place, as "${rival.given}" and "${place.given}"`;
    throw new Error(`Two outputs write to ${where}; give each its own place`);
  }
  reservations.set(context, [...taken, ...wanted]);
  return { target: wanted[0].first, givenTarget: normalize(wanted[0].given) };
}
