/** What flows in where an acoustic wall moves outward. */
import { type InflowFace, Vector } from "../../core/mod.ts";

/**
 * The tangential velocity of the fluid that enters. Sound has no vorticity, and this inflow drives the cell's own
 * vorticity at the wall to zero. Zero inflow would leave a sheet of it behind.
 */
export function tangentialInflow({ inner, normal, gradient, depth }: InflowFace): Vector {
  const u = new Vector(inner.entries.slice(1));
  const slopes = gradient.map(({ entries }) => new Vector(entries.slice(1)));
  const alongNormal = slopes.map((slope, axis) => slope.scale(normal.entries[axis])).reduce((a, b) => a.add(b));
  const curlCrossNormal = alongNormal.sub(new Vector(slopes.map((slope) => slope.dot(normal))));
  return new Vector([0, ...u.sub(normal.scale(u.dot(normal))).sub(curlCrossNormal.scale(depth)).entries]);
}
