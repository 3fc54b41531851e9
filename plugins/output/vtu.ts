import { join } from "node:path";
import type { Frame, Plugin } from "../../core/mod.ts";
import { recommend } from "../../core/unstable.ts";
import { GrowingFile, type Mark } from "./growing_file.ts";
import { checkUnclaimed, everyOption, reserve } from "./shared/files.ts";
import { frameName } from "./shared/places.ts";
import { directoryOption, nameOption, Series } from "./shared/series.ts";
import { vectorsAmong } from "./shared/vectors.ts";
import {
  COLLECTION_END,
  collectionEntry,
  header,
  joinedGrid,
  unstructuredGrid,
  versionOption,
} from "./shared/vtk_xml.ts";
import { clearOtherDivisions, joinsOf, piecePaths, piecesOf } from "./vtu_parts.ts";

/** Options of the `"vtu"` output. */
export interface VtuOptions {
  /** The folder. */
  directory: string;
  /** How the files' names start. `"solution"` by default. */
  name?: string;
  /** The simulated time between files. By default only the end is written. */
  every?: number;
  /** The version of the file format. By default `"2.2"` with hexahedra and else `"1.0"`. meshio reads only `"1.0"`. */
  version?: "1.0" | "2.2";
}

/** The files `solution_0000.vtu`, … and `solution.pvd`, which lists each with its time once it is whole. */
export const vtu: Plugin<"output", VtuOptions & { name: string }> = {
  name: "vtu",
  description: "High-order cells on the moved mesh, as a series for ParaView",
  options: {
    directory: directoryOption,
    name: nameOption.default("solution"),
    every: everyOption.optional(),
    version: versionOption,
  },
  create({ directory, name, every, version }, context) {
    const listPath = join(directory, `${name}.pvd`);
    const place = { directory, name, extension: "vtu" };
    const gridOf = (frame: Frame) => (stamp: string) => {
      const vectors = vectorsAmong(frame.fields, frame.dimension);
      return unstructuredGrid(frame, { constants: { TimeValue: frame.time }, vectors, stamp, version });
    };
    return {
      ...reserve(context, listPath, place),
      every,
      open(run) {
        const { ranks = 1 } = run;
        checkUnclaimed(listPath, run);
        const series = Series.open(ranks > 1 ? joinsOf(place) : place);
        const list = new GrowingFile(listPath, COLLECTION_END, run.saved as Mark | undefined);
        const joinOf = (frame: Frame) => (stamp: string) =>
          joinedGrid(frame, vectorsAmong(frame.fields, frame.dimension), stamp, piecePaths(place, frame.index, ranks));
        let isFirst = true;
        return {
          async write(frame) {
            // The earlier run's list goes before its frames do, so that it never names a file of this run.
            if (list.empty) list.append(header("Collection", "1.0"));
            await series.write(frame.index, ranks > 1 ? joinOf(frame) : gridOf(frame));
            if (isFirst) clearOtherDivisions(place, frame.index, ranks);
            isFirst = false;
            list.append(collectionEntry(frame.time, frameName(series.place, frame.index)));
          },
          save: () => list.mark,
        };
      },
      openPart(_, rank) {
        const pieces = Series.open(piecesOf(place, rank));
        return { write: (frame) => pieces.write(frame.index, gridOf(frame)) };
      },
    };
  },
};

recommend("an output that each rank writes", vtu.name);
