/** Problems with bodies whose solutions are known. They have `c = ρ = 1`. */
import type { BodyMode, Point, Shape, Spec } from "../mod.ts";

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
