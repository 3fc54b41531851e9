import { option, type Plugin, type Point } from "../../core/mod.ts";

/** Options of the `"transport"` equation. */
export interface TransportOptions {
  /** The constant velocity. Zero by default: the solution stands still while the mesh moves under it. */
  velocity?: Point;
}

/** `∂u/∂t + velocity·∇u = 0` */
export const transport: Plugin<"equation", TransportOptions> = {
  name: "transport",
  description: "A field u that is carried along at a constant velocity",
  options: { velocity: option.point("the velocity; zero if left out").optional() },
  create({ velocity }, { dimension }) {
    velocity ??= new Array(dimension).fill(0);
    if (velocity.length !== dimension) {
      throw new Error(
        `"velocity" in equation "transport" must have ${dimension} entries, like the mesh; got [${velocity}]`,
      );
    }
    return { fields: ["u"], matrices: Array.from(velocity, (a) => [[a]]), source: [1] };
  },
};
