// Problems that the ranks share. Between them they have every feature, and each is small.
import type { Frame, Result, Run, Spec } from "../mod.ts";
import { grid, withBoundaries } from "./follow_boundary_support.ts";

const { sin, exp, PI } = Math;
const gmsh = (name: string, options = {}) =>
  ({ type: "gmsh", path: new URL(`../meshes/${name}.msh`, import.meta.url), ...options }) as const;
const degree = (degree: number) => ({ type: "polynomial", degree }) as const;
const pulse = (width = 8) => (x: readonly number[]) => ({ p: exp(-width * x.reduce((r, c) => r + (c - 0.1) ** 2, 0)) });
const burst = (t: number) => exp(-(((t - 0.3) / 0.15) ** 2));

const square = {
  mesh: { type: "box", shape: "triangle", cells: 6 },
  basis: degree(3),
  boundaries: { default: "rigid" },
  initial: pulse(),
  // The first lies on a corner that six cells share, where the ranks meet.
  receivers: { corner: [0, 0], inside: [0.55, -0.71] },
  time: { end: 0.4 },
} satisfies Spec;

export const cases: Record<string, Spec> = {
  "sources and receivers that move": {
    ...square,
    sources: [{ at: [0, 1 / 3], signal: burst }, { at: (t) => [-0.1 + 0.5 * t, -0.45], signal: burst }],
    receivers: { ...square.receivers, passing: (t) => [0.2 - t, 0.6] },
  },
  "a periodic mesh that moves": {
    ...square,
    mesh: { type: "box", shape: "quadrilateral", cells: 5, periodic: true },
    boundaries: {},
    motion: "sinusoidal",
    time: { end: 0.3, stepper: "relaxation" },
  },
  "periodic tetrahedra": {
    mesh: { type: "box", shape: "tetrahedron", cells: [3, 2, 2], periodic: [true, false, true] },
    basis: degree(2),
    boundaries: { default: "absorbing" },
    initial: pulse(),
    receivers: { middle: [0, 0, 0] },
    time: { end: 0.3 },
  },
  "fewer cells than ranks": {
    mesh: { type: "box", shape: "line", cells: 2 },
    basis: { type: "bspline", degree: 3, spans: 4 },
    motion: "sinusoidal",
    boundaries: { default: "pressure-release" },
    exact: ([x], t) => ({ p: sin(PI * x) * Math.cos(PI * t), u: -Math.cos(PI * x) * sin(PI * t) }),
    receivers: { middle: [0] },
    time: { end: 0.3 },
  },
  "media, losses and forcing": {
    ...square,
    equation: { type: "acoustics", attenuation: { nepers: 0.1, frequency: 1, exponent: 1.2, band: [0.3, 3] } },
    regions: { right: ([x]) => x > 0, corner: ([x, y]) => x < -0.67 && y < -0.67 },
    media: { right: { soundSpeed: 2, density: 3 }, corner: { density: ([x]: number[]) => 2 + x / 2 } },
    forcing: ([x], t) => ({ p: x * burst(t) }),
    motion: {
      type: "custom",
      position: ([x, y], t) => [x, y + 0.02 * sin(3 * t) * (1 - y * y) * Math.max(0, y + 0.6)],
    },
  },
  "reacting walls that the mesh slides along": {
    ...square,
    motion: { type: "custom", position: ([x, y], t) => [x + 0.1 * sin(3 * t) * (1 - x * x), y] },
    boundaries: {
      ymax: { type: "reacting", admittance: { constant: 0.1, branches: [{ gain: 0.5, width: 1, frequency: 1 }] } },
      xmin: { type: "pressure", pressure: (_, t) => burst(t) },
      default: "rigid",
    },
    forces: ["ymin"],
    time: { end: 1 },
  },
  "two shapes from Gmsh": { ...square, mesh: gmsh("disk_mixed2"), receivers: { inside: [0.2, 0.3] } },
  "an open boundary with a far field": {
    ...square,
    mesh: { type: "box", shape: "quadrilateral", cells: 8 },
    initial: pulse(30),
    boundaries: { default: "open", ymin: "rigid" },
    farField: { frequencies: [0.5, 1], directions: [[0, 1], [1, 1]] },
    time: { end: 1.5 },
  },
  "an open box around a wall, with a reacting floor, of which each rank lacks some cells": {
    ...square,
    mesh: withBoundaries(grid("triangle", 8), {
      plate: ([x, y]) => x === 0.25 && y >= 0,
      unnamed: ([x, y]) => y === -0.5 && Math.abs(x) <= 0.5,
      floor: ([, y]) => y === -1,
    }),
    basis: degree(2),
    initial: pulse(30),
    boundaries: {
      plate: "rigid",
      floor: { type: "reacting", admittance: { branches: [{ gain: 0.5, width: 1, frequency: 1 }] } },
      default: "open",
    },
    time: { end: 1 },
  },
  "periodic tetrahedra with open ends, on a mesh that sways": {
    mesh: { type: "box", shape: "tetrahedron", cells: [3, 3, 6], periodic: [true, true, false] },
    basis: degree(1),
    motion: "sinusoidal",
    initial: ([x, y, z]) => ({ p: Math.exp(-12 * z * z) * (2 + sin(Math.PI * (x + y))) }),
    boundaries: { default: { type: "open", cells: 2 } },
    receivers: { inside: [0.1, 0.2, 0.7] },
    time: { end: 0.4 },
  },
  "a round open boundary from Gmsh, with the fastest sound on one rank": {
    ...square,
    equation: { type: "acoustics", soundSpeed: ([x]: readonly number[]) => 1 + 0.2 * x },
    mesh: gmsh("disk_tri3"),
    initial: pulse(30),
    boundaries: { default: "open" },
    receivers: { inside: [0.2, 0.3] },
  },
  "an incident wave": {
    ...square,
    initial: undefined,
    boundaries: { default: "absorbing" },
    incident: { direction: [1, 0.2], signal: (t) => burst(t + 1) },
  },
  "a body on a spring beside a wall on a path": {
    ...square,
    motion: {
      type: "follow-boundary",
      reach: 0.7,
      boundaries: {
        xmin: { modes: [{ shape: () => [1, 0], mass: 0.5, stiffness: 4, velocity: 0.1 }] },
        xmax: { displacement: (_, t) => [0.05 * sin(2 * t) ** 2, 0] },
      },
    },
  },
  "a piston in a baffle and open air, with a reach beyond which each rank lacks some cells": {
    ...square,
    mesh: withBoundaries(grid("triangle", 12), { cone: ([x, y]) => y === -1 && x <= 0.01 && x >= -0.7 }),
    basis: degree(2),
    motion: {
      type: "follow-boundary",
      reach: 0.3,
      boundaries: { cone: { modes: [{ shape: () => [0, 1], mass: 0.5, stiffness: 4, velocity: 0.1 }], surround: 0.2 } },
    },
    boundaries: { ymax: "open", default: "rigid" },
    time: { end: 0.2 },
  },
  "a wall that slides along others and bends across a periodic side, within its reach": {
    mesh: { type: "box", shape: "tetrahedron", cells: [4, 3, 8], periodic: [true, false, false] },
    basis: degree(1),
    motion: {
      type: "follow-boundary",
      reach: 0.6,
      boundaries: { zmax: { displacement: ([x], t) => [0, 0, 0.05 * t * (2 + sin(PI * x))] } },
    },
    boundaries: { default: "rigid" },
    initial: pulse(),
    time: { end: 0.1 },
  },
  "a moving plate whose sides belong to different ranks": {
    ...square,
    mesh: withBoundaries(grid("quadrilateral", 4), {
      plate: ([x, y]) => x === 0 && y >= 0 && y <= 0.5,
      other: ([x, y]) => y === 0 && x >= -1 && x <= -0.5,
    }),
    boundaries: { plate: "rigid", other: "rigid", default: "rigid" },
    motion: { type: "affine", translation: (t) => [0.1 * t, 0.1 * t] },
    receivers: { inside: [0.55, -0.71] },
    time: { end: 0.2 },
  },
  "curved cells that a function moves node by node": {
    ...square,
    mesh: gmsh("disk_tri3"),
    motion: { type: "custom", position: ([x, y], t) => [x + 0.1 * sin(t) * (1 - x * x - y * y), y] },
    receivers: { inside: [0.2, 0.3] },
    time: { end: 0.1 },
  },
  "a body of revolution": {
    ...square,
    mesh: { type: "box", shape: "triangle", cells: 5, min: [0, -1] },
    axisymmetric: true,
    sources: [{ at: [0, -0.6], signal: burst }],
  },
  "a medium that is too rough on every rank, and a motion that is faint on most": {
    ...square,
    basis: degree(2),
    equation: { type: "acoustics", soundSpeed: ([x, y]: readonly number[]) => 1 + 0.3 * sin(14 * x) * sin(13 * y) },
    motion: { type: "custom", position: ([x, y], t) => [x + x * sin(t) * (x + y > 1.9 ? 0.01 : 2e-13), y] },
    time: { end: 0.05 },
  },
  "a mesh that adapts": { ...square, initial: pulse(30), motion: "adaptive", time: { end: 0.1 } },
};

/** What must have the same bits for any number of ranks, and what need only agree to round-off. */
export function findings(result: Result) {
  const { snapshot, receivers, steps, energy, integral, error, volume, resolvedFrequency, bodies, forces } = result;
  const cells = snapshot.groups.flatMap((group) => {
    const at = group.at(
      [-0.6, -0.9, -0.4].map((r) => Array.from({ length: snapshot.dimension }, (_, a) => r - a / 20)),
    );
    return Array.from({ length: group.count }, (_, cell) => {
      const { position, fields } = at(cell);
      return [...position, ...fields].flatMap((values) => [...values]);
    });
  });
  const sample = result.sample(Array.from({ length: snapshot.dimension }, () => 0.123));
  const exact = { cells, receivers, steps, energy, integral, error, volume, resolvedFrequency, bodies, forces, sample };
  return { exact: JSON.parse(JSON.stringify(exact)), close: result.farField?.flat(2) ?? [], warnings: result.warnings };
}

/** The same run, which writes a checkpoint about halfway and stops there with the error "halfway". */
export function stoppedHalfway(spec: Spec, path: string): Spec {
  const stopper = {
    every: spec.time.end / 3,
    open: ({ interrupt }: Run) => ({ write: ({ index }: Frame) => void (index > 0 && interrupt("halfway")) }),
  };
  return { ...spec, outputs: [stopper, { type: "checkpoint", path }] };
}

/** A run with every kind of file. Its source is too near to a receiver, so it warns. */
export function withFiles(directory: string): Spec {
  return {
    ...square,
    motion: "sinusoidal",
    sources: [{ at: [0.6, -0.7], signal: (t) => t ** 6 }],
    outputs: [
      { type: "vtu", directory, every: 0.25 },
      { type: "csv", path: `${directory}/signal.csv` },
      { type: "wav", path: `${directory}/signal.wav`, rate: 8000 },
      { type: "energy", path: `${directory}/energy.csv`, every: 0.1 },
      { type: "png", directory },
      { type: "harmonic", directory, frequencies: [6] },
    ],
  };
}
