import { Buffer } from "node:buffer";
import { join } from "node:path";
import type { Plugin, Shape, Snapshot } from "../../core/mod.ts";
import {
  checkUnclaimed,
  checkWritable,
  directoryOption,
  everyOption,
  GrowingFile,
  type Mark,
  nameOption,
  numbered,
  writeFile,
} from "./files.ts";
import { lagrangeCells } from "./lagrange.ts";

/** Options of the `"vtu"` output. */
export interface VtuOptions {
  /** The folder. */
  directory: string;
  /** How the files' names start. `"solution"` by default. */
  name?: string;
  /** The simulated time between files. By default only the end is written. */
  every?: number;
}

/** Lagrange cells that share no points, because the solution jumps between cells. */
interface Grid {
  /** Three coordinates for each point. */
  readonly points: Float64Array;
  readonly fields: readonly Float64Array[];
  /** Where each cell's points end. */
  readonly offsets: number[];
  readonly types: number[];
}

/** A multiple of 3, so that pieces of this length join into one base64 text. */
const BYTES_PER_WRITE = 3 * 2 ** 20;

const VTK_TYPES: Readonly<Record<Shape, number>> = {
  line: 68,
  triangle: 69,
  quadrilateral: 70,
  tetrahedron: 71,
  hexahedron: 72,
};

function gridOf({ groups, fields }: Snapshot): Grid {
  const pieces = groups.map((group) => lagrangeCells(group).map(({ points }) => points));
  const size = groups.reduce((sum, { count }, g) => sum + count * pieces[g].flat().length, 0);
  const grid: Grid = {
    points: new Float64Array(3 * size),
    fields: fields.map(() => new Float64Array(size)),
    offsets: [],
    types: [],
  };
  let first = 0;
  groups.forEach((group, g) => {
    const valuesIn = group.at(pieces[g].flat());
    for (let cell = 0; cell < group.count; cell++) {
      const values = valuesIn(cell);
      values.position.forEach((xs, axis) => xs.forEach((x, k) => grid.points[3 * (first + k) + axis] = x));
      values.fields.forEach((field, f) => grid.fields[f].set(field, first));
      for (const { length } of pieces[g]) {
        grid.offsets.push(first += length);
        grid.types.push(VTK_TYPES[group.shape]);
      }
    }
  });
  return grid;
}

/** Text as the value of an XML attribute. XML has no way to write most control characters. */
function quoted(text: string): string {
  return `"${text.replace(/[&<>"'\t\r\n]/g, (c) => `&#${c.charCodeAt(0)};`).replace(/\p{Cc}/gu, "\ufffd")}"`;
}

function* dataArray(name: string, values: Float64Array | Int32Array | Uint8Array, more = ""): Iterable<string> {
  const type = values instanceof Float64Array ? "Float64" : values instanceof Int32Array ? "Int32" : "UInt8";
  const length = BigUint64Array.of(BigInt(values.byteLength));
  const bytes = Buffer.concat([length, values].map(({ buffer }) => new Uint8Array(buffer)));
  yield `<DataArray type="${type}" Name=${quoted(name)}${more} format="binary">`;
  for (let at = 0; at < bytes.length; at += BYTES_PER_WRITE) yield bytes.toString("base64", at, at + BYTES_PER_WRITE);
  yield "</DataArray>\n";
}

/** Readers take a version below 2.1 to mean an older order of a hexahedron's nodes. */
function header(type: string): string {
  return `<?xml version="1.0" encoding="UTF-8"?>\n` +
    `<VTKFile type="${type}" version="2.2" byte_order="LittleEndian" header_type="UInt64">\n<${type}>\n`;
}

function* unstructuredGrid(snapshot: Snapshot): Iterable<string> {
  const { points, fields, offsets, types } = gridOf(snapshot), size = points.length / 3;
  yield `${header("UnstructuredGrid")}<FieldData>\n`;
  yield* dataArray("TimeValue", Float64Array.of(snapshot.time), ' NumberOfTuples="1"');
  yield `</FieldData>\n<Piece NumberOfPoints="${size}" NumberOfCells="${types.length}">\n`;
  yield `<PointData Scalars=${quoted(snapshot.fields[0])}>\n`;
  for (const [f, name] of snapshot.fields.entries()) yield* dataArray(name, fields[f]);
  yield "</PointData>\n<Points>\n";
  yield* dataArray("Points", points, ' NumberOfComponents="3"');
  yield "</Points>\n<Cells>\n";
  yield* dataArray("connectivity", new Int32Array(size).map((_, k) => k));
  yield* dataArray("offsets", Int32Array.from(offsets));
  yield* dataArray("types", Uint8Array.from(types));
  yield "</Cells>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n";
}

/** The files `solution_0000.vtu`, … and `solution.pvd`, which lists each with its time once it is whole. */
export const vtu: Plugin<"output", VtuOptions & { name: string }> = {
  name: "vtu",
  description: "High-order cells on the moved mesh, as a series for ParaView",
  options: { directory: directoryOption, name: nameOption.default("solution"), every: everyOption.optional() },
  create: ({ directory, name, every }) => ({
    target: join(directory, `${name}.pvd`),
    every,
    open(run) {
      checkUnclaimed(join(directory, `${name}.pvd`), run);
      checkWritable(join(directory, numbered(name, 0, "vtu")));
      const trailer = "</Collection>\n</VTKFile>\n";
      const series = new GrowingFile(join(directory, `${name}.pvd`), trailer, run.saved as Mark | undefined);
      return {
        write(frame) {
          const file = numbered(name, frame.index, "vtu");
          writeFile(join(directory, file), unstructuredGrid(frame));
          const entry = `<DataSet timestep="${frame.time}" part="0" file=${quoted(file)}/>\n`;
          series.append(series.empty ? header("Collection") + entry : entry);
        },
        save: () => series.mark,
      };
    },
  }),
};
