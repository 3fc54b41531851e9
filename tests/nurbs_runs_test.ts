// @ts-nocheck: specs are built from plain values here.
// Waves on NURBS patches converge at order N + ½, at rest and moving.
import { ANNULUS, DISK, extruded } from "./nurbs_support.ts";
import { assertOrder, bspline, planeWave, twisting } from "./problems.ts";
import { thorough } from "./support.ts";

const { atan2, cos, hypot, sin, PI } = Math;

/** Bessel's integral, by the trapezoidal rule, which converges geometrically for it. */
function bessel(n, x) {
  let sum = 0;
  for (let k = 0.5; k < 12; k++) sum += cos(n * PI * k / 12 - x * sin(PI * k / 12));
  return sum / 12;
}

/** A mode that turns in the rigid unit disk: k is the first zero of J₂′ (Abramowitz and Stegun, table 9.5). */
function turningMode([x, y], t) {
  const k = 3.054236928227;
  const angle = atan2(y, x);
  const [first, second, third] = [1, 2, 3].map((n) => bessel(n, k * hypot(x, y)));
  const radial = (first - third) / 2 * sin(2 * angle - k * t);
  const around = (first + third) / 2 * cos(2 * angle - k * t);
  return {
    p: second * cos(2 * angle - k * t),
    u: radial * cos(angle) - around * sin(angle),
    v: radial * sin(angle) + around * cos(angle),
  };
}

/** Moves the inside of the unit disk, and leaves its wall at rest. */
const stirring = {
  shapes: ([x, y]) => [1 - x * x - y * y],
  directions: (t) => [[0.1 * sin(3 * t), 0.08 * sin(5 * t)]],
  rates: (t) => [[0.3 * cos(3 * t), 0.4 * cos(5 * t)]],
};

for (const isMoving of [false, true]) {
  const state = isMoving ? "moving" : "at rest";
  Deno.test(`nurbs: the disk converges, ${state}`, async () => {
    const spec = {
      mesh: { type: "nurbs", patches: DISK },
      motion: isMoving ? stirring : undefined,
      boundaries: { wall: "rigid" },
      exact: turningMode,
      time: { end: 0.25 },
    };
    await assertOrder((spans) => ({ ...spec, basis: bspline(3, spans) }), 5, 3.5);
  });

  Deno.test(
    `nurbs: the annulus of one closed patch converges, ${state}`,
    { ignore: isMoving && !thorough },
    async () => {
      const spec = {
        mesh: { type: "nurbs", patches: [ANNULUS] },
        motion: isMoving ? twisting(2, 0.05) : undefined,
        boundaries: { default: { type: "prescribed", state: planeWave } },
        exact: planeWave,
        time: { end: 0.15 },
      };
      await assertOrder((spans) => ({ ...spec, basis: bspline(3, spans) }), 8, 3.5);
    },
  );
}

Deno.test("nurbs: a piece of a pipe converges in 3D", { ignore: !thorough }, async () => {
  const spec = {
    mesh: { type: "nurbs", patches: DISK.slice(0, 2).map(extruded) },
    boundaries: { default: { type: "prescribed", state: planeWave } },
    exact: planeWave,
    time: { end: 0.02 },
  };
  await assertOrder((spans) => ({ ...spec, basis: bspline(2, spans) }), 3, 2.5);
});
