/** From the vertices to the nodes of every cell. This is all that the motion does in a stage. */
import { type MeshNodes, referenceCells } from "../../../core/mod.ts";
import type { Vertices } from "./vertices.ts";

/** Fills the nodes' positions and velocities, from the vertices' displacement and its rate. */
export type Placer = (
  displacement: Float64Array,
  rate: Float64Array,
  position: Float64Array,
  velocity: Float64Array,
) => void;

export function placerOf({ mesh, corners, dimension: d }: Vertices, { reference, coordinates }: MeshNodes): Placer {
  const tables = mesh.groups.map(({ shape, count }, group) => ({
    count,
    size: referenceCells[shape].corners.length,
    weights: Float64Array.from(reference[group].flatMap(referenceCells[shape].cornerWeights)),
  }));
  const shifts = new Float64Array(8);
  const speeds = new Float64Array(8);
  return (displacement, rate, position, velocity) => {
    let firstCorner = 0;
    let firstEntry = 0;
    for (const { count, size, weights } of tables) {
      for (let cell = 0; cell < count; cell++) {
        for (let axis = 0; axis < d; axis++) {
          for (let k = 0; k < size; k++) {
            shifts[k] = displacement[corners[firstCorner + k] * d + axis];
            speeds[k] = rate[corners[firstCorner + k] * d + axis];
          }
          for (let row = 0, entry = firstEntry + axis; row < weights.length; row += size, entry += d) {
            let shift = 0;
            let speed = 0;
            for (let k = 0; k < size; k++) {
              shift += weights[row + k] * shifts[k];
              speed += weights[row + k] * speeds[k];
            }
            position[entry] = coordinates[entry] + shift;
            velocity[entry] = speed;
          }
        }
        firstCorner += size;
        firstEntry += d * weights.length / size;
      }
    }
  };
}
