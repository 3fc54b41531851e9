/** What a flux or a boundary condition makes of given numbers on a face. Stored digests rest on this as it is. */
import { trace } from "../algebra/formula.ts";
import { Workspace } from "../algebra/workspace.ts";
import { type Operand, Scalar, Vector } from "../basics/expression.ts";
import { times } from "../basics/lists.ts";
import type { Boundary, BoundaryFace } from "../slots/boundary.ts";
import type { Equation } from "../slots/equation.ts";
import type { Face, Flux } from "../slots/flux.ts";
import { type WaveSpeeds, waveSpeedsOf } from "./wave_speeds.ts";

/** Evaluates a plugin's formula at each point of its inputs. */
export function evaluateFormula(
  formula: (inputs: Scalar[]) => readonly Scalar[],
  inputs: readonly Float64Array[],
): Float64Array[] {
  return new Workspace().map(trace((take) => formula(take(inputs.length))), inputs);
}

/** A formula on a face. `extra` is the neighbour's state, or the condition's data. */
export type FaceFormula = (face: Face, extra: readonly Scalar[]) => Vector;

export function fluxOn(flux: Flux): FaceFormula {
  return (face, extra) => {
    const outer = new Vector(extra);
    return flux.across({ ...face, outer, jump: outer.sub(face.inner) });
  };
}

/** The extra inputs are the condition's data, and then its memory, which is zero where they end before it. */
function boundaryFaceOf(boundary: Boundary, flux: Flux, face: Face, extra: readonly Scalar[]): BoundaryFace {
  const count = boundary.data?.count ?? 0;
  return {
    ...face,
    data: extra.slice(0, count),
    memory: times(boundary.memory?.count ?? 0, (k) => extra[count + k] ?? Scalar.of(0)),
    flux: (outer) => fluxOn(flux)(face, outer.entries),
    upwind: (outer) => face.A(outer).sub(face.absA(outer.sub(face.inner))),
  };
}

export function conditionOn(boundary: Boundary, flux: Flux): FaceFormula {
  return (face, extra) => boundary.close(boundaryFaceOf(boundary, flux, face, extra));
}

/** The rates of a condition's memory. */
export function memoryOn(boundary: Boundary, flux: Flux): FaceFormula {
  return (face, extra) => boundary.memory!.rate(boundaryFaceOf(boundary, flux, face, extra));
}

export class FaceTrial {
  readonly speeds: WaveSpeeds;
  /** How many inputs describe a face: the inner state, the scaled normal `C`, `g = −C·ẋ`, and the area at rest. */
  readonly faceInputs: number;

  constructor(readonly equation: Equation) {
    this.speeds = waveSpeedsOf(equation);
    this.faceInputs = equation.fields.length + equation.matrices.length + 2;
  }

  /** `(Σ C_i A_i + g) v` */
  A(C: Vector, g: Operand, v: Vector): Vector {
    const images = this.equation.matrices.map((A) => new Vector(A.map((row) => new Vector(row).dot(v))));
    return images.reduce((total, image, i) => total.add(image.scale(C.entries[i])), v.scale(g));
  }

  /** `|s Σ n_i A_i + g| v`, by Lagrange's polynomial in the matrix through the wave speeds. */
  #absA(normal: Vector, area: Scalar, g: Scalar, v: Vector): Vector {
    const speeds = v.entries.length === 1
      ? this.A(normal, 0, new Vector([1])).entries
      : this.equation.speeds?.(normal) ?? this.speeds.distinct?.map(Scalar.of);
    if (!speeds) throw new Error("Upwinding needs the equation's speeds(normal)");
    const waves = speeds.map((speed, k) =>
      speeds.toSpliced(k, 1).reduce(
        (rest, other) => this.A(normal, other.neg(), rest).scale(Scalar.of(1).div(speed.sub(other))),
        v.scale(area.mul(speed).add(g).abs()),
      )
    );
    return waves.reduce((total, wave) => total.add(wave));
  }

  #face(inputs: readonly Scalar[], moving: boolean): Face {
    const fields = this.equation.fields.length;
    const C = new Vector(inputs.slice(fields, -2));
    const g = moving ? inputs.at(-2)! : Scalar.of(0);
    const restArea = inputs.at(-1)!;
    const area = moving ? C.dot(C).sqrt() : restArea;
    const normal = C.scale(Scalar.of(1).div(area));
    return {
      inner: new Vector(inputs.slice(0, fields)),
      normal,
      speed: g.neg().div(area),
      area,
      restArea,
      waveSpeed: this.speeds.fastest,
      A: (v) => this.A(C, g, v),
      absA: (v) => this.#absA(normal, area, g, v),
    };
  }

  /** The formula's finite results, by field and then by point. Its extra inputs follow those of the face. */
  respond(formula: FaceFormula, moving: boolean, inputs: readonly Float64Array[]): number[] {
    const results = evaluateFormula(
      (all) => formula(this.#face(all.slice(0, this.faceInputs), moving), all.slice(this.faceInputs)).entries,
      inputs,
    );
    return results.flatMap((values) => [...values].filter(Number.isFinite));
  }
}
