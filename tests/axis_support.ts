/** Meshes and exact solutions for bodies of revolution. */
import { type Mesh, type Point, referenceCells, type Spec } from "../mod.ts";
import { withBoundaries } from "./follow_boundary_support.ts";

const { PI, cos, sin, hypot } = Math;
const ORDER = 4;

/** Bessel's integral by the midpoint rule, which reaches round-off for small arguments. */
export function bessel(m: number, x: number): number {
  const angles = Array.from({ length: 20 }, (_, i) => PI * (i + 0.5) / 20);
  return angles.reduce((sum, angle) => sum + cos(m * angle - x * sin(angle)), 0) / angles.length;
}

/** The polynomial of degree `k` that is 1 at `s = k/ORDER` and 0 at the lattice points below. */
const rising = (k: number, s: number): number => k === 0 ? 1 : rising(k - 1, s) * (ORDER * s - k + 1) / k;

/** Curved cells from some maps of the unit square, each cut into `across` by `along` squares. */
export function mapped(
  shape: "triangle" | "quadrilateral",
  [across, along]: number[],
  maps: ((a: number, b: number) => Point)[],
  boundaries: Record<string, (X: Point) => boolean> = {},
): Mesh {
  const isTriangle = shape === "triangle";
  const range = (count: number) => [...Array(count).keys()];
  const lattice = range(ORDER + 1).flatMap((i) => range(isTriangle ? ORDER + 1 - i : ORDER + 1).map((j) => [i, j]));
  const corners = referenceCells[shape].corners.map((r) => r.map((x) => (x + 1) / 2));
  const places = [...corners, ...lattice.map((point) => point.map((k) => k / ORDER))];
  const numbers = new Map<string, number>();
  const coordinates: number[] = [];
  function nodeAt(x: Point): number {
    const key = x.map((c) => Math.round(c * 1e9) + 0).join();
    if (!numbers.has(key)) numbers.set(key, coordinates.push(...x) / 2 - 1);
    return numbers.get(key)!;
  }
  const nodes = maps.flatMap((map) =>
    range(across * along).flatMap((square) => {
      const at = (a: number, b: number) =>
        nodeAt(map((square % across + a) / across, (Math.floor(square / across) + b) / along));
      return [...places.map(([a, b]) => at(a, b)), ...isTriangle ? places.map(([a, b]) => at(1 - a, 1 - b)) : []];
    })
  );
  function nodeWeights(r: Point): number[] {
    const [a, b] = r.map((x) => (x + 1) / 2);
    const rest = (i: number, j: number) =>
      isTriangle ? rising(ORDER - i - j, 1 - a - b) : rising(ORDER - i, 1 - a) * rising(ORDER - j, 1 - b);
    return [...corners.map(() => 0), ...lattice.map(([i, j]) => rising(i, a) * rising(j, b) * rest(i, j))];
  }
  const census = [{ shape, count: nodes.length / places.length }];
  const groups = [{ ...census[0], nodes: Int32Array.from(nodes), nodeWeights }];
  const build = () => ({ coordinates: Float64Array.from(coordinates), groups, boundaries: new Map() });
  return withBoundaries({ dimension: 2, census, build }, boundaries);
}

/** Half of the unit disk: a rectangle, and three patches between it and the rim. */
export function halfDisk(shape: "triangle" | "quadrilateral", cells: number): Mesh {
  const blend = (from: Point, to: Point, first: number, last: number) => (a: number, b: number) => {
    const angle = first + b * (last - first);
    return [cos(angle), sin(angle)].map((x, k) => a * x + (1 - a) * (from[k] + b * (to[k] - from[k])));
  };
  return mapped(shape, [cells, cells], [
    (a, b) => [0.45 * a, 0.35 * (2 * b - 1)],
    blend([0, -0.35], [0.45, -0.35], -PI / 2, -PI / 6),
    blend([0.45, -0.35], [0.45, 0.35], -PI / 6, PI / 6),
    blend([0.45, 0.35], [0, 0.35], PI / 6, PI / 2),
  ]);
}

/** A motion that keeps the axis, and all points where `bump` is zero. */
export function swaying(bump: (X: Point) => number): Spec["motion"] {
  return {
    shapes: (X) => [bump(X) * X[0], bump(X)],
    directions: (t) => [[0.2 * sin(PI * t), 0], [0, 0.1 * sin(2 * PI * t)]],
  };
}

/** The first zero of J₁. */
export const PIPE_WAVENUMBER = 3.831705970208;

/** A mode of the rigid pipe [0, 1] × [−1, 1], on a swaying mesh. */
export function pipe(shape: "triangle" | "quadrilateral", cells: number, degree = 3): Spec {
  const k = PIPE_WAVENUMBER;
  const omega = hypot(k, PI);
  return {
    mesh: { type: "box", shape, cells: [cells, 2 * cells], min: [0, -1], max: [1, 1] },
    axisymmetric: true,
    basis: { type: "polynomial", degree },
    motion: swaying(([r, z]) => (1 - r * r) * (1 - z * z)),
    boundaries: { default: "rigid" },
    exact: ([r, z], t) => ({
      p: bessel(0, k * r) * cos(PI * z) * cos(omega * t),
      u: k / omega * bessel(1, k * r) * cos(PI * z) * sin(omega * t),
      v: PI / omega * bessel(0, k * r) * sin(PI * z) * sin(omega * t),
    }),
    time: { end: 0.75 },
    engine: "simd",
    threads: 1,
  };
}

/** The first mode of the unit ball with a soft wall, on a swaying mesh. */
export function ball(shape: "triangle" | "quadrilateral", cells: number, degree = 3): Spec {
  return {
    ...pipe(shape, cells, degree),
    mesh: halfDisk(shape, cells),
    motion: swaying(([r, z]) => 1 - r * r - z * z),
    boundaries: { default: "pressure-release" },
    exact([r, z], t) {
      const s = PI * hypot(r, z) + 1e-9;
      const speed = (sin(s) / s - cos(s)) / s * sin(PI * t);
      return { p: sin(s) / s * cos(PI * t), u: speed * PI * r / s, v: speed * PI * z / s };
    },
  };
}
