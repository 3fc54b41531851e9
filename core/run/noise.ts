/** A trial state that holds every mode of the discrete equations. */
import type { Problem } from "../problem.ts";
import { eachCell, project } from "./fields.ts";

/** A state of this size drowns sources and boundary data in round-off, which leaves the linear part of the equations. */
export const DROWNING_SIZE = 2 ** 200;

/** Mixes the bits of a 32-bit integer, so that neighbouring integers give unrelated results. */
function scramble(integer: number): number {
  const once = Math.imul(integer ^ (integer >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return twice ^ (twice >>> 16);
}

/** Sets the state at time `t` to white noise of the drowning size. A cell's noise depends on its own number alone. */
export function fillWithNoise(problem: Problem, t: number): void {
  const { work, topology, scheme: { physics } } = problem;
  project(problem, t);
  eachCell(problem, ({ U, element: { factor, axes, volume, finish } }, cell, group) => {
    let counter = scramble(topology.tag({ group, cell }) + 1);
    const fields = physics.fields.map(() => {
      const values = work.take(factor.rule.points.length ** axes);
      for (let i = 0; i < values.length; i++) values[i] = DROWNING_SIZE * scramble(counter++) / 2 ** 31;
      return work.apply(finish, work.apply(volume.P, values));
    });
    U.write(cell, fields);
  });
}
