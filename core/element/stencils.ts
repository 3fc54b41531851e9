/** An element's functions at any reference point. */
import { times } from "../basics/lists.ts";
import type { Point } from "../basics/shapes.ts";
import type { Space } from "./space.ts";

/** The basis functions that are not zero at one point. */
export interface Stencil {
  readonly indices: readonly number[];
  readonly weights: readonly number[];
}

export function evaluate({ indices, weights }: Stencil, coefficients: ArrayLike<number>): number {
  let value = 0;
  for (let k = 0; k < indices.length; k++) value += weights[k] * coefficients[indices[k]];
  return value;
}

/** Some consecutive functions of one axis. */
interface Run {
  readonly first: number;
  readonly values: readonly number[];
}

function productOf(runs: readonly Run[], functionsPerAxis: number): Stencil {
  const [{ first, values }, ...others] = runs;
  let indices = times(values.length, (k) => first + k);
  let weights = values;
  others.forEach(({ first, values }, n) => {
    const stride = functionsPerAxis ** (n + 1);
    const before = { indices, weights };
    const count = indices.length;
    indices = times(count * values.length, (k) => before.indices[k % count] + (first + Math.floor(k / count)) * stride);
    weights = times(count * values.length, (k) => before.weights[k % count] * values[Math.floor(k / count)]);
  });
  return { indices, weights };
}

/** The values at `r`, and then the derivatives along each of the first `slopes` reference coordinates. */
export function stencilsAt(space: Space, axes: number, r: Point, slopes: number): Stencil[] {
  const byAxis = axes === 1 ? [space.evaluate(r)] : r.map((coordinate) => space.evaluate([coordinate]));
  return times(1 + slopes, (n) => {
    const runs = byAxis.map(({ first = 0, values, derivatives, firstDerivative = first }, axis) => {
      const derivative = axes === 1 ? derivatives[n - 1] : axis === n - 1 && derivatives[0];
      return derivative ? { first: firstDerivative, values: derivative } : { first, values };
    });
    return productOf(runs, space.size);
  });
}
