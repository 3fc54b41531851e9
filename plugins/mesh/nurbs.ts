import { type Mesh, option, type Plugin } from "../../core/mod.ts";
import { fileOptions, MeshError, withFile } from "./shared/mesh_file.ts";
import { readGeoPdes } from "./nurbs/geopdes.ts";
import { meshOfPatches } from "./nurbs/mesh.ts";
import { type NurbsPatch, patchesOfSpec } from "./nurbs/spec_patches.ts";

export type { NurbsPatch };

/** Options of the `"nurbs"` mesh. It needs one of `patches`, `path` and `bytes`. */
export interface NurbsOptions {
  /** The patches, all in 2D or all in 3D. Those whose sides coincide are joined. */
  patches?: readonly NurbsPatch[];
  /** A GeoPDEs geometry file. Reading it needs `--allow-read`. */
  path?: string | URL;
  /** That file's contents, as `import … with { type: "bytes" }` gives them without any permission. */
  bytes?: Uint8Array;
  /** Into how many cells each smooth piece of a patch is divided, along each axis. 1 by default. */
  cells?: number;
  /** A factor on all coordinates, such as 0.001 for a geometry in millimetres. 1 by default. */
  scale?: number;
}

/** A mesh of NURBS patches. Each piece of a patch on which the map is smooth becomes a quadrilateral or a hexahedron. */
export const nurbs: Plugin<"mesh", NurbsOptions> = {
  name: "nurbs",
  description: "NURBS patches in 2D or 3D, from the spec or from a GeoPDEs file",
  options: {
    patches: option.custom<readonly NurbsPatch[]>(
      "the patches",
      "a list of at least one { knots, points, weights }",
      (x) => Array.isArray(x) && x.length > 0,
    ).optional(),
    ...fileOptions("the GeoPDEs file"),
    cells: option.integer("the cells along each axis of a patch's smooth piece", { min: 1 }).default(1),
    scale: option.number("a factor on all coordinates", { above: 0 }).default(1),
  },
  async create({ patches, path, bytes, cells = 1, scale = 1 }): Promise<Mesh> {
    const given = Object.entries({ patches, path, bytes }).filter(([, value]) => value !== undefined);
    if (given.length !== 1) {
      const found = given.map(([key]) => `"${key}"`).join(" and ") || "none";
      throw new Error(`mesh "nurbs" needs one of "patches", "path" and "bytes"; got ${found}`);
    }
    if (patches) return withPlace(() => meshOfPatches(patchesOfSpec(patches), cells, scale));
    return await withFile("GeoPDEs", { path, bytes }, (contents) => meshOfPatches(readGeoPdes(contents), cells, scale));
  },
};

/** Says in a fault of the patches that it is this mesh's. */
function withPlace(make: () => Mesh): Mesh {
  try {
    return make();
  } catch (error) {
    throw error instanceof MeshError ? new Error(`In mesh "nurbs", ${error.message}`) : error;
  }
}
