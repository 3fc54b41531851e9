// @ts-nocheck: specs are built from plain values here.
// Walls that move far, with their exact solutions.
import { inverse, Matrix } from "ml-matrix";
import { chunks, combinations, dot, sum, times } from "../core/basics/lists.ts";
import { referenceCells, resolvePlugin, simulate } from "../mod.ts";
import { box, polynomial } from "./problems.ts";

const { sin, cos, sqrt, hypot, PI } = Math;

export const FAST = { engine: "simd", threads: 1 };

/** The Lagrange functions of a cell, on evenly spaced points. */
function lagrange(shape, order) {
  const { dimension, factors } = referenceCells[shape];
  const powers = combinations(times(dimension, () => times(order + 1, (k) => k)))
    .filter((power) => factors.length > 1 || sum(power) <= order);
  const points = powers.map((power) => power.map((k) => 2 * k / order - 1));
  const monomials = (r) => powers.map((power) => power.reduce((all, k, axis) => all * r[axis] ** k, 1));
  const columns = inverse(new Matrix(points.map(monomials))).transpose().to2DArray();
  return { points, weights: (r) => columns.map((column) => dot(column, monomials(r))) };
}

/** Images of the unit box, in curved cells. Sides that come to meet are joined. The side `x = 0` is "body". */
export async function mappedBoxes(shape, cells, ...maps) {
  const { dimension, corners, cornerWeights } = referenceCells[shape];
  const [min, max] = [0, 1].map((x) => times(dimension, () => x));
  const plain = await resolvePlugin("mesh", box(shape, cells, { min, max }), {});
  const { coordinates, groups: [{ nodes }], boundaries } = plain.build();
  const flat = chunks([...coordinates], dimension);
  const points = maps.flatMap((map) => flat.map(map));
  const joined = chunks(
    points.map((x) => points.findIndex((y) => hypot(...x.map((c, axis) => c - y[axis])) < 1e-9)),
    flat.length,
  );
  const { points: lattice, weights } = lagrange(shape, 4);
  const curved = maps.flatMap((map, patch) =>
    chunks([...nodes], corners.length).map((own) => {
      const at = (r) => map(times(dimension, (axis) => dot(cornerWeights(r), own.map((node) => flat[node][axis]))));
      return [...own.map((node) => joined[patch][node]), ...lattice.map((r) => points.push(at(r)) - 1)];
    })
  );
  const facesOn = (side) =>
    joined.flatMap((numbers) => boundaries.get(side).map((face) => face.map((k) => numbers[k])));
  const nodeWeights = (r) => [...corners.map(() => 0), ...weights(r)];
  const data = {
    coordinates: Float64Array.from(points.flat()),
    groups: [{ shape, count: curved.length, nodes: Int32Array.from(curved.flat()), nodeWeights }],
    boundaries: new Map([["body", facesOn("xmin")], ["far", facesOn("xmax")]]),
  };
  return { dimension, census: plain.census, build: () => data };
}

const RADIUS = 0.5;
const FAR = 2;

/** The distance from the centre, for the first coordinate of a box. The cells grow away from the body. */
export const radiusAt = (s) => RADIUS * (FAR / RADIUS) ** s;

/** Half of the ring about the body, on the side `x > 0`. */
export const halfRing = (shape, cells) =>
  mappedBoxes(shape, cells, ([s, t]) => [radiusAt(s) * sin(PI * t), -radiusAt(s) * cos(PI * t)]);

/** A quarter of the shell about a ball, where `x, z > 0`, as six patches of a blown-up cube. */
export function quarterShell(shape, layers, across) {
  const maps = [1, -1].flatMap((up) =>
    times(3, (axis) => ([s, ...others]) => {
      const [a, b] = (up > 0 ? others : others.toReversed()).map((x) => Math.tan(x * PI / 4));
      const onCube = times(3, (k) => [1, a, b][(k - axis + 3) % 3] * (k === 1 ? up : 1));
      return onCube.map((x) => x * radiusAt(s) / hypot(...onCube));
    })
  );
  return mappedBoxes(shape, [layers, across, across], ...maps);
}

/**
 * A round body swings along y by half its radius and back, slowly enough for the flow to be a potential flow. It is a
 * cylinder if `power` is 2, and a sphere if it is 3. The result is the root mean square of the pressure's error over
 * that of the pressure, at fixed points just outside the body's path. All times count, since the pressure at the
 * swing's end is right whatever flows in.
 */
export async function swingError(spec, power, omega = 0.05, share = 1) {
  const amplitude = RADIUS / 2;
  const path = (t) => amplitude * sin(omega * t / 2) ** 6;
  const speed = (t) => 3 * omega * amplitude * sin(omega * t / 2) ** 5 * cos(omega * t / 2);
  const offset = (x, t) => x.with(1, x[1] - path(t));
  const potential = (x, t) => -speed(t) * offset(x, t)[1] * (RADIUS / hypot(...offset(x, t))) ** power / (power - 1);
  const pressure = (x, t) => (potential(x, t - 1e-3) - potential(x, t + 1e-3)) / 2e-3;
  const { dimension } = spec.mesh;
  const alongY = (length) => [times(dimension, (axis) => axis === 1 ? length : 0)];
  const points = [0.3, 1.2, 1.9, 2.8].map((angle) => {
    const out = 0.65 * sin(angle);
    const y = amplitude / 2 + 0.65 * cos(angle);
    return dimension === 2 ? [out, y] : [0.8 * out, y, 0.6 * out];
  });
  const { receivers } = await simulate({
    basis: polynomial(3),
    motion: {
      shapes: (X) => [(FAR - hypot(...X)) / (FAR - RADIUS)],
      directions: (t) => alongY(path(t)),
      rates: (t) => alongY(speed(t)),
    },
    boundaries: { default: "rigid", far: { type: "pressure", pressure } },
    receivers: { ...points },
    time: { end: share * 2 * PI / omega },
    ...FAST,
    ...spec,
  }, { onWarning() {} });
  const exact = points.flatMap((x, k) => [...receivers[k].time].map((t) => pressure(x, t)));
  const errors = points.flatMap((_, k) => [...receivers[k].p]).map((p, n) => p - exact[n]);
  return sqrt(dot(errors, errors) / dot(exact, exact));
}

/** A wave meets a piston at `x = 1 + t/4` at an angle, between rigid walls. The fluid follows the piston. */
export function obliquePiston(shape, cells, more = {}) {
  const { dimension } = referenceCells[shape];
  const V = 0.25;
  const k = 2.5;
  const across = PI * PI * (dimension - 1);
  const omega = sqrt(k * k + across);
  const seen = omega - k * V;
  const reflected = (seen * V - sqrt(seen * seen - (1 - V * V) * across)) / (1 - V * V);
  const shifted = seen + reflected * V;
  function exact([x, ...others], t) {
    const a = k * (x - 1) - omega * t;
    const b = reflected * (x - 1) - shifted * t;
    const share = k / reflected;
    const mode = (along) =>
      others.reduce((all, y, axis) => all * (axis === along ? -PI * sin(PI * y) : cos(PI * y)), 1);
    return {
      p: mode() * (omega * cos(a) - share * shifted * cos(b)) / omega,
      u: V + mode() * k * (cos(a) - cos(b)) / omega,
      ...Object.fromEntries(others.map((_, axis) => ["vw"[axis], mode(axis) * (sin(a) - share * sin(b)) / omega])),
    };
  }
  const alongX = (length) => [times(dimension, (axis) => axis ? 0 : length)];
  return {
    mesh: box(shape, cells, { min: times(dimension, () => 0), max: times(dimension, () => 1) }),
    basis: polynomial(3),
    motion: { shapes: ([X]) => [X], directions: (t) => alongX(V * t), rates: () => alongX(V) },
    boundaries: { xmin: { type: "prescribed", state: exact }, default: "rigid" },
    exact,
    time: { end: 3 },
    ...FAST,
    ...more,
  };
}

/** Bessel's `Y₂` and its derivative, by its series. */
function besselY2(x) {
  const value = (x) => {
    let total = -(4 / (x * x) + 1);
    let term = x * x / 8;
    let digammas = 1.5 - 2 * 0.5772156649015329;
    for (let k = 0; k < 14; k++) {
      total += term * (2 * Math.log(x / 2) - digammas);
      term *= -x * x / (4 * (k + 1) * (k + 3));
      digammas += 1 / (k + 1) + 1 / (k + 3);
    }
    return total / PI;
  };
  return [value(x), (value(x + 1e-6) - value(x - 1e-6)) / 2e-6];
}

/** An oval makes half a turn. Its outline is a streamline of a turning wave, as seen from the body. */
export async function turningOval(shape, cells, more = {}) {
  const rate = 0.4;
  const size = 0.01 / besselY2(rate)[0];
  function polar(r, angle) {
    const [Y, slope] = besselY2(2 * rate * r);
    const around = 2 * size * cos(2 * angle) * Y / r;
    return { p: rate * r * around, outward: 2 * rate * size * sin(2 * angle) * slope, around };
  }
  function outline(angle) {
    const slope = (R, at) => R * polar(R, at).outward / (polar(R, at).around - rate * R);
    const step = angle % PI / 40;
    let R = 0.45;
    for (let k = 0; k < 40; k++) {
      const first = slope(R, k * step);
      const second = slope(R + step * first / 2, (k + 0.5) * step);
      const third = slope(R + step * second / 2, (k + 0.5) * step);
      R += step * (first + 2 * second + 2 * third + slope(R + step * third, (k + 1) * step)) / 6;
    }
    return R;
  }
  function exact([x, y], t) {
    const angle = Math.atan2(y, x);
    const { p, outward, around } = polar(hypot(x, y), angle - rate * t);
    return { p, u: outward * cos(angle) - around * sin(angle), v: outward * sin(angle) + around * cos(angle) };
  }
  const mesh = await mappedBoxes(shape, cells, ([s, t]) => {
    const r = outline(2 * PI * t) * (1 - s) + 1.2 * s;
    return [r * cos(2 * PI * t), r * sin(2 * PI * t)];
  });
  const turned = (angle, factor) =>
    [[cos(angle), sin(angle)], [-sin(angle), cos(angle)]].map((x) => x.map((c) => c * factor));
  return {
    mesh,
    basis: polynomial(3),
    motion: {
      shapes: (X) => X,
      directions: (t) => turned(rate * t, 1).map((x, axis) => x.with(axis, x[axis] - 1)),
      rates: (t) => turned(rate * t + PI / 2, rate),
    },
    boundaries: { body: "rigid", far: { type: "prescribed", state: exact } },
    exact,
    time: { end: PI / rate },
    ...FAST,
    ...more,
  };
}

/** A box from −`far` to `far` with a hole from −½ to ½, whose sides are the boundary "body". They must lie on the grid. */
export async function aroundBlock(shape, cells, far = FAR) {
  const { dimension, corners, faces } = referenceCells[shape];
  const [min, max] = [-far, far].map((x) => times(dimension, () => x));
  const plain = await resolvePlugin("mesh", box(shape, cells, { min, max }), {});
  const { coordinates, groups: [{ nodes }], boundaries } = plain.build();
  const at = (node) => [...coordinates.slice(node * dimension, (node + 1) * dimension)];
  const inHole = (own) => own.every((node) => at(node).every((x) => Math.abs(x) < RADIUS + 1e-9));
  const kept = chunks([...nodes], corners.length).filter((cell) => !inHole(cell));
  const onSide = (own) =>
    times(dimension, (axis) => axis).some((axis) =>
      Math.abs(sum(own.map((node) => at(node)[axis]))) > own.length * RADIUS - 1e-9
    );
  const body = kept.flatMap((cell) => faces.map((face) => face.map((k) => cell[k]))).filter((face) =>
    inHole(face) && onSide(face)
  );
  const data = {
    coordinates,
    groups: [{ shape, count: kept.length, nodes: Int32Array.from(kept.flat()) }],
    boundaries: new Map([...boundaries, ["body", body]]),
  };
  return { dimension, census: plain.census, build: () => data };
}

/** Swings the block of {@linkcode aroundBlock} at an angle to its sides. The mesh is at rest from `far` outward. */
export function shakenBlock(amplitude, omega, far) {
  const along = (length) => [[length, 0.4 * length]];
  return {
    shapes: (X) => [Math.max(0, (far - Math.max(...X.map(Math.abs))) / (far - RADIUS))],
    directions: (t) => along(amplitude * sin(omega * t)),
    rates: (t) => along(amplitude * omega * cos(omega * t)),
  };
}
