/** Complex amplitudes as VTU files and pictures. */
import { join } from "node:path";
import type { Snapshot } from "../../../core/mod.ts";
import { checkWritable, writeFile } from "../shared/files.ts";
import { render } from "../picture/draw.ts";
import { stampedPng } from "../picture/encode.ts";
import type { PictureOptions } from "../picture/options.ts";
import type { Quantity } from "../picture/pieces.ts";
import { frameName, type SeriesPlace } from "../shared/places.ts";
import { Series } from "../shared/series.ts";
import { vectorsAmong } from "../shared/vectors.ts";
import { COLLECTION_END, collectionEntry, header, unstructuredGrid } from "../shared/vtk_xml.ts";
import type { Nodes } from "./nodes.ts";
import type { Amplitudes } from "./sums.ts";

/** The list for ParaView, and the series of VTU files, of amplitudes' pictures and of phases' pictures. */
export type Places = [list: string, grids: SeriesPlace, ...pictures: SeriesPlace[]];

export function placesOf(directory: string, name: string, pictures: boolean): Places {
  const kinds = pictures ? ["amplitude", "phase"] : [];
  return [
    join(directory, `${name}.pvd`),
    { directory, name, extension: "vtu" },
    ...kinds.map((kind) => ({ directory, name: `${name}_${kind}`, extension: "png" })),
  ];
}

function amplitudeOf(real: number, imaginary: number): number {
  return Math.hypot(real, imaginary);
}

function phaseOf(real: number, imaginary: number): number {
  return Math.atan2(imaginary, real);
}

/** Each field's amplitude, phase, and real and imaginary parts, by their names in a file. */
function arraysOf(fields: readonly string[], nodes: Nodes, amplitudes: Amplitudes): Record<string, Float64Array> {
  return Object.fromEntries(fields.flatMap((field, f) => {
    const real = amplitudes.real.subarray(f * nodes.count, (f + 1) * nodes.count);
    const imaginary = amplitudes.imaginary.subarray(f * nodes.count, (f + 1) * nodes.count);
    return [
      [`${field}_amplitude`, real.map((part, k) => amplitudeOf(part, imaginary[k]))],
      [`${field}_phase`, real.map((part, k) => phaseOf(part, imaginary[k]))],
      [`${field}_real`, real],
      [`${field}_imaginary`, imaginary],
    ];
  }));
}

/** What the files hold and show. */
export interface Contents {
  readonly frequencies: readonly number[];
  readonly fields: readonly string[];
  readonly version?: "1.0" | "2.2";
  readonly picture: PictureOptions;
}

export class HarmonicFiles {
  readonly #list: string;
  readonly #grids: Series;
  readonly #pictures: Series[];

  constructor([list, grids, ...pictures]: Places, readonly contents: Contents) {
    checkWritable(list);
    this.#list = list;
    this.#grids = Series.open(grids);
    this.#pictures = pictures.map((place) => Series.open(place));
  }

  /** Writes every file, on the cells of a snapshot. */
  async write(cells: Snapshot, nodes: Nodes, amplitudes: readonly Amplitudes[]): Promise<void> {
    const { frequencies, fields, version } = this.contents;
    const vectors = vectorsAmong(fields, cells.dimension).flatMap((vector) =>
      ["real", "imaginary"].map((part) => ({
        name: `${vector.name}_${part}`,
        fields: vector.fields.map((field) => `${field}_${part}`),
      }))
    );
    // The earlier run's list goes before its files do, so that it never names a file of this run.
    const listStart = header("Collection", "1.0");
    writeFile(this.#list, [listStart, COLLECTION_END]);
    for (const [k, frequency] of frequencies.entries()) {
      const snapshot = nodes.withFields(cells, arraysOf(fields, nodes, amplitudes[k]));
      const constants = { frequency };
      await this.#grids.write(k, (stamp) => unstructuredGrid(snapshot, { constants, vectors, stamp, version }));
      await this.#draw(k, snapshot);
    }
    const entries = frequencies.map((frequency, k) => collectionEntry(frequency, frameName(this.#grids.place, k)));
    writeFile(this.#list, [listStart, ...entries, COLLECTION_END]);
  }

  /** Amplitude and phase have kinks and jumps, so a picture interpolates the two parts and only then combines them. */
  async #draw(index: number, snapshot: Snapshot): Promise<void> {
    const { frequencies, fields, picture } = this.contents;
    const { field = fields[0] } = picture;
    const parts = [`${field}_real`, `${field}_imaginary`];
    const amplitude: Quantity = { label: `amplitude of ${field}`, parts, of: amplitudeOf, kind: "size" };
    const phase: Quantity = { label: `phase of ${field} (rad)`, parts, of: phaseOf, kind: "angle" };
    const common = { ...picture, subject: { symbol: "f", value: frequencies[index] } };
    const views = [{ ...common, quantity: amplitude }, { ...common, quantity: phase, range: undefined }];
    for (const [k, series] of this.#pictures.entries()) {
      await series.write(index, async (stamp) => [await stampedPng(render(snapshot, views[k])[0], stamp)]);
    }
  }
}
