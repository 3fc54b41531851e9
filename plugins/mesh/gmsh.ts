import { type Mesh, type MeshData, option, type Plugin } from "../../core/mod.ts";
import { collectCells } from "./gmsh/cells.ts";
import { facetsOf } from "./gmsh/facets.ts";
import { Faces } from "./gmsh/faces.ts";
import { namedBoundaries, namedRegions } from "./gmsh/physical_groups.ts";
import { orientCells } from "./gmsh/orientation.ts";
import { refuseOverlaps } from "./gmsh/overlaps.ts";
import { parse } from "./gmsh/parse.ts";
import { joinPeriodicSides } from "./gmsh/periodic.ts";
import { fileOptions, withFile } from "./shared/mesh_file.ts";

/** Options of the `"gmsh"` mesh. It needs either `path` or `bytes`. */
export interface GmshOptions {
  /** The `.msh` file, in format 1, 2, 4.0 or 4.1. Reading it needs `--allow-read`. */
  path?: string | URL;
  /** The file's contents, as `import … with { type: "bytes" }` gives them without any permission. */
  bytes?: Uint8Array;
  /** Whether to join the sides that the file's `$Periodic` section pairs. By default they are ordinary boundaries. */
  periodic?: boolean;
  /** A factor on all coordinates, such as 0.001 for a file in millimetres. 1 by default. */
  scale?: number;
}

function readMesh(bytes: Uint8Array, isPeriodic: boolean, scale: number): Mesh {
  const contents = parse(bytes);
  const cells = collectCells(contents);
  orientCells(cells);
  const faces = new Faces(cells);
  const facets = facetsOf(contents, cells, faces);
  const sides = isPeriodic ? joinPeriodicSides(contents, cells, faces, facets) : undefined;
  const named = namedBoundaries(contents, cells, faces, facets);
  refuseOverlaps(cells, faces, new Set([...named.values()].flat()));

  const boundaries = new Map<string, (readonly number[])[]>();
  for (const [name, numbers] of named) {
    const open = numbers.filter((face) => !sides?.joined.has(face));
    if (open.length > 0) boundaries.set(name, open.map((face) => faces.at(face).corners));
  }
  const groups = cells.groups.map(({ type, count, nodes, tags }) => {
    return { shape: type.shape, count, nodes, tags, nodeWeights: type.order > 1 ? type.weights : undefined };
  });
  const regions = namedRegions(contents, cells);
  const data = { groups, boundaries, regions, periodic: sides?.maps, warnings: contents.warnings };
  return meshOf(cells.dimension, cells.coordinates, scale, data);
}

/** This is a function of its own so that the mesh keeps none of the reader's tables alive. */
function meshOf(dimension: number, unscaled: Float64Array, scale: number, data: Omit<MeshData, "coordinates">): Mesh {
  return {
    dimension,
    census: data.groups.map(({ shape, count }) => ({ shape, count })),
    build: () => ({ ...data, coordinates: unscaled.map((x) => x * scale) }),
  };
}

/** A mesh from a Gmsh file. Its physical groups of faces are boundaries, and those of cells are regions. */
export const gmsh: Plugin<"mesh", GmshOptions> = {
  name: "gmsh",
  description: "A Gmsh file in format 1, 2, 4.0 or 4.1, with curved cells of any order",
  options: {
    ...fileOptions("the .msh file"),
    periodic: option.boolean("whether to join the sides that $Periodic pairs").default(false),
    scale: option.number("a factor on all coordinates", { above: 0 }).default(1),
  },
  async create({ path, bytes, periodic = false, scale = 1 }) {
    if ((path === undefined) === (bytes === undefined)) {
      throw new Error(`mesh "gmsh" needs either "path" or "bytes"; got ${path ? "both" : "neither"}`);
    }
    if (/\.geo$/i.test(String(path))) {
      throw new Error(`"${path}" is a Gmsh script, not a mesh. Run gmsh -2 or gmsh -3 on it, and give the .msh file`);
    }
    return await withFile("Gmsh", { path, bytes }, (contents) => readMesh(contents, periodic, scale));
  },
};
