// @ts-nocheck: specs are built from plain values here.
// A pulse that meets a cylinder: meshes, and the exact total field.
import { outgoing } from "../experiments/lib/cylinder.ts";
import { mapped } from "./axis_support.ts";

const { cos, sin, exp, hypot, sqrt, PI } = Math;

export const RADIUS = 0.5;

/** When the pulse's middle passes the origin. At the start, it has not yet reached the cylinder. */
export const ARRIVAL = 2.5;

export const pulse = (t) => exp(-4 * (t - ARRIVAL) ** 2) * sin(2 * PI * (t - ARRIVAL));

/** The pressure that a cylinder scatters from the pulse along x: its series, summed over the pulse's spectrum. */
export function echoOfPulse(cylinder) {
  const spacing = 0.25;
  const lines = Array.from({ length: 84 }, (_, j) => {
    const k = (j + 0.5) * spacing;
    const size = spacing / (4 * sqrt(PI)) * (exp(-((k - 2 * PI) ** 2) / 16) - exp(-((k + 2 * PI) ** 2) / 16));
    return { k, size, weights: cylinder.scattered(k) };
  });
  return (x, t) =>
    lines.reduce((total, { k, size, weights }) => {
      const [re, im] = outgoing(weights, k, x);
      return total + size * (re * sin(k * (t - ARRIVAL)) - im * cos(k * (t - ARRIVAL)));
    }, 0);
}

/** The square [−half, half]² around the cylinder, which is `narrowed` along x, and `filled` with cells or a hole. */
export function aroundCylinder(shape, cells, { half = 1.25, narrowed = 1, filled = false } = {}) {
  const circle = (b) => [RADIUS * cos(PI / 2 * (b - 0.5)), RADIUS * sin(PI / 2 * (b - 0.5))];
  const side = (size) => (b) => [size, size * (2 * b - 1)];
  const turned = ([x, y], quarters) => quarters ? turned([-y, x], quarters - 1) : [x, y];
  const ring = (inner, outer, factor) =>
    [0, 1, 2, 3].map((quarters) => (a, b) => {
      const [from, to] = [inner, outer].map((curve) => turned(curve(b), quarters));
      return [(1 - a) * factor * from[0] + a * to[0], (1 - a) * from[1] + a * to[1]];
    });
  const core = 0.2;
  const halves = [0, 1].map((k) => (a, b) => [core * (a + k - 1), core * (2 * b - 1)]);
  const patches = [...ring(circle, side(half), narrowed), ...filled ? [...ring(side(core), circle, 1), ...halves] : []];
  return mapped(shape, [cells / 2, cells], patches, filled ? {} : { body: (X) => hypot(...X) < 1.01 * RADIUS });
}
