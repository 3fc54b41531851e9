/** Walks through a file's sections ("MSH file format" and "Legacy formats" in the Gmsh reference manual). */
import { MeshError } from "../shared/mesh_file.ts";
import { Contents, type Sections } from "./contents.ts";
import { FORMAT_1, FORMAT_2 } from "./format_2.ts";
import { FORMAT_4 } from "./format_4.ts";
import { Scanner } from "./scanner.ts";

const FORMATS = new Map([[2, FORMAT_2], [2.1, FORMAT_2], [2.2, FORMAT_2], [4, FORMAT_4], [4.1, FORMAT_4]]);

/** `longBytes` is the size of C's `long`, in which format 4.0 stores its counts. */
function readMeshFormat(scanner: Scanner, contents: Contents, longBytes: number): Sections {
  contents.version = scanner.real();
  const fileType = scanner.integer();
  const dataSize = scanner.integer();
  const sections = FORMATS.get(contents.version) ??
    scanner.fail(`format ${contents.version.toFixed(1)} is not supported. Save it with gmsh -format msh41`);
  scanner.layout = undefined;
  if (fileType !== 0) {
    if (fileType !== 1 || ![4, 8].includes(dataSize)) scanner.fail("expected file type 0 or 1, and data size 4 or 8");
    const sizeBytes = contents.version === 4 ? longBytes : dataSize;
    scanner.layout = { littleEndian: true, sizeBytes };
    scanner.beginData();
    const one = scanner.integer();
    if (one !== 1 && one !== 1 << 24) scanner.fail("the binary header is damaged");
    scanner.layout = { littleEndian: one === 1, sizeBytes };
  }
  return new Map([["PhysicalNames", readPhysicalNames], ...sections]);
}

function readPhysicalNames(scanner: Scanner, { names }: Contents): void {
  scanner.list(() => {
    const [, dimension, tag, name] = scanner.line().match(/^(?:([0-3])\s+)?-?(\d+)\s+"(.*)"$/s) ??
      scanner.unexpected(`a dimension, a tag and a "name"`);
    // Format 2.0 gives no dimension.
    const tables = dimension === undefined ? names : [names[Number(dimension)]];
    if (name) tables.forEach((table) => table.set(Number(tag), name));
  });
}

/** Reads into `meshes`. Each `$MeshFormat` after some elements starts another mesh, as when Gmsh appends a view. */
function readSections(scanner: Scanner, meshes: Contents[], longBytes: number): void {
  let sections: Sections | undefined;
  if (scanner.atEnd()) throw new MeshError("it is empty");
  while (!scanner.atEnd()) {
    const name = scanner.line().match(/^\$(?!End|END)(\S*)$/)?.[1];
    if (name === undefined || (!sections && /^(Nodes|Elements|ELM)$/.test(name))) {
      scanner.unexpected(sections ? "the start of a section" : "$MeshFormat or $NOD, which starts a Gmsh mesh,");
    }
    const startsMesh = name === "MeshFormat" || name === "NOD";
    if (startsMesh && meshes.at(-1)!.elements.size > 0) meshes.push(new Contents());
    if (name === "NOD") sections = FORMAT_1;
    scanner.section = name;
    if (startsMesh || sections?.has(name)) {
      if (name === "MeshFormat") sections = readMeshFormat(scanner, meshes.at(-1)!, longBytes);
      else sections!.get(name)!(scanner, meshes.at(-1)!);
      const end = name === "NOD" || name === "ELM" ? `$END${name}` : `$End${name}`;
      if (scanner.line() !== end) scanner.unexpected(end);
    } else scanner.skipSection();
    scanner.section = "";
  }
  if (meshes[0].elements.size === 0) scanner.fail("the file ends with no $Elements: it is cut off, or was not meshed");
}

/** Whether two meshes have the same nodes, in any order, as far as their number and their sums can tell. */
function haveSameNodes(first: Contents, second: Contents): boolean {
  const sum = ({ coordinates }: Contents, axis: number) =>
    coordinates.values.reduce((total, x, i) => i % 3 === axis ? total + Math.abs(x) : total, 0);
  const agree = (a: number, b: number) => Math.abs(a - b) <= 1e-9 * a;
  return first.nodeCount === second.nodeCount && [0, 1, 2].every((axis) => agree(sum(first, axis), sum(second, axis)));
}

function readMeshes(bytes: Uint8Array): Contents[] {
  const scanner = new Scanner(bytes);
  const meshes = [new Contents()];
  try {
    readSections(scanner, meshes, 8);
    return meshes;
  } catch (error) {
    if (!scanner.layout || meshes[0].version !== 4) throw error;
    // A `long` has four bytes on Windows, and nothing in the file tells where it was written.
    const fromWindows = [new Contents()];
    try {
      readSections(new Scanner(bytes), fromWindows, 4);
      return fromWindows;
    } catch {
      throw error;
    }
  }
}

/** Reads the sections that describe the mesh, and passes over the rest. */
export function parse(bytes: Uint8Array): Contents {
  const [first, ...appended] = readMeshes(bytes);
  const other = appended.find((mesh) => mesh.elements.size > 0 && !haveSameNodes(first, mesh));
  if (other) {
    first.warnings.push(
      `The Gmsh file holds a second, different mesh (${other.nodeCount} nodes) after the first (${first.nodeCount} ` +
        "nodes). Only the first is used. Save the mesh that you want in a file of its own",
    );
  }
  return first;
}
