// @ts-nocheck: specs are built from plain values here.
// Problems and measures that several test files share.
import { assertGreater, assertLess } from "@std/assert";
import { referenceCells, simulate } from "../mod.ts";

const { sin, cos, PI } = Math;

export const polynomial = (degree, more = {}) => ({ type: "polynomial", degree, ...more });
export const bspline = (degree, spans, more = {}) => ({ type: "bspline", degree, spans, ...more });
export const box = (shape, cells, more = {}) => ({ type: "box", shape, cells, ...more });
export const dimensionOf = (shape) => referenceCells[shape].dimension;

/** Each basis on each shape that it fits, at a degree. */
export const everyBasis = (degree) => [
  ...Object.keys(referenceCells).map((shape) => [shape, polynomial(degree)]),
  ...["line", "quadrilateral", "hexahedron"].map((shape) => [shape, bspline(degree, 2)]),
];

export const label = (shape, { type, degree }) => `${type} of degree ${degree} on a ${shape}`;

/** Each coordinate is pushed by all the others, so that every cross term counts. It has period 2 along each axis. */
export function twisting(dimension, amplitude = 0.08, phase = 0) {
  const along = (size) =>
    Array.from({ length: dimension }, (_, a) => Array.from({ length: dimension }, (_, b) => +(a === b) * size(a)));
  return {
    shapes: (X) =>
      X.map((x, a) =>
        sin(PI * X[(a + 1) % dimension] + 0.7 * a + phase) *
        cos(PI * (X[(a + 2) % dimension] + (dimension === 3 ? x : 0)) + 0.3)
      ),
    directions: (t) => along((a) => amplitude * sin((3 + a) * t + 0.4)),
    rates: (t) => along((a) => amplitude * (3 + a) * cos((3 + a) * t + 0.4)),
  };
}

const named = (values) => Object.fromEntries(values.map((value, k) => ["puvw"[k], value]));

/** A plane wave along the diagonal, with period 2 along each axis. */
export function planeWave(x, t) {
  const root = Math.sqrt(x.length);
  const p = sin(PI * (x.reduce((a, b) => a + b) - root * t));
  return named([p, ...x.map(() => p / root)]);
}

/** A mode of the box [−1, 1]^d with p = 0 on its walls. */
export function standingWave(x, t) {
  const root = Math.sqrt(x.length);
  const mode = (along) => x.reduce((all, c, a) => all * (a === along ? cos : sin)(PI * c), 1);
  return named([mode(-1) * cos(root * PI * t), ...x.map((_, a) => -mode(a) * sin(root * PI * t) / root)]);
}

export const constantState = (x) => named([1.5, ...x.map((_, a) => 0.5 - 0.4 * a)]);
export const lumpyState = (x) => named([0, ...x].map((_, k) => 0.3 * k + Math.exp(sin(2 * x[0] + k + 3 * x.at(-1)))));

/** Acoustics on a periodic, twisting box. */
export const twisted = (shape, cells, basis, more = {}) => ({
  mesh: box(shape, cells, { periodic: true }),
  basis,
  motion: twisting(dimensionOf(shape)),
  time: { end: 0.1 },
  ...more,
});

export const largest = (values) => Object.values(values).reduce((most, x) => Math.max(most, Math.abs(x)), 0);

export function assertFieldsClose(actual, expected, tolerance, message = "") {
  assertLess(largest(Object.keys(expected).map((name) => actual[name] - expected[name])), tolerance, message);
}

/** Asserts the order of a quantity between `cells` and twice as many. */
export async function assertOrder(specOf, cells, order, quantity = (result) => result.error.p, ratio = 2) {
  const [coarse, fine] = [await simulate(specOf(cells)), await simulate(specOf(ratio * cells))].map(quantity);
  assertGreater(Math.log(Math.abs(coarse / fine)) / Math.log(ratio), order, `from ${coarse} to ${fine}`);
}
