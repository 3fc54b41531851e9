// @ts-nocheck: specs are built from plain values here.
// Exact solutions in free space, and measures of what an open boundary sends back.
import bessel from "bessel";
import { semidiscretize, spectrum } from "../mod.ts";
import { run } from "./media_support.ts";
import { box, polynomial } from "./problems.ts";

const { cos, exp, hypot, sqrt, PI } = Math;

const WIDTH = 0.25;
const bell = (r) => exp(-((r / WIDTH) ** 2));

export const pulse = (x) => ({ p: bell(hypot(...x)) });

/** In the plane, `½w² ∫ exp(−k²w²/4) J₀(kr) cos kt k dk` by Simpson's rule, as a cubic table in `r`. */
function planePulse(t) {
  const spacing = WIDTH / 16;
  const dk = 0.05;
  const table = [];
  function integral(r) {
    let total = 0;
    for (let j = 1; j * dk < 9 / WIDTH; j++) {
      const k = j * dk;
      total += (j % 2 ? 4 : 2) * exp(-((k * WIDTH) ** 2) / 4) * bessel.besselj(k * r, 0) * cos(k * t) * k;
    }
    return WIDTH * WIDTH / 6 * dk * total;
  }
  const at = (i) => table[i] ??= integral(i * spacing);
  return (r) => {
    const i = Math.floor(r / spacing);
    const s = r / spacing - i;
    return (s - 1) * (s - 2) * ((s + 1) * at(i) / 2 - s * at(Math.abs(i - 1)) / 6) +
      s * (s + 1) * ((s - 1) * at(i + 2) / 6 - (s - 2) * at(i + 1) / 2);
  };
}

const planePulses = {};

/** What the pulse becomes in free space, as a function of `r`. */
function freePulse(dimension, t) {
  if (dimension === 1) return (r) => (bell(r - t) + bell(r + t)) / 2;
  if (dimension === 3) return (r) => ((r - t) * bell(r - t) + (r + t) * bell(r + t)) / (2 * r);
  return planePulses[t] ??= planePulse(t);
}

const rules = {};

function quadratureOn({ shape, degree }) {
  const cell = { mesh: box(shape, 1), basis: polynomial(degree), boundaries: { default: "rigid" } };
  return rules[shape + degree] ??= semidiscretize({ ...cell, engine: "reference" }).then((one) => one.reference(0));
}

/** The L² norm of a snapshot's pressure less a function, over the cells as they are drawn. */
async function gapOf({ groups }, expected) {
  let total = 0;
  for (const group of groups) {
    const { points, weights } = await quadratureOn(group);
    const values = group.at(points);
    const jacobians = group.jacobianAt(points);
    for (let cell = 0; cell < group.count; cell++) {
      const { position, fields: [p] } = values(cell);
      jacobians(cell).forEach((J, i) => total += weights[i] * J * (p[i] - expected(position.map((x) => x[i]))) ** 2);
    }
  }
  return sqrt(total);
}

/**
 * Releases the pulse at the origin, and returns the pressure's largest error for 2.25 ≤ t ≤ 3, over its initial norm.
 * Further `centres` are its images in rigid walls.
 */
export async function echoOf(spec, centres = [[0, 0, 0]]) {
  const around = (profile) => (x) =>
    centres.reduce((sum, centre) => sum + profile(hypot(...x.map((c, axis) => c - centre[axis]))), 0);
  let norm;
  let worst = 0;
  async function write(frame) {
    norm ??= await gapOf(frame, () => 0);
    if (frame.time < 2.25) return;
    worst = Math.max(worst, await gapOf(frame, around(freePulse(spec.axisymmetric ? 3 : frame.dimension, frame.time))));
  }
  await run({
    basis: polynomial(4),
    boundaries: { default: "open" },
    ...spec,
    initial: (x) => ({ p: around(bell)(x) }),
    outputs: [{ every: 0.25, open: () => ({ write }) }],
    time: { end: 3 },
  });
  return worst / norm;
}

/** The largest error in dB of a point source's level, at the wavelength 20, at some places. */
export async function bassError(spec, at, places) {
  const frequency = 1 / 20;
  const k = 2 * PI * frequency;
  const signal = (t) => (2 * (t / 4 - 3.7) ** 2 - 1) * exp(-((t / 4 - 3.7) ** 2));
  const isPlane = at.length === 2 && !spec.axisymmetric;
  const free = (r) => isPlane ? k / 4 * hypot(bessel.besselj(k * r, 0), bessel.bessely(k * r, 0)) : k / (4 * PI * r);
  const { receivers } = await run({
    boundaries: { default: "open" },
    ...spec,
    sources: [{ at, signal }],
    receivers: { ...places },
    time: { end: isPlane ? 48 : 32 },
  });
  return Math.max(...places.map((x, place) => {
    const { time, p } = receivers[place];
    const [heard, given] = [p, time.map(signal)].map((values) => hypot(...spectrum(time, values, [frequency])[0]));
    return Math.abs(20 * Math.log10(heard / given / free(hypot(...x.map((c, axis) => c - at[axis])))));
  }));
}
