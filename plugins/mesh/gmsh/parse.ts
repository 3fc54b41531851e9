/** The sections that both formats share ("MSH file format" in the Gmsh reference manual). */
import { Contents, MeshFileError } from "./contents.ts";
import { FORMAT_2 } from "./format_2.ts";
import { FORMAT_4 } from "./format_4.ts";
import { Scanner } from "./scanner.ts";

/** How to read each section that matters. */
export type Sections = ReadonlyMap<string, (scanner: Scanner, contents: Contents) => void>;

function readMeshFormat(scanner: Scanner): Sections {
  const version = scanner.real();
  const [binary, sizeBytes] = [scanner.integer(), scanner.integer()];
  if (![2, 2.1, 2.2, 4.1].includes(version)) {
    scanner.fail(`format ${version.toFixed(1)} is not supported. Save it as 4.1 or 2.2, with gmsh -format msh41`);
  }
  if (binary !== 0) {
    if (binary !== 1 || ![4, 8].includes(sizeBytes)) scanner.fail("expected file type 0 or 1, and data size 4 or 8");
    scanner.layout = { littleEndian: true, sizeBytes };
    scanner.beginData();
    const one = scanner.integer();
    if (one !== 1 && one !== 1 << 24) scanner.fail("the binary header is damaged");
    scanner.layout = { littleEndian: one === 1, sizeBytes };
  }
  return new Map([["PhysicalNames", readPhysicalNames], ...version === 4.1 ? FORMAT_4 : FORMAT_2]);
}

function readPhysicalNames(scanner: Scanner, { names }: Contents): void {
  scanner.list(() => {
    const [, dimension, tag, name] = scanner.line().match(/^([0-3])\s+-?(\d+)\s+"(.*)"$/s) ??
      scanner.unexpected(`a dimension, a tag and a "name"`);
    if (name) names[Number(dimension)].set(Number(tag), name);
  });
}

/** Reads the sections that describe the mesh, and passes over the rest. */
export function parse(bytes: Uint8Array): Contents {
  const scanner: Scanner = new Scanner(bytes);
  const contents = new Contents();
  let sections: Sections | undefined;
  if (scanner.atEnd()) throw new MeshFileError("it is empty");
  while (!scanner.atEnd()) {
    const name = scanner.line().match(/^\$(?!End)(\S*)$/)?.[1];
    if (name === undefined || (!sections && /^(Nodes|Elements|NOD)$/.test(name))) {
      scanner.unexpected(
        sections ? "the start of a section" : "$MeshFormat, which starts a file in format 2.2 or 4.1,",
      );
    }
    scanner.section = name;
    if (name === "MeshFormat" || sections?.has(name)) {
      if (name === "MeshFormat") sections = readMeshFormat(scanner);
      else sections!.get(name)!(scanner, contents);
      if (scanner.line() !== `$End${name}`) scanner.unexpected(`$End${name}`);
    } else scanner.skipSection();
    scanner.section = "";
  }
  if (contents.elements.size === 0) scanner.fail("the file ends with no $Elements: it is cut off, or was not meshed");
  return contents;
}
