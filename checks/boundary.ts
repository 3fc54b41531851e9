import { EigenvalueDecomposition, Matrix, SingularValueDecomposition } from "ml-matrix";
import { numbersOf, Scalar, Vector } from "../core/basics/expression.ts";
import { noise, times } from "../core/basics/lists.ts";
import { formatNumbers } from "../core/basics/options.ts";
import { rowsOf } from "../core/operator/reference_operators.ts";
import type { Problem } from "../core/problem/problem.ts";
import { requireVector } from "../core/scheme/face.ts";
import { boundaryFaceOf } from "../core/scheme/face_kernel.ts";
import type { Choice } from "../core/spec/spec.ts";
import type { Plugins } from "../plugins/mod.ts";
import { checkPassive, lowestValue } from "./passivity.ts";
import { type CheckOptions, problemWith, requireEqual } from "./setting.ts";

/** A wall this slow, as a share of the wave speed, does little work on the field. */
const CREEPING = 1e-4;

/** The speeds at which a condition is tried, as shares of the wave speed. */
const MACH_NUMBERS = [0, 0, 0, CREEPING, -CREEPING, 0.3, -0.3, 0.8, -0.8];

/** What a condition does on one face. */
interface Response {
  /** From the fields and the memory to the flux and the memory's rate, without the part that data and motion add. */
  readonly whole: Matrix;
  /** `Â_n` */
  readonly A: Matrix;
  /** The size of `Â_n`. */
  readonly scale: number;
}

function responseOn({ physics, plugins, boundary: [face] }: Problem, mach: number, random: () => number): Response {
  const { boundary } = face.condition;
  const { memory } = boundary;
  const fields = physics.fields.length;
  const C = times(physics.dimension, random);
  const scale = Math.hypot(...C) * (physics.waveSpeed || 1);
  const restArea = Scalar.of(Math.hypot(...C));
  // In a flow, what counts is the speed relative to the fluid.
  const g = physics.flowThrough(new Vector(C)).add(mach * scale).neg();
  const geometry = { C: new Vector(C), g, restArea, moving: numbersOf(new Vector([g]))[0] !== 0 };
  const data = new Vector(times(boundary.data?.count ?? 0, () => 0)).entries;
  function respond(inputs: Float64Array): number[] {
    const { entries } = new Vector([...inputs]);
    const inner = new Vector(entries.slice(0, fields));
    const point = boundaryFaceOf({ physics, flux: plugins.flux }, inner, geometry, data, entries.slice(fields));
    return [
      ...numbersOf(requireVector(boundary.close(point), fields, "boundary condition")),
      ...memory?.count ? numbersOf(requireVector(memory.rate(point), memory.count, "memory's rate", "number")) : [],
    ];
  }
  const size = fields + (memory?.count ?? 0);
  const atSilence = respond(new Float64Array(size));
  const change = (inputs: Float64Array) => respond(inputs).map((x, k) => x - atSilence[k]);
  const whole = new Matrix(rowsOf(size, change));
  for (let trial = 0; trial < 8; trial++) {
    const inputs = new Float64Array(size).map(() => 3 * random());
    const failure = "The boundary fails linearity: its formulas must be linear in the fields and the memory";
    requireEqual(change(inputs), whole.mmul(Matrix.columnVector([...inputs])).to1DArray(), failure, 1e-9, scale);
  }
  if (!mach) {
    const failure = "The boundary fails consistency: at rest and with no data, silence must stay silent";
    requireEqual(atSilence, atSilence.map(() => 0), failure, 1e-12, scale);
  }
  const A = rowsOf(fields, (q) => numbersOf(physics.A(geometry.C, geometry.g, new Vector([...q]))));
  return { whole, A: new Matrix(A), scale };
}

function checkResponse({ whole, A, scale }: Response, mach: number, where: string): void {
  const fields = A.rows;
  const direct = whole.subMatrix(0, fields - 1, 0, fields - 1);
  // A moving wall does work on the field, which is of the order of its Mach number.
  const gain = -lowestValue(direct) / scale;
  if (Math.abs(mach) <= CREEPING && gain > 1e-9 + 100 * Math.abs(mach)) {
    throw new Error(`The boundary fails no energy gain: ${where} it adds energy at the rate ${formatNumbers(gain)}`);
  }
  // A state that obeys the condition must get its own flux, and only the waves that come in may be constrained.
  const { diagonal } = new SingularValueDecomposition(direct.clone().sub(A));
  const imposed = diagonal.filter((x) => x > 1e-9 * scale).length;
  const { realEigenvalues } = new EigenvalueDecomposition(A, { assumeSymmetric: true });
  const incoming = realEigenvalues.filter((x) => x < -1e-9 * scale).length;
  if (imposed > incoming) {
    throw new Error(
      `The boundary fails consistency: ${where} it imposes ${imposed} condition(s), but ${incoming} wave(s) come in. ` +
        "For every state that obeys the condition, it must give Â_n q",
    );
  }
  if (!mach && whole.rows > fields) checkPassive(whole, fields, `The boundary fails passivity ${where}`);
}

/**
 * Checks a boundary condition for linearity and consistency at rest and moving, for no energy gain at rest and when it
 * barely moves, and its memory for passivity. It tries the central and the penalty flux, unless the setting has a `flux`.
 *
 * ```ts
 * import { checkBoundary } from "@undula/undula";
 *
 * Deno.test("my boundary keeps the contract", () => checkBoundary({ close: ({ upwind, inner }) => upwind(inner.scale(0)) }));
 * ```
 */
export async function checkBoundary(boundary: Choice<Plugins, "boundary">, setting: CheckOptions = {}): Promise<void> {
  const random = noise();
  for (const flux of setting.flux ? [setting.flux] : ["penalty", "central"] as const) {
    const problem = await problemWith({ ...setting, flux, motion: "static", boundaries: { default: boundary } });
    if (!problem.boundary.length) throw new Error("checkBoundary needs a mesh that has a boundary");
    for (const mach of MACH_NUMBERS) {
      const motion = mach ? `at ${mach} of the wave speed` : "at rest";
      const where = typeof flux === "string" ? `${motion}, with the ${flux} flux,` : motion;
      checkResponse(responseOn(problem, mach, random), mach, where);
    }
  }
}
