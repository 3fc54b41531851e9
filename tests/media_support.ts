// @ts-nocheck: specs are built from plain values here.
// What the tests of media share.
import { simulate } from "../mod.ts";
import { box, polynomial } from "./problems.ts";

const { sin, cos, sqrt, PI } = Math;

/** A run that fails if it warns. */
export const run = (spec) =>
  simulate({ engine: "simd", threads: 1, ...spec }, {
    onWarning(message) {
      throw new Error(`Unexpected warning: ${message}`);
    },
  });

export const WATER = { density: 1000 / 1.2, soundSpeed: 1482 / 343 };
export const right = { right: ([x]) => x > 0 };

/** It holds the plane x = 0 and the box's sides, but slides the mesh along them. */
export const sliding = {
  type: "custom",
  position: (X, t) => X.map((x, a) => x + 0.08 * sin(3 * t) * sin(PI * x) * (a ? cos(X[0]) : cos(X.at(-1)))),
};

/** The wave `cos(k₁x + y − 2πt)` meets another fluid at x = 0. Its reflection follows from continuous p and u. */
export function refraction({ density, soundSpeed }) {
  const omega = 2 * PI;
  return ([x, y], t) => {
    const along = y === undefined ? 0 : 1;
    const [k1, k2] = [1, soundSpeed].map((c) => sqrt((omega / c) ** 2 - along));
    const R = (density * k1 - k2) / (density * k1 + k2);
    const waves = x < 0 ? [[1, k1, 1], [R, -k1, 1]] : [[1 + R, k2, density]];
    const total = (factor) =>
      waves.reduce((sum, [size, k, rho]) => sum + size * factor(k, rho) * cos(k * x + (y ?? 0) - omega * t), 0);
    const fields = { p: total(() => 1), u: total((k, rho) => k / (rho * omega)) };
    return along ? { ...fields, v: total((_, rho) => 1 / (rho * omega)) } : fields;
  };
}

export function refracting(shape, cells, medium = WATER, more = {}) {
  const exact = refraction(medium);
  return {
    mesh: box(shape, cells),
    basis: polynomial(3),
    regions: right,
    media: { right: medium },
    boundaries: { default: { type: "prescribed", state: exact } },
    exact,
    time: { end: 0.4 },
    ...more,
  };
}

/** A whole run, and its checkpoint at a time. */
export async function checkpointAt(time, spec) {
  let resume;
  async function write(frame) {
    if (frame.time >= time - 1e-12) resume ??= await frame.checkpoint();
  }
  const whole = await run({ ...spec, outputs: [{ every: time, restartable: true, open: () => ({ write }) }] });
  return { whole, resume };
}
