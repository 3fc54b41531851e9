/** Straight triangles with a measure have a cheaper inverse where that stays clear of zero, so those form a class. */
import type { CellSelection } from "../engine/classes.ts";
import type { CellNodes } from "../geometry/cell_nodes.ts";
import { storesInverse } from "../scheme/linear_weight.ts";
import { measureAt } from "../scheme/measure.ts";

/** A measure whose least value in a cell is above this share of its largest can be divided by without losing digits. */
const CLEAR_OF_ZERO = 0.11;

/** `nodes` has an entry for each group. */
export function splitAtZeroMeasure(classes: readonly CellSelection[], nodes: readonly CellNodes[]): CellSelection[] {
  return classes.flatMap((selection) => {
    const { group, scheme, members } = selection;
    if (!storesInverse(scheme)) return [selection];
    const parts = Map.groupBy(members, (cell) => {
      const measures = nodes[group].points(cell).map((x) => measureAt(scheme.measure, x));
      return Math.min(...measures) > CLEAR_OF_ZERO * Math.max(...measures);
    });
    return [false, true].filter((clearOfZero) => parts.has(clearOfZero)).map((clearOfZero) => (
      { ...selection, scheme: { ...scheme, clearOfZero }, members: Int32Array.from(parts.get(clearOfZero)!) }
    ));
  });
}
