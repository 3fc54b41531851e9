/** A trial state that holds every mode of the discrete equations. */
import { times } from "../basics/lists.ts";
import { projectValues } from "../element/projection.ts";
import type { CellClass } from "../engine/classes.ts";
import { eachCell, eachHiddenCell } from "../problem/cell_walks.ts";
import { clearFields } from "../problem/clear_fields.ts";
import type { Problem } from "../problem/problem.ts";

/** A state of this size drowns sources and boundary data in round-off, which leaves the linear part of the equations. */
export const TRIAL_SIZE = 2 ** 200;

/** Mixes the bits of a 32-bit integer, so that neighbouring integers give unrelated results. */
function scramble(integer: number): number {
  const once = Math.imul(integer ^ (integer >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return twice ^ (twice >>> 16);
}

/** Sets the state at time `t` to white noise of the drowning size. A cell's noise depends on its own number alone. */
export function fillWithNoise(problem: Problem, t: number): void {
  const { work, topology } = problem;
  clearFields(problem, t);
  function fill({ tables: { U }, element }: CellClass, slot: number, seed: number): void {
    let counter = scramble(seed);
    const fields = times(U.arrays, () => {
      // The constants of the stable step suit noise that is white in the energy, which that of coefficients is not.
      const values = work.take(element.volumePoints);
      for (let i = 0; i < values.length; i++) values[i] = TRIAL_SIZE * scramble(counter++) / 2 ** 31;
      return projectValues(work, element, values);
    });
    U.write(slot, fields);
  }
  eachCell(problem, (cells, slot, id) => fill(cells, slot, topology.tag(id) + 1));
  eachHiddenCell(problem, (cells, slot, { group, cell }) => fill(cells, slot, scramble(group) + cell));
}

/** Adds such noise to the walls' memories, whose own modes may hardly show in the fields. */
export function fillWallsWithNoise({ engine, topology }: Problem): void {
  for (const { members, tables: { memory } } of engine.faceClasses) {
    if (!memory.length) continue;
    members.forEach((side, slot) => {
      let counter = scramble(scramble(scramble(-1 - side.group) + side.face) + topology.wholeCell(side));
      const noise = () => TRIAL_SIZE * scramble(counter++) / 2 ** 31;
      memory.write(slot, times(memory.arrays, () => times(memory.size, noise)));
    });
  }
}
