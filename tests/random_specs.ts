// @ts-nocheck: specs are built from plain values here.
// Seeded random small problems that start from rough data and cannot gain energy.
import { box, bspline, dimensionOf, polynomial, twisting } from "./problems.ts";

export const rough = (x) => ({ p: Math.sin(1e3 * x[0] + 777 * x.at(-1) ** 2) });

/** A spec without `time.end`, which is the same for the same seed. */
export function randomSpec(seed) {
  let state = 1 + seed * 7919 % 2147483646;
  const random = () => (state = state * 48271 % 2147483647) / 2147483647;
  const pick = (...choices) => choices[Math.floor(random() * choices.length)];
  for (let n = 0; n < 3; n++) random();

  const shape = pick(
    "line",
    "line",
    "triangle",
    "triangle",
    "quadrilateral",
    "quadrilateral",
    "tetrahedron",
    "hexahedron",
  );
  const dimension = dimensionOf(shape);
  const perAxis = (make) => Array.from({ length: dimension }, make);
  const degree = [pick(1, 2, 3, 5, 8), pick(1, 2, 3, 4, 5), pick(1, 2, 3)][dimension - 1];
  const splines = !["triangle", "tetrahedron"].includes(shape) && random() < 0.25;
  const most = splines ? [3, 2, 1][dimension - 1] : [24, 5, 2][dimension - 1];
  const motion = pick(
    "static",
    "static",
    "static",
    { type: "sinusoidal", amplitude: 0.15 * random() },
    twisting(dimension, 0.05 * random()),
    { type: "affine", scaling: (t) => perAxis((_, axis) => 1 + 0.15 * Math.sin(2 * t + axis)) },
  );
  const periodic = motion.type !== "affine" && random() < 0.35;
  const stretched = motion === "static" ? { max: perAxis(() => pick(1, 1, 4, -0.8)) } : {};
  const transport = random() < 0.3;
  const wall = transport
    ? { type: "prescribed", state: () => ({}) }
    : pick("rigid", "pressure-release", "absorbing", { type: "impedance", impedance: pick(0.1, 3, 30) });
  return {
    equation: transport ? { type: "transport", velocity: perAxis(() => 4 * random() - 2) } : "acoustics",
    mesh: box(shape, perAxis(() => Math.ceil(most * random())), { periodic, ...stretched }),
    basis: splines ? bspline(Math.min(degree, 4), dimension === 3 ? 2 : pick(2, 3, 6)) : polynomial(degree),
    motion,
    flux: pick("central", "upwind", "penalty", { type: "penalty", tau: pick(0, 0.05, 0.2, 0.4, 0.6, 0.8, 2, 10) }, {
      type: "penalty",
      tau: random(),
    }),
    massInverse: pick("weight-adjusted", "weight-adjusted", "exact"),
    boundaries: periodic ? {} : { default: wall },
    initial: transport ? (x) => ({ u: rough(x).p }) : rough,
    time: {
      stepper: pick(
        ...Array(5).fill("low-storage-rk4"),
        "upwind-rk4",
        "upwind-rk4",
        "upwind-rk4",
        "relaxation",
        "extrapolation",
      ),
    },
  };
}
