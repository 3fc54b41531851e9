// The problems of the stored checkpoints. A stored file fits only its own problem, so these never change.
import {
  type Basis,
  type Frame,
  type NodalMotion,
  option,
  type Point,
  register,
  resolvePlugin,
  type Spec,
} from "../mod.ts";
import mixedDisk from "../meshes/disk_mixed2.msh" with { type: "bytes" };

/** Each file was written after 4 of these steps, by a run that would have ended after 8. */
export const STEP = 1 / 1024;
const time = { end: 8 * STEP, step: STEP };

const bump = (x: Point) => ({ p: Math.exp(-x.reduce((total, c, a) => total + (c - 0.1 * a) ** 2, 0)), u: x[0] / 4 });
const wave = (x: Point, t: number) => ({ p: Math.sin(x[0] - t), u: Math.sin(x[0] - t) });
const sway = (X: Point, t: number) => X.map((x, a) => x + 0.05 * Math.sin(9 * t + 1) * Math.cos(X.at(a - 1)! + a));
const polynomial = (degree: number, gaussPoints?: number) => ({ type: "polynomial", degree, gaussPoints } as const);
const piston = {
  type: "velocity",
  velocity: (x: Point, t: number, normal: Point) => Math.sin(20 * t + x[0]) * (2 + normal[0] - normal.at(-1)! / 2),
} as const;

/** A user's basis: the monomials up to a degree, on triangles. */
const monomials: Basis = {
  shapes: ["triangle"],
  degree: 2,
  functions(_, degree) {
    const powers = [0, 1, 2].flatMap((i) => [0, 1, 2].filter((j) => i + j <= degree).map((j) => [i, j]));
    return {
      size: powers.length,
      evaluate: ([r, s]) => ({
        values: powers.map(([i, j]) => r ** i * s ** j),
        derivatives: [
          powers.map(([i, j]) => i && i * r ** (i - 1) * s ** j),
          powers.map(([i, j]) => j && j * r ** i * s ** (j - 1)),
        ],
      }),
    };
  },
};

/** A user's motion of all nodes at once. */
const breathing: NodalMotion = {
  bind: ({ coordinates }) => (t, position, velocity) =>
    coordinates.forEach((x, i) => {
      position[i] = x * (1 + 0.1 * Math.sin(5 * t));
      velocity[i] = x * 0.5 * Math.cos(5 * t);
    }),
};

export const cases = {
  line_at_rest: {
    equation: { type: "acoustics", soundSpeed: 3, density: 1.2 },
    mesh: { type: "box", shape: "line", cells: 5 },
    basis: polynomial(4),
    boundaries: { xmin: piston, xmax: { type: "impedance", impedance: 2 } },
    initial: bump,
    sources: [{ at: [0.3], signal: (t) => Math.sin(50 * t) }],
    receivers: { near: [0.1], far: [-0.9] },
    time,
  },
  line_splines: {
    mesh: { type: "box", shape: "line", cells: 1 },
    basis: { type: "bspline", degree: 3, spans: 6 },
    motion: "sinusoidal",
    massInverse: "exact",
    boundaries: { xmin: "pressure-release", xmax: { type: "pressure", pressure: (_, t) => Math.cos(30 * t) } },
    initial: bump,
    time,
  },
  line_far_away: {
    mesh: { type: "box", shape: "line", cells: 3, min: [1000], max: [1002] },
    basis: polynomial(3, 4),
    motion: { type: "sinusoidal", amplitude: 1e-7, frequency: 20 },
    boundaries: { default: { type: "prescribed", state: wave } },
    exact: wave,
    time,
  },
  triangles_at_rest: {
    mesh: { type: "box", shape: "triangle", cells: [3, 1] },
    basis: polynomial(3),
    flux: "upwind",
    boundaries: { xmin: piston, xmax: "absorbing", default: "rigid" },
    initial: bump,
    initialize: "interpolate",
    receivers: { middle: [0.1, 0.2] },
    time,
  },
  triangles_own_basis: {
    mesh: { type: "box", shape: "triangle", cells: 1 },
    basis: monomials,
    motion: breathing,
    massInverse: "exact",
    boundaries: { ymax: piston, default: "absorbing" },
    initial: bump,
    time,
  },
  triangles_transport: {
    equation: { type: "transport", velocity: [1, -0.5] },
    mesh: { type: "box", shape: "triangle", cells: [3, 3], periodic: true },
    basis: polynomial(1),
    motion: "sinusoidal",
    flux: "upwind",
    initial: ([x, y]) => ({ u: Math.sin(Math.PI * (x + y)) + 1 }),
    time: { ...time, stepper: "relaxation" },
  },
  quadrilaterals_collocated: {
    mesh: { type: "box", shape: "quadrilateral", cells: [3, 1] },
    basis: polynomial(3, 4),
    motion: { type: "custom", position: sway },
    flux: "central",
    boundaries: { ymin: piston, default: { type: "prescribed", state: wave } },
    initial: bump,
    sources: [{ at: [0.2, 0.1], signal: Math.cos }],
    receivers: { middle: [-0.6, 0.2] },
    time,
  },
  quadrilaterals_splines: {
    mesh: { type: "box", shape: "quadrilateral", cells: [2, 1] },
    basis: { type: "bspline", degree: 2, spans: 3 },
    motion: { type: "affine", rotation: (t) => t / 4, translation: (t) => [t / 8, 0] },
    boundaries: { xmin: piston, default: "rigid" },
    initial: bump,
    time,
  },
  quadrilaterals_bernstein: {
    mesh: { type: "box", shape: "quadrilateral", cells: 1 },
    basis: { type: "bspline", degree: 4, gaussPoints: 5 },
    motion: "sinusoidal",
    massInverse: "exact",
    boundaries: { default: "pressure-release" },
    initial: bump,
    time,
  },
  mixed_disk: {
    mesh: { type: "gmsh", bytes: mixedDisk },
    basis: polynomial(2),
    motion: { type: "follow-boundary", boundaries: { wall: ([x, y], t) => [x + 0.01 * Math.sin(9 * t) * x, y] } },
    boundaries: { wall: piston },
    initial: bump,
    receivers: { middle: [0.1, 0.2] },
    time,
  },
  tetrahedra_at_rest: {
    mesh: { type: "box", shape: "tetrahedron", cells: 1 },
    basis: polynomial(2),
    boundaries: { xmin: piston, default: "rigid" },
    initial: bump,
    sources: [{ at: [0.2, 0.1, -0.3], signal: Math.cos }],
    time,
  },
  tetrahedra_moving: {
    mesh: { type: "box", shape: "tetrahedron", cells: 1 },
    basis: polynomial(5),
    motion: { type: "custom", position: sway },
    boundaries: { xmin: piston, default: "absorbing" },
    initial: bump,
    time,
  },
  hexahedra_collocated: {
    mesh: { type: "box", shape: "hexahedron", cells: [1, 2, 1] },
    basis: polynomial(3, 4),
    motion: { type: "custom", position: sway },
    boundaries: { default: piston },
    initial: bump,
    time,
  },
  hexahedra_splines: {
    mesh: { type: "box", shape: "hexahedron", cells: 1, periodic: [true, false, false] },
    basis: { type: "bspline", degree: 2, spans: 2 },
    boundaries: { ymax: piston, default: { type: "impedance", impedance: 3 } },
    initial: bump,
    time,
  },
} satisfies Record<string, Spec>;

const resonator = { type: "reacting", admittance: { branches: [{ gain: 0.5, width: 20, frequency: 10 }] } } as const;
const square = {
  mesh: { type: "box", shape: "triangle", cells: 2 },
  basis: polynomial(2),
  initial: bump,
  time,
} as const;

/** Problems with state that version 1 has no room for. */
const laterCases = {
  curved_reacting_wall: {
    ...square,
    mesh: { type: "gmsh", bytes: mixedDisk },
    boundaries: { wall: resonator },
  },
  losses: {
    ...square,
    equation: { type: "acoustics", attenuation: { nepers: 0.1, frequency: 1, exponent: 1.2, band: [0.3, 3] } },
    boundaries: { default: resonator },
  },
  smooth_medium: {
    ...square,
    equation: { type: "acoustics", density: ([x]: Point) => 2 + x / 2 },
    motion: "sinusoidal",
    boundaries: { default: "rigid" },
  },
  open_air: {
    ...square,
    boundaries: { default: { type: "open", cells: 2 }, ymin: "rigid" },
    farField: { frequencies: [0.5], directions: [[0, 1]] },
  },
  body: {
    ...square,
    motion: {
      type: "follow-boundary",
      boundaries: { xmin: { modes: [{ shape: () => [1, 0], mass: 0.5, stiffness: 4, velocity: 0.1 }] } },
    },
    boundaries: { default: "rigid" },
  },
  adaptive: { ...square, motion: "adaptive", boundaries: { default: "rigid" } },
} satisfies Record<string, Spec>;

/** Every one of `cases` has a file of version 1. These problems have one of version 2. */
export const STORED_IN_VERSION_2: Record<string, Spec> = {
  line_at_rest: cases.line_at_rest,
  triangles_transport: cases.triangles_transport,
  quadrilaterals_collocated: cases.quadrilaterals_collocated,
  quadrilaterals_splines: cases.quadrilaterals_splines,
  mixed_disk: cases.mixed_disk,
  tetrahedra_at_rest: cases.tetrahedra_at_rest,
  ...laterCases,
};

/** Runs a problem, and returns the bytes of its first checkpoint after the start. That is after 4 steps, unless resumed. */
export async function checkpointOf(simulate: (spec: Spec) => Promise<unknown>, spec: Spec): Promise<Uint8Array> {
  let bytes: Uint8Array | undefined;
  async function write(frame: Frame): Promise<void> {
    if (frame.time > 0) bytes ??= await frame.checkpoint();
  }
  await simulate({ ...spec, outputs: [{ restartable: true, every: 3.5 * STEP, open: () => ({ write }) }] });
  return bytes!;
}

const noInflow = register("boundary", {
  name: "no inflow",
  description: "Another condition, as it was when version 1 was written",
  options: { of: option.custom("the condition", "any condition", () => true) },
  create: async ({ of }, context) => ({ ...await resolvePlugin("boundary", of, context), inflow: undefined }),
});

/** The same problem with walls that let in no tangential velocity, as those of the first release did. */
export function withoutInflow(spec: Spec): Spec {
  const conditions = Object.entries(spec.boundaries ?? {}).map(([name, of]) => [name, noInflow({ of })]);
  return { ...spec, boundaries: Object.fromEntries(conditions) };
}
