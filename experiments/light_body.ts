/**
 * A pulse of sound in water passes a rigid ball that is free to move, in SI units. A ball as dense as the water moves
 * with it, and a heavy one lags. A light one does not fly off, since it must push water aside: however light it is, it
 * moves at most three times as fast as the water would. Each ball's velocity is compared with the exact solution.
 *
 *     deno run experiments/light_body.ts
 *     deno run --allow-write experiments/light_body.ts --density 30 --out out
 */
import { type Complex, draw, encodePng, gaussianPulse, type NurbsPatch, type Spec } from "../mod.ts";
import { add, divide, exp, multiply } from "./lib/complex.ts";
import { chart, defineExperiment, describe, flag, main, out } from "./lib/mod.ts";

const WATER = { soundSpeed: 1480, density: 1000 };
const RADIUS = 0.02;
/** Next to nothing, a table-tennis ball, water and steel. */
const DENSITIES = [1, 80, 1000, 7800];

/** The time that sound takes to travel one radius. */
const TRANSIT = RADIUS / WATER.soundSpeed;
/** The Gaussian pulse, as it would be at the ball's centre. */
const PULSE = { amplitude: 1e4, width: 1.5 * TRANSIT, delay: 10 * TRANSIT };
/** The water's own peak velocity in the pulse. */
const WATER_SPEED = PULSE.amplitude / (WATER.density * WATER.soundSpeed);

/** A velocity passes if it is never off by more than this share of its peak. */
const ALLOWED = 1e-3;

/** Half a section of the water around the ball, out to four radii. */
function halfRing(): NurbsPatch {
  const arc = [[0, -1], [1, -1], [1, 0], [1, 1], [0, 1]];
  return {
    knots: [[0, 0, 0, 1, 1, 2, 2, 2], [0, 0, 1, 1]],
    points: [RADIUS, 4 * RADIUS].flatMap((radius) => arc.map(([x, y]) => [radius * x, radius * y])),
    weights: [...arc, ...arc].map(([x, y]) => x * y === 0 ? 1 : Math.SQRT1_2),
    sides: { vmin: "ball", vmax: "far" },
  };
}

export function lightBody(density: number): Spec {
  const free = { shape: () => [0, 1], mass: density * 4 / 3 * Math.PI * RADIUS ** 3, stiffness: 0 };
  return {
    equation: { type: "acoustics", ...WATER },
    mesh: { type: "nurbs", patches: [halfRing()], cells: 4 },
    axisymmetric: true,
    basis: { type: "polynomial", degree: 4 },
    motion: { type: "follow-boundary", reach: RADIUS / 2, boundaries: { ball: { modes: [free] } } },
    boundaries: { far: "open", default: "rigid" },
    incident: { direction: [0, 1], signal: gaussianPulse(PULSE) },
    time: { end: 18 * TRANSIT },
  };
}

/**
 * The ball's velocity over the water's, for a tone `exp(iωt)`. Only the wave's dipole moves the ball, which gives
 * `3 exp(s) / (β (s² + 2s + 2) + s + 1)` with `s = iω·radius/c`, and `β` the ratio of the densities.
 */
function exactResponse(density: number, angularFrequency: number): Complex {
  const s: Complex = [0, angularFrequency * TRANSIT];
  const ofBall = multiply([density / WATER.density, 0], add(multiply(s, add(s, [2, 0])), [2, 0]));
  return divide(multiply([3, 0], exp(s)), add(ofBall, add(s, [1, 0])));
}

/** The exact velocity as a share of the water's peak, summed from the pulse's tones by the midpoint rule. */
function exactVelocity(density: number, t: number): number {
  const spacing = 0.05 / PULSE.width;
  let total = 0;
  for (let ω = spacing / 2; ω < 12 / PULSE.width; ω += spacing) {
    const strength = PULSE.width * Math.exp(-((ω * PULSE.width / 2) ** 2)) / Math.sqrt(Math.PI);
    total += spacing * strength * multiply(exactResponse(density, ω), exp([0, ω * (t - PULSE.delay)]))[0];
  }
  return total;
}

export const experiment = defineExperiment({
  title: "A free ball of 2 cm radius in water, as a pulse passes. Velocities are shares of the water's peak",
  flags: { density: flag.positive("the ball's density, in kg/m³; by default 1, 80, 1000 and 7800 in turn"), out },
  without: ["equation", "shape", "cells", "motion", "boundary"],
  async run({ flags: { density }, configure, simulate, save }) {
    const densities = density ? [density] : DENSITIES;
    const specs = densities.map((density) => configure(lightBody(density)));
    const runs = [];
    for (const [k, density] of densities.entries()) {
      const name = `${density} kg/m³`;
      const { bodies, steps } = await simulate(specs[k], name);
      const { time, velocity } = bodies!.ball;
      const computed = velocity[0].map((speed) => speed / WATER_SPEED);
      runs.push({ name, density, steps, time, computed, exact: time.map((t) => exactVelocity(density, t)) });
    }

    const series = runs.flatMap(({ name, time, computed, exact }) => {
      const x = time.map((t) => 1e6 * t);
      const sparse = (values: number[]) => values.filter((_, k) => k % Math.ceil(time.length / 60) === 0);
      return [{ name, x, y: computed }, { name, x: sparse(x), y: sparse(exact), style: "dots" as const }];
    });
    await save("light_body.svg", () =>
      chart({
        title: "A free ball in water, as a pulse passes",
        subtitle: "dots: the exact solution",
        x: { title: "time (µs)" },
        y: { title: "the ball's velocity / the water's peak" },
        series,
      }));
    await save("light_body.png", async () => {
      const time = { ...specs[0].time, end: PULSE.delay + TRANSIT };
      const { snapshot } = await simulate({ ...specs[0], outputs: [], time }, "the picture");
      return encodePng(draw(snapshot, { mesh: true, title: "Pressure (Pa) at {t} s" }));
    });

    const balls = runs.map(({ density, steps, computed, exact }) => {
      const peakOf = (values: number[]) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
      const largestError = peakOf(computed.map((value, k) => value - exact[k])) / peakOf(exact);
      return {
        "density (kg/m³)": density,
        steps,
        peak: peakOf(computed),
        theory: peakOf(exact),
        largestError,
        allowed: ALLOWED,
        check: largestError <= ALLOWED ? "pass" : "MISS",
      };
    });
    return { ...describe(specs[0]), mesh: "half a ring, about the axis", balls };
  },
});

if (import.meta.main) await main(experiment);
