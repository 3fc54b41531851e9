import type { MeshData, Plugin } from "../../core/mod.ts";
import { memoized } from "../../core/unstable.ts";
import { AdaptiveMesh, stateSizeOf } from "./adaptive/dynamics.ts";
import { Vertices } from "./adaptive/vertices.ts";

/** Dynamic r-adaptivity: the cells gather where the solution is steep, and travel with it. */
export const adaptive: Plugin<"motion", object> = {
  name: "adaptive",
  description: "The cells gather where the solution is steep, and walls keep their shape",
  options: {},
  create(_, context) {
    const verticesOf = memoized((mesh: MeshData) => new Vertices(mesh, context.dimension));
    return {
      keepsWalls: true,
      stateSize: (mesh: MeshData) => stateSizeOf(verticesOf(mesh)),
      start: (nodes) => new AdaptiveMesh(verticesOf(nodes.mesh), nodes, context),
    };
  },
};
