/** A snapshot as the text of a VTK XML file. */
import { Buffer } from "node:buffer";
import { option, type Shape, type Snapshot } from "../../../core/mod.ts";
import { lagrangeCells, type NodeOrder } from "./lagrange.ts";

/** Three of a snapshot's fields at most, which a viewer should also know as one vector. */
export interface VectorField {
  readonly name: string;
  /** The field along each axis. */
  readonly fields: readonly string[];
}

/** Lagrange cells that share no points, because the solution jumps between cells. */
interface Grid {
  /** For each axis, the coordinate of each point. */
  readonly position: readonly Float64Array[];
  readonly fields: readonly Float64Array[];
  /** Where each cell's points end. */
  readonly offsets: number[];
  readonly types: number[];
  /** The number that messages give each cell. The spans of a spline cell share one. */
  readonly numbers: number[];
}

type Values = Float64Array | BigInt64Array | Int32Array | Uint8Array;

/** A multiple of 3, so that pieces of this length join into one base64 text. */
const BYTES_PER_WRITE = 3 * 2 ** 20;

const VTK_TYPES: Readonly<Record<Shape, number>> = {
  line: 68,
  triangle: 69,
  quadrilateral: 70,
  tetrahedron: 71,
  hexahedron: 72,
};

export const versionOption = option.choice("the version of the file format", ["1.0", "2.2"] as const).optional();

function gridOf({ dimension, groups, fields }: Snapshot, order: NodeOrder): Grid {
  const pieces = groups.map((group) => lagrangeCells(group, order).map(({ points }) => points));
  const size = groups.reduce((sum, { count }, g) => sum + count * pieces[g].flat().length, 0);
  const grid: Grid = {
    position: Array.from({ length: dimension }, () => new Float64Array(size)),
    fields: fields.map(() => new Float64Array(size)),
    offsets: [],
    types: [],
    numbers: [],
  };
  let firstPoint = 0;
  let firstCell = 0;
  groups.forEach((group, g) => {
    const valuesIn = group.at(pieces[g].flat());
    for (let cell = 0; cell < group.count; cell++) {
      const values = valuesIn(cell);
      values.position.forEach((coordinate, axis) => grid.position[axis].set(coordinate, firstPoint));
      values.fields.forEach((field, f) => grid.fields[f].set(field, firstPoint));
      for (const { length } of pieces[g]) {
        firstPoint += length;
        grid.offsets.push(firstPoint);
        grid.types.push(VTK_TYPES[group.shape]);
        grid.numbers.push(group.tags?.[cell] ?? firstCell + cell);
      }
    }
    firstCell += group.count;
  });
  return grid;
}

/** Text as the value of an XML attribute. XML has no way to write most control characters. */
function quoted(text: string): string {
  return `"${text.replace(/[&<>"'\t\r\n]/g, (c) => `&#${c.charCodeAt(0)};`).replace(/\p{Cc}/gu, "\ufffd")}"`;
}

function typeOf(values: Values): string {
  if (values instanceof Float64Array) return "Float64";
  if (values instanceof BigInt64Array) return "Int64";
  return values instanceof Int32Array ? "Int32" : "UInt8";
}

function* dataArray(name: string, values: Values, attributes = ""): Iterable<string> {
  const length = BigUint64Array.of(BigInt(values.byteLength));
  const bytes = Buffer.concat([length, values].map(({ buffer }) => new Uint8Array(buffer)));
  yield `<DataArray type="${typeOf(values)}" Name=${quoted(name)}${attributes} format="binary">`;
  for (let at = 0; at < bytes.length; at += BYTES_PER_WRITE) yield bytes.toString("base64", at, at + BYTES_PER_WRITE);
  yield "</DataArray>\n";
}

/** VTK's vectors have three components, so those beyond the problem's dimension are zero. */
function vectorArray(name: string, components: readonly Float64Array[]): Iterable<string> {
  const values = new Float64Array(3 * components[0].length);
  components.forEach((component, axis) => component.forEach((value, k) => values[3 * k + axis] = value));
  return dataArray(name, values, ' NumberOfComponents="3"');
}

/** How a VTK XML file starts. */
export function header(type: string, version: string, comment?: string): string {
  return `<?xml version="1.0" encoding="UTF-8"?>\n${comment ? `<!-- ${comment} -->\n` : ""}` +
    `<VTKFile type="${type}" version="${version}" byte_order="LittleEndian" header_type="UInt64">\n<${type}>\n`;
}

/** How a PVD file ends. */
export const COLLECTION_END = "</Collection>\n</VTKFile>\n";

/** The line of a PVD file that lists a VTU file. */
export function collectionEntry(time: number, file: string): string {
  return `<DataSet timestep="${time}" part="0" file=${quoted(file)}/>\n`;
}

/** What a VTU file holds beside a snapshot's cells and fields. */
export interface Extras {
  /** Numbers that belong to the whole file, by name. */
  readonly constants: Readonly<Record<string, number>>;
  readonly vectors: readonly VectorField[];
  /** A comment for its start. */
  readonly stamp: string;
  /** The version of the file format. By default, the one that VTK would write. */
  readonly version?: "1.0" | "2.2";
}

/** The attributes that tell a viewer what to show first. */
function activeArrays(fields: readonly string[], vectors: readonly VectorField[]): string {
  return ` Scalars=${quoted(fields[0])}${vectors.length > 0 ? ` Vectors=${quoted(vectors[0].name)}` : ""}`;
}

/** The text of a VTU file, in pieces. */
export function* unstructuredGrid(snapshot: Snapshot, extras: Extras): Iterable<string> {
  // VTK raises the version only for hexahedra, whose order of nodes it has changed. Some readers know only 1.0.
  const hexahedra = snapshot.groups.some(({ shape }) => shape === "hexahedron");
  const { constants, vectors, stamp, version = hexahedra ? "2.2" : "1.0" } = extras;
  const { position, fields, offsets, types, numbers } = gridOf(snapshot, version === "1.0" ? "VTK 8" : "VTK 9");
  const size = position[0].length;
  yield `${header("UnstructuredGrid", version, stamp)}<FieldData>\n`;
  for (const [name, value] of Object.entries(constants)) {
    yield* dataArray(name, Float64Array.of(value), ' NumberOfTuples="1"');
  }
  yield `</FieldData>\n<Piece NumberOfPoints="${size}" NumberOfCells="${types.length}">\n`;
  yield `<PointData${activeArrays(snapshot.fields, vectors)}>\n`;
  for (const [f, name] of snapshot.fields.entries()) yield* dataArray(name, fields[f]);
  for (const vector of vectors) {
    yield* vectorArray(vector.name, vector.fields.map((name) => fields[snapshot.fields.indexOf(name)]));
  }
  yield "</PointData>\n<CellData>\n";
  yield* dataArray("cell", BigInt64Array.from(numbers, BigInt));
  yield "</CellData>\n<Points>\n";
  yield* vectorArray("Points", position);
  yield "</Points>\n<Cells>\n";
  yield* dataArray("connectivity", new Int32Array(size).map((_, k) => k));
  yield* dataArray("offsets", Int32Array.from(offsets));
  yield* dataArray("types", Uint8Array.from(types));
  yield "</Cells>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n";
}

/** The text of a PVTU file, which joins the VTU files at some relative paths into one grid. */
export function* joinedGrid(
  { fields, time }: Snapshot,
  vectors: readonly VectorField[],
  stamp: string,
  pieces: readonly string[],
): Iterable<string> {
  const array = (name: string, type = "Float64", components = 1) =>
    `<PDataArray type="${type}" Name=${quoted(name)} NumberOfComponents="${components}"/>\n`;
  yield `${header("PUnstructuredGrid", "1.0", stamp)}<FieldData>\n`;
  yield* dataArray("TimeValue", Float64Array.of(time), ' NumberOfTuples="1"');
  yield `</FieldData>\n<PPointData${activeArrays(fields, vectors)}>\n`;
  for (const name of fields) yield array(name);
  for (const { name } of vectors) yield array(name, "Float64", 3);
  yield `</PPointData>\n<PCellData>\n${array("cell", "Int64")}</PCellData>\n`;
  yield `<PPoints>\n${array("Points", "Float64", 3)}</PPoints>\n`;
  for (const path of pieces) yield `<Piece Source=${quoted(path)}/>\n`;
  yield "</PUnstructuredGrid>\n</VTKFile>\n";
}
