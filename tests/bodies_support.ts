/** Problems with bodies whose solutions are known. They have `c = ρ = 1`. */
import { add, divide, exp, multiply, subtract } from "../experiments/lib/complex.ts";
import type { BodyMode, Complex, Mesh, Point, Shape, Spec } from "../mod.ts";
import { bessel, mapped } from "./axis_support.ts";

export const FAST = { engine: "simd", threads: 1 } as const;

export const DIMENSIONS = { line: 1, triangle: 2, quadrilateral: 2, tetrahedron: 3, hexahedron: 3 };

export const alongX = (X: Point) => X.map((_, axis) => +(axis === 0));

/** A unit box with a piston at `x = 1`. */
export function tube(shape: Shape, cells: number, degree: number, mode: Omit<BodyMode, "shape">, end = 1): Spec {
  const zeros = new Array(DIMENSIONS[shape]).fill(0);
  return {
    mesh: { type: "box", shape, cells, min: zeros, max: zeros.map(() => 1) },
    basis: { type: "polynomial", degree },
    motion: { type: "follow-boundary", boundaries: { xmax: { modes: [{ shape: alongX, ...mode }] } } },
    boundaries: { default: "rigid" },
    time: { end },
    ...FAST,
  };
}

/** The root of a function that falls through zero between two numbers. */
export function root(f: (x: number) => number, low: number, high: number): number {
  for (let n = 0; n < 100; n++) {
    const middle = (low + high) / 2;
    if (f(middle) > 0) low = middle;
    else high = middle;
  }
  return low;
}

export const TINY = 1e-9;

/** The tube's second standing wave, which has `K − Mω² + ω cot ω = 0`. */
export function standingWave(shape: Shape, cells: number, degree: number, mass = 0.5, stiffness = 2, end = 3) {
  const ω = root((ω) => stiffness - mass * ω * ω + ω / Math.tan(ω), Math.PI + 1e-9, 2 * Math.PI - 1e-9);
  const displacement = (t: number) => -TINY * Math.sin(ω) * Math.cos(ω * t) / ω;
  const spec: Spec = {
    ...tube(shape, cells, degree, { mass, stiffness, displacement: displacement(0) }, end),
    exact: ([x], t) => ({ p: TINY * Math.cos(ω * x) * Math.cos(ω * t), u: TINY * Math.sin(ω * x) * Math.sin(ω * t) }),
  };
  return { spec, displacement, load: (t: number) => TINY * Math.cos(ω) * Math.cos(ω * t) };
}

/**
 * A standing wave along one axis of the unit box, between a wall on a given path at 0 and a body at 1. The body's
 * spring is chosen so that it moves with the fluid. About an axis, the box stands for a cylinder.
 */
export function drivenTube(shape: Shape, cells: number, degree: number, axisymmetric = false) {
  const axis = axisymmetric ? 1 : 0;
  const area = axisymmetric ? Math.PI : 1;
  const ω = 2;
  const mass = 1.5;
  const phase = (x: number) => ω * (x - 0.4);
  const shift = (x: number, t: number) => -TINY * Math.sin(phase(x)) * Math.cos(ω * t) / ω;
  const pressure = (x: number, t: number) => TINY * Math.cos(phase(x)) * Math.cos(ω * t);
  const along = (X: Point, length: number) => X.map((_, k) => k === axis ? length : 0);
  const stiffness = mass * ω * ω + area * pressure(1, 0) / shift(1, 0);
  const names = [`${"xy"[axis]}min`, `${"xy"[axis]}max`];
  const boundaries = {
    [names[0]]: { displacement: (X: Point, t: number) => along(X, shift(0, t)) },
    [names[1]]: { modes: [{ shape: (X: Point) => along(X, 1), mass, stiffness, displacement: shift(1, 0) }] },
  };
  const spec: Spec = {
    ...tube(shape, cells, degree, { mass, stiffness }),
    motion: { type: "follow-boundary", boundaries },
    axisymmetric,
    forces: names,
    exact: (x, t) => ({ p: pressure(x[axis], t), ["uv"[axis]]: TINY * Math.sin(phase(x[axis])) * Math.sin(ω * t) }),
  };
  return { spec, names, axis, shift, force: (x: number, t: number) => area * pressure(x, t) };
}

/** The Hankel function `H_m(x)` of the first kind, from Schläfli's integrals by Simpson's rule. */
function hankel(m: number, x: number): Complex {
  const integral = (f: (s: number) => number, end: number, count: number) => {
    let total = f(0) + f(end);
    for (let k = 1; k < count; k++) total += (k % 2 ? 4 : 2) * f(k * end / count);
    return total * end / (3 * count * Math.PI);
  };
  const tail = (s: number) => (Math.exp(m * s) + (-1) ** m * Math.exp(-m * s)) * Math.exp(-x * Math.sinh(s));
  return [
    bessel(m, x),
    integral((θ) => Math.sin(x * Math.sin(θ) - m * θ), Math.PI, 200) - integral(tail, 4, 400),
  ];
}

/** `H₁` and its derivative. Points on circles share their radii, so the values are kept. */
const dipoles = new Map<number, [value: Complex, slope: Complex]>();

function dipoleAt(x: number): [value: Complex, slope: Complex] {
  const key = Math.round(x * 1e11);
  if (!dipoles.has(key)) {
    const value = hankel(1, x);
    dipoles.set(key, [value, subtract(hankel(0, x), divide(value, [x, 0]))]);
  }
  return dipoles.get(key)!;
}

/** The ring between the radii 0.5 and 1.5, with `layers` by `4·layers` squares. */
export function ring(shape: "triangle" | "quadrilateral", layers: number): Mesh {
  const polar = (a: number, b: number) =>
    [Math.cos(2 * Math.PI * b), Math.sin(2 * Math.PI * b)].map((x) => x * (0.5 + a));
  return mapped(shape, [layers, 4 * layers], [polar], {
    body: (X) => Math.hypot(...X) < 0.5001,
    far: (X) => Math.hypot(...X) > 1.4999,
  });
}

/** A cylinder on a spring, which a force drives along x and which radiates. Amplitudes go with `exp(−iωt)`. */
export function drivenCylinder(shape: "triangle" | "quadrilateral", layers: number, degree: number) {
  const ω = 3;
  const radius = 0.5;
  const settings = { mass: 0.5, damping: 0.1, stiffness: 4 };
  const [atWall, slopeAtWall] = dipoleAt(ω * radius);
  const impedance = multiply([0, Math.PI * radius], divide(atWall, slopeAtWall));
  const ofBody: Complex = [settings.stiffness - settings.mass * ω * ω, -ω * settings.damping];
  const amplitude = divide([TINY, 0], add(ofBody, multiply([0, -ω], impedance)));
  const real = (z: Complex, t: number) => multiply(z, exp([0, -ω * t]))[0];
  const strength = divide(multiply([ω, 0], amplitude), slopeAtWall);
  function exact([x, y]: Point, t: number) {
    const r = Math.hypot(x, y);
    const [value, slope] = dipoleAt(ω * r).map((z) => multiply(strength, z));
    const radial = real(divide(slope, [0, 1]), t) * x / r;
    const around = -real(divide(value, [0, ω * r]), t) * y / r;
    return { p: real(value, t) * x / r, u: (radial * x - around * y) / r, v: (radial * y + around * x) / r };
  }
  const mode = {
    ...settings,
    shape: alongX,
    force: (t: number) => TINY * Math.cos(ω * t),
    displacement: amplitude[0],
    velocity: ω * amplitude[1],
  };
  const spec: Spec = {
    mesh: ring(shape, layers),
    basis: { type: "polynomial", degree },
    motion: { type: "follow-boundary", boundaries: { body: { modes: [mode] } } },
    boundaries: { body: "rigid", far: { type: "prescribed", state: exact } },
    exact,
    time: { end: 2 },
    ...FAST,
  };
  return { spec, impedance, displacement: (t: number) => real(amplitude, t) };
}
