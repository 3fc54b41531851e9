/** The files of a VTU series that several ranks write: a piece from each, and for each frame a PVTU file that joins them. */
import { join } from "node:path";
import { frameName, permitted, type SeriesPlace } from "./shared/places.ts";
import { Series } from "./shared/series.ts";

function folderName({ name }: SeriesPlace): string {
  return `${name}_parts`;
}

/** One rank's pieces of a series. */
export function piecesOf(series: SeriesPlace, rank: number): SeriesPlace {
  return { directory: join(series.directory, folderName(series)), name: `rank-${rank}`, extension: "vtu" };
}

/** The files that join the pieces. */
export function joinsOf(series: SeriesPlace): SeriesPlace {
  return { ...series, extension: "pvtu" };
}

/** Where a frame's pieces are, from the folder of the file that joins them. */
export function piecePaths(series: SeriesPlace, index: number, ranks: number): string[] {
  return Array.from(
    { length: ranks },
    (_, rank) => `${folderName(series)}/${frameName(piecesOf(series, rank), index)}`,
  );
}

function ranksWithPieces(series: SeriesPlace): number[] {
  const { directory } = piecesOf(series, 0);
  try {
    const names = permitted("read", directory) ? [...Deno.readDirSync(directory)].map(({ name }) => name) : [];
    return [...new Set(names.flatMap((name) => name.match(/^rank-(\d+)_/)?.[1] ?? []))].map(Number);
  } catch {
    return [];
  }
}

/** Removes, from a frame on, what an earlier run with another number of ranks has left. */
export function clearOtherDivisions(series: SeriesPlace, index: number, ranks: number): void {
  const pieces = ranksWithPieces(series).filter((rank) => ranks === 1 || rank >= ranks);
  const others = [ranks === 1 ? joinsOf(series) : series, ...pieces.map((rank) => piecesOf(series, rank))];
  for (const place of others) Series.clearFrom(place, index);
}
