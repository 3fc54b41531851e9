/** A point on a face, as a flux or a boundary condition sees it. */
import { trace } from "../algebra/formula.ts";
import { Scalar, Vector } from "../basics/expression.ts";
import { type FaceMetrics, lengthOf } from "../geometry/metrics.ts";
import { show } from "../basics/options.ts";
import type { Face, Flux } from "../slots/flux.ts";
import type { Physics } from "./physics.ts";

/** All that a face's formulas know of the mesh. */
export interface FaceGeometry extends FaceMetrics {
  /** The length of `C` on the undeformed mesh. */
  readonly restArea: Scalar;
  /** Whether the face may move. */
  readonly moving: boolean;
}

export function faceOf(physics: Physics, inner: Vector, { C, g, restArea, moving }: FaceGeometry): Face {
  const area = moving ? lengthOf(C) : restArea;
  const normal = C.scale(Scalar.of(1).div(area));
  return {
    inner,
    normal,
    speed: g.add(physics.flowThrough(C)).neg().div(area),
    area,
    restArea,
    waveSpeed: physics.waveSpeed,
    A: (v) => physics.A(C, g, v),
    absA: (v) => physics.absA(normal, area, g, v),
  };
}

/** Checks what a plugin's formula returned. */
export function requireVector(result: Vector, count: number, what: string, each = "field"): Vector {
  if (result instanceof Vector && result.entries.length === count) return result;
  throw new Error(`A ${what} must return a Vector with ${count} entries, one per ${each}; got ${show(result)}`);
}

/** `Â_n q*` against an outer state. */
export function fluxAcross(flux: Flux, face: Face, outer: Vector): Vector {
  return requireVector(flux.across({ ...face, outer, jump: outer.sub(face.inner) }), face.inner.entries.length, "flux");
}

/**
 * Whether a formula on a face at rest is linear in its `count` unknowns, but for a constant. On a flat face it then takes
 * polynomials to polynomials of the same degree.
 */
export function isLinearAtRest(
  physics: Physics,
  count: number,
  formula: (unknowns: Scalar[], geometry: FaceGeometry) => readonly Scalar[],
): boolean {
  const { nodes, outputs } = trace((take) => {
    const unknowns = take(count);
    const geometry = { C: new Vector(take(physics.dimension)), g: Scalar.of(0), restArea: take(1)[0], moving: false };
    return formula(unknowns, geometry);
  });
  const degrees: number[] = [];
  for (const { operation, operands, value } of nodes) {
    const [first = 0, ...others] = operands.map((operand) => degrees[operand]);
    const highest = Math.max(first, ...others);
    if (operation === "input") degrees.push(value < count ? 1 : 0);
    else if (operation === "mul") degrees.push(first + others[0]);
    else if (["add", "sub", "neg"].includes(operation) || operation === "choose" && first === 0) degrees.push(highest);
    else degrees.push(highest === 0 ? 0 : Infinity);
  }
  return outputs.every((node) => degrees[node] <= 1);
}

/** Whether a flux is linear in the two states on a face at rest. */
export function isLinear(flux: Flux, physics: Physics): boolean {
  const fields = physics.fields.length;
  return isLinearAtRest(physics, 2 * fields, (states, geometry) => {
    const face = faceOf(physics, new Vector(states.slice(0, fields)), geometry);
    return fluxAcross(flux, face, new Vector(states.slice(fields))).entries;
  });
}
