// @ts-nocheck: specs are built from plain values here.
// Exact solutions in free space, and measures of what an open boundary sends back.
import { semidiscretize } from "../mod.ts";
import { bessel } from "./axis_support.ts";
import { run } from "./media_support.ts";
import { box, polynomial } from "./problems.ts";

const { cos, exp, hypot, sqrt, PI } = Math;

/** J₀ by Bessel's integral, with enough points for its argument. */
function besselZero(x) {
  const count = 12 + Math.ceil(x / 2);
  let total = 0;
  for (let i = 0; i < count; i++) total += cos(x * Math.sin(PI * (i + 0.5) / count));
  return total / count;
}

/** In the plane, `½w² ∫ exp(−k²w²/4) J₀(kr) cos kt k dk` by Simpson's rule, as a cubic table in `r`. */
function planePulse(width, t, reach) {
  const spacing = width / 16;
  const dk = 0.1 / (t + reach);
  const table = [];
  const at = (i) => {
    if (table[i] !== undefined) return table[i];
    let total = 0;
    for (let j = 1; j * dk < 9 / width; j++) {
      const k = j * dk;
      total += (j % 2 ? 4 : 2) * exp(-((k * width) ** 2) / 4) * besselZero(k * i * spacing) * cos(k * t) * k;
    }
    return table[i] = width * width / 6 * dk * total;
  };
  return (r) => {
    const i = Math.floor(r / spacing);
    const s = r / spacing - i;
    return (s - 1) * (s - 2) * ((s + 1) * at(i) / 2 - s * at(Math.abs(i - 1)) / 6) +
      s * (s + 1) * ((s - 1) * at(i + 2) / 6 - (s - 2) * at(i + 1) / 2);
  };
}

const planePulses = new Map();

/** What `p = exp(−r²/w²)` at rest becomes in free space of some dimensions, as a function of `r`. */
export function freePulse(dimension, width, t) {
  const bell = (r) => exp(-((r / width) ** 2));
  if (t === 0) return bell;
  if (dimension === 1) return (r) => (bell(r - t) + bell(r + t)) / 2;
  if (dimension === 3) return (r) => ((r - t) * bell(r - t) + (r + t) * bell(r + t)) / (2 * r);
  const key = `${width} ${t}`;
  if (!planePulses.has(key)) planePulses.set(key, planePulse(width, t, 2));
  return planePulses.get(key);
}

/** The L² norm of a snapshot's pressure less a function. */
async function gapOf({ groups }, expected, axisymmetric) {
  let total = 0;
  for (const group of groups) {
    const unit = { mesh: box(group.shape, 1), basis: polynomial(group.degree), boundaries: { default: "rigid" } };
    const { points, weights } = await ruleOf(unit);
    const [values, jacobians] = [group.at(points), group.jacobianAt(points)];
    for (let cell = 0; cell < group.count; cell++) {
      const { position, fields: [p] } = values(cell);
      jacobians(cell).forEach((J, i) => total += weights[i] * J * (p[i] - expected(position.map((x) => x[i]))) ** 2);
    }
  }
  return sqrt(total);
}
const rules = new Map();
async function ruleOf(spec) {
  const key = JSON.stringify(spec);
  if (!rules.has(key)) rules.set(key, (await semidiscretize({ ...spec, engine: "reference" })).reference(0));
  return rules.get(key);
}

/**
 * Releases the pulse, and returns the pressure's largest error from `from` to the end, over its initial norm. With
 * `centres` beyond rigid walls, the others are its mirror images.
 */
export async function echoOf(spec, { width = 0.25, centres = [[0, 0, 0]], from = 2.25, end = 3, log } = {}) {
  const pulseAt = (dimension, t) => {
    const pulse = freePulse(spec.axisymmetric ? 3 : dimension, width, t);
    return (x) => centres.reduce((sum, centre) => sum + pulse(hypot(...x.map((c, axis) => c - centre[axis]))), 0);
  };
  let norm;
  let worst = 0;
  async function write(frame) {
    norm ??= await gapOf(frame, () => 0);
    if (frame.time < from) return;
    const gap = await gapOf(frame, pulseAt(frame.dimension, frame.time));
    log?.(frame.time, gap / norm);
    worst = Math.max(worst, gap);
  }
  await run({
    initial: (x) => ({ p: pulseAt(x.length, 0)(x) }),
    ...spec,
    outputs: [{ every: 0.25, open: () => ({ write }) }],
    time: { end },
  });
  return worst / norm;
}
