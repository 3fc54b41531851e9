/** Plain linear maps on one cell's numbers. Stored digests rest on them, so they are kept apart from the engine's. */
import { inverse, Matrix } from "ml-matrix";
import { times } from "../basics/lists.ts";

/** A row of a matrix. It is zero but for the run of columns that starts at `first`. */
export interface Row {
  readonly first: number;
  readonly values: readonly number[];
}

export interface LinearMap {
  readonly inputs: number;
  readonly outputs: number;
  /** Its matrix, if that is stored. */
  readonly rows?: readonly Row[];
  apply(x: Float64Array): Float64Array;
}

function rowTimes({ first, values }: Row, x: Float64Array, offset = 0): number {
  let total = 0;
  for (let k = 0; k < values.length; k++) total += values[k] * x[offset + first + k];
  return total;
}

export function matrixMap(rows: readonly Row[], inputs: number): LinearMap {
  return {
    inputs,
    outputs: rows.length,
    rows,
    apply(x) {
      const y = new Float64Array(rows.length);
      for (let i = 0; i < y.length; i++) y[i] = rowTimes(rows[i], x);
      return y;
    },
  };
}

/** One map and then another. */
export function chain(first: LinearMap, second: LinearMap): LinearMap {
  return { inputs: first.inputs, outputs: second.outputs, apply: (x) => second.apply(first.apply(x)) };
}

/** The inverse of a square matrix whose rows list every column. */
export function denseInverse(rows: readonly Row[]): number[][] {
  return inverse(new Matrix(rows.map(({ values }) => [...values]))).to2DArray();
}

/** Gaussian elimination within the band. The matrices of splines need no pivoting. */
function bandedInverse(rows: readonly Row[]): LinearMap {
  const size = rows.length;
  const reach = rows.reduce((most, { first, values }, i) => Math.max(most, i - first, first + values.length - i), 0);
  const band = new Float64Array(size * (2 * reach + 1));
  const at = (i: number, j: number) => i * (2 * reach + 1) + reach + j - i;
  const endOf = (i: number) => Math.min(size, i + reach + 1);
  rows.forEach(({ first, values }, i) => band.set(values, at(i, first)));
  for (let pivot = 0; pivot < size; pivot++) {
    for (let i = pivot + 1; i < endOf(pivot); i++) {
      band[at(i, pivot)] /= band[at(pivot, pivot)];
      for (let j = pivot + 1; j < endOf(pivot); j++) band[at(i, j)] -= band[at(i, pivot)] * band[at(pivot, j)];
    }
  }
  function apply(x: Float64Array): Float64Array {
    const y = x.slice();
    for (let i = 0; i < size; i++) {
      for (let j = Math.max(0, i - reach); j < i; j++) y[i] -= band[at(i, j)] * y[j];
    }
    for (let i = size - 1; i >= 0; i--) {
      for (let j = i + 1; j < endOf(i); j++) y[i] -= band[at(i, j)] * y[j];
      y[i] /= band[at(i, i)];
    }
    return y;
  }
  return { inputs: size, outputs: size, apply };
}

/** The inverse of a square matrix. */
export function inverseMap(rows: readonly Row[], banded: boolean): LinearMap {
  if (banded) return bandedInverse(rows);
  return matrixMap(denseInverse(rows).map((values) => ({ first: 0, values })), rows.length);
}

/** Applies a map along each axis of an array whose first axis varies fastest. */
export function alongAxes(maps: readonly LinearMap[], x: Float64Array): Float64Array {
  if (maps.length === 1) return maps[0].apply(x);
  // Each pass maps the fastest axis and makes it the slowest, so after all passes the order is as it was.
  for (const { inputs, outputs, rows, apply } of maps) {
    const lines = x.length / inputs;
    const y = new Float64Array(lines * outputs);
    for (let line = 0; line < lines; line++) {
      // With the matrix at hand, no array has to be made for each line.
      const mapped = rows ? undefined : apply(x.subarray(line * inputs, (line + 1) * inputs));
      for (let i = 0; i < outputs; i++) y[line + i * lines] = rows ? rowTimes(rows[i], x, line * inputs) : mapped![i];
    }
    x = y;
  }
  return x;
}

/** Applies the same map along each of some axes. */
export function alongEachAxis(map: LinearMap, axes: number, x: Float64Array): Float64Array {
  return alongAxes(times(axes, () => map), x);
}
