/** A run, and the ways in which the paper measures one. */
import { type QuadratureRule, type Result, simulate, type SimulateOptions, type Spec } from "../../mod.ts";

/** How a point is computed. What it leaves out is measured as the library does. */
export interface Procedure {
  readonly spec: Spec;
  /** The first energy is taken after one step of this length, and not at the start. */
  readonly firstStep?: number;
  /** The energy is `Σ w (Vq)² (VJ)` with this rule, whatever the mass inverse. */
  readonly energyRule?: QuadratureRule;
  /** The pressure error is integrated with this rule. */
  readonly errorRule?: QuadratureRule;
}

/** What a study reads from a run. */
export interface Measurement {
  readonly energyChange: number;
  readonly pressureError?: number;
  readonly steps: number;
  readonly seconds: number;
}

/** The integral of a function of the position and the fields, at the end of a run on cells of one shape. */
function integrate(
  { snapshot: { groups: [group] } }: Result,
  { points, weights }: QuadratureRule,
  integrand: (position: number[], fields: number[]) => number,
): number {
  const valuesIn = group.at(points);
  const jacobianIn = group.jacobianAt!(points);
  let total = 0;
  for (let cell = 0; cell < group.count; cell++) {
    const { position, fields } = valuesIn(cell);
    const J = jacobianIn(cell);
    // A sum for each cell keeps the round-off of a large mesh small.
    total += weights.reduce(
      (sum, weight, i) => sum + weight * J[i] * integrand(position.map((x) => x[i]), fields.map((q) => q[i])),
      0,
    );
  }
  return total;
}

function finalEnergy(result: Result, { energyRule }: Procedure): number {
  if (!energyRule) return result.energy.final;
  return integrate(result, energyRule, (_, fields) => fields.reduce((sum, q) => sum + q * q, 0));
}

async function firstEnergy(result: Result, procedure: Procedure): Promise<number> {
  const { spec, firstStep } = procedure;
  // At the start J is constant in each cell, and both kinds of energy are the same.
  if (!firstStep) return result.energy.initial;
  return finalEnergy(await simulate({ ...spec, time: { end: firstStep, step: firstStep } }), procedure);
}

function pressureError(result: Result, { spec: { exact, time }, errorRule }: Procedure): number | undefined {
  if (!errorRule) return result.error.p;
  return Math.sqrt(integrate(result, errorRule, (x, [p]) => (p - exact!(x, time.end).p!) ** 2));
}

/** Runs a procedure and measures it. */
export async function carryOut(procedure: Procedure, control?: SimulateOptions): Promise<Measurement> {
  const result = await simulate(procedure.spec, control);
  return {
    energyChange: Math.abs(finalEnergy(result, procedure) - await firstEnergy(result, procedure)),
    pressureError: pressureError(result, procedure),
    steps: result.steps,
    seconds: result.seconds,
  };
}
