import { type Mesh, option, type Plugin } from "../../core/mod.ts";
import { namedBoundaries } from "./gmsh/boundaries.ts";
import { collectCells } from "./gmsh/cells.ts";
import { MeshFileError } from "./gmsh/contents.ts";
import { outerFaces } from "./gmsh/faces.ts";
import { orientCells } from "./gmsh/orientation.ts";
import { refuseOverlaps } from "./gmsh/overlaps.ts";
import { parse } from "./gmsh/parse.ts";
import { joinedFaces, periodicDirections } from "./gmsh/periodic.ts";

/** Options of the `"gmsh"` mesh. It needs either `path` or `bytes`. */
export interface GmshOptions {
  /** The `.msh` file, in format 2.2 or 4.1. Reading it needs `--allow-read`. */
  path?: string | URL;
  /** The file's contents, as `import … with { type: "bytes" }` gives them without any permission. */
  bytes?: Uint8Array;
  /** Whether to join the sides that the file's `$Periodic` section pairs. By default they are ordinary boundaries. */
  periodic?: boolean;
  /** A factor on all coordinates, such as 0.001 for a file in millimetres. 1 by default. */
  scale?: number;
}

async function readFile(path: string | URL): Promise<Uint8Array> {
  try {
    return await Deno.readFile(typeof path === "string" && path.startsWith("file://") ? new URL(path) : path);
  } catch (cause) {
    throw new MeshFileError((cause as Error).message, { cause });
  }
}

function readMesh(bytes: Uint8Array, joinSides: boolean, scale: number): Mesh {
  const contents = parse(bytes);
  const cells = collectCells(contents);
  orientCells(cells);
  const periodic = joinSides ? periodicDirections(contents, cells) : undefined;
  const outer = outerFaces(cells);
  const boundaries = namedBoundaries(contents, cells, outer);
  refuseOverlaps(cells, outer, new Set([...boundaries.values()].flat()));
  const isJoined = joinedFaces(periodic);
  const open = [...boundaries]
    .map(([name, faces]) => [name, faces.map((face) => face.corners).filter((c) => !isJoined(c))] as const)
    .filter(([, faces]) => faces.length > 0);
  const groups = cells.groups.map(({ type: { shape, order, weights }, count, nodes, tags }) => {
    return { shape, count, nodes, tags, nodeWeights: order > 1 ? weights : undefined };
  });
  return {
    dimension: cells.dimension,
    census: groups.map(({ shape, count }) => ({ shape, count })),
    build: () => ({
      coordinates: cells.coordinates.map((x) => x * scale),
      groups,
      boundaries: new Map(open),
      periodic,
    }),
  };
}

/** A mesh from a Gmsh file, with a boundary for each physical group of outer faces. */
export const gmsh: Plugin<"mesh", GmshOptions> = {
  name: "gmsh",
  description: "A Gmsh file in format 2.2 or 4.1, with curved cells of any order",
  options: {
    path: option.custom<string | URL>(
      "the .msh file",
      "a path or a file URL",
      (x) => x instanceof URL || (typeof x === "string" && x !== ""),
    ).optional(),
    bytes: option.custom<Uint8Array>("the file's contents", "a Uint8Array", (x) => x instanceof Uint8Array).optional(),
    periodic: option.boolean("whether to join the sides that $Periodic pairs").default(false),
    scale: option.number("a factor on all coordinates", { above: 0 }).default(1),
  },
  async create({ path, bytes, periodic = false, scale = 1 }) {
    if ((path === undefined) === (bytes === undefined)) {
      throw new Error(`mesh "gmsh" needs either "path" or "bytes"; got ${path ? "both" : "neither"}`);
    }
    try {
      return readMesh(bytes ?? await readFile(path!), periodic, scale);
    } catch (error) {
      if (!(error instanceof MeshFileError)) throw error;
      const file = path ? `file "${path}"` : `mesh given as "bytes"`;
      throw new Error(`Cannot read the Gmsh ${file}: ${error.message}`, { cause: error.cause });
    }
  },
};
