// checkBoundary and checkEquation accept what is sound, and name each kind of fault.
import { assertRejects } from "@std/assert";
import { conductor, maxwell } from "../examples/maxwell.ts";
import {
  type Boundary,
  type BoundaryFace,
  checkBoundary,
  checkEquation,
  type Equation,
  Scalar,
  Vector,
} from "../mod.ts";

const line = { mesh: { type: "box", shape: "line", cells: 1 }, basis: { type: "polynomial", degree: 1 } } as const;
const plane = { ...line, mesh: { type: "box", shape: "triangle", cells: 1 } } as const;
const space = { ...line, mesh: { type: "box", shape: "hexahedron", cells: 1 } } as const;

const outgoing = ({ inner: { entries: [p, ...u] }, normal }: BoundaryFace) => p.add(new Vector(u).dot(normal));
const sending = (face: BoundaryFace, incoming: Scalar) =>
  face.upwind(new Vector([incoming, ...face.normal.scale(incoming.neg()).entries]).scale(0.5));
const reflecting = (factor: number): Boundary => ({ close: (face) => sending(face, outgoing(face).mul(factor)) });

/** It reflects `gain·ω₀·2ζs / (s² + 2ζω₀s + ω₀²)`, which is `gain` at its resonance and less elsewhere. */
const resonant = (gain: number, ζ: number, ω = 700): Boundary => ({
  memory: {
    count: 2,
    rate(face) {
      const [x, v] = face.memory!;
      return new Vector([v, outgoing(face).sub(v).mul(2 * ζ).sub(x)]).scale(ω);
    },
  },
  close: (face) => sending(face, face.memory![1].mul(gain)),
});

Deno.test("checkBoundary accepts the built-in conditions, and sound ones of a user", async () => {
  const air = { equation: { type: "acoustics", soundSpeed: 343, density: 1.2 } } as const;
  const conditions = [
    "rigid",
    "pressure-release",
    "absorbing",
    { type: "impedance", impedance: 900 },
    { type: "pressure", pressure: () => 1 },
    { type: "velocity", velocity: () => 1 },
    { type: "prescribed", state: () => ({ p: 1 }) },
    { type: "reacting", admittance: { constant: 0.1, branches: [{ gain: 0.5, width: 100, frequency: 300 }] } },
  ] as const;
  for (const condition of conditions) await checkBoundary(condition, { ...plane, ...air });
  await checkBoundary("rigid", space);
  await checkBoundary(conductor(), { ...plane, equation: maxwell() });
  for (const sound of [reflecting(-1), resonant(1, 0.001)]) await checkBoundary(sound, line);
});

Deno.test("checkBoundary names each fault", async () => {
  const faults: [Boundary, string][] = [
    [reflecting(1.001), "no energy gain"],
    [{ close: ({ A, inner }) => A(inner) }, "no energy gain"],
    [{ close: (face) => sending(face, outgoing(face).mul(face.speed.abs().ifPositive(2, 1))) }, "no energy gain"],
    [{ close: ({ inner }) => inner.scale(0) }, "consistency"],
    [{ close: ({ upwind, inner }) => upwind(inner.scale(0)).scale(2) }, "consistency"],
    [{ close: (face) => sending(face, Scalar.of(1)) }, "consistency"],
    [{ close: (face) => sending(face, outgoing(face).abs()) }, "linearity"],
    [resonant(1.01, 0.001), "passivity"],
    [resonant(0.5, -0.1), "grows by itself"],
  ];
  for (const [boundary, property] of faults) await assertRejects(() => checkBoundary(boundary, plane), Error, property);
});

Deno.test("checkEquation accepts sound equations, and names each fault", async () => {
  await checkEquation("acoustics", space);
  await checkEquation({ type: "transport", velocity: [1, -2] });
  await checkEquation(maxwell());
  const fields = ["p", "u", "v"];
  const matrices = [[[0.3, 1, 0], [1, 0.3, 0], [0, 0, 0.3]], [[0, 0, 1], [0, 0, 0], [1, 0, 0]]];
  const drifting = (...offsets: number[]): Equation => ({
    fields,
    matrices,
    speeds: ({ entries: [nx] }) => offsets.map((offset) => nx.mul(0.3).add(offset)),
  });
  await checkEquation(drifting(-1, 0, 1));
  const faults: [Equation, string][] = [
    [drifting(-1, 1), "fails speeds"],
    [drifting(-1, 0, 1.001), "fails speeds"],
    [drifting(-1, 0, 0, 1), "fails speeds"],
    [{ fields, matrices }, "speeds(normal)"],
    [{ fields, matrices: [matrices[0], [[0, 0, 2], [0, 0, 0], [0.5, 0, 0]]] }, "fails symmetry"],
  ];
  for (const [equation, property] of faults) await assertRejects(() => checkEquation(equation), Error, property);
});
