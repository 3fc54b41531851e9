/** Records what a mass inverse does, so that either engine can do it. */
import type { Algebra } from "../algebra/algebra.ts";
import { type Formula, trace } from "../algebra/formula.ts";
import type { Element } from "../element/element.ts";
import { times } from "../lists.ts";
import { show } from "../options.ts";
import type { CellAlgebra, MassInverse } from "../slots/mass_inverse.ts";
import { iterativeSolve, project } from "./weighted_solve.ts";

/** Gives `q` in one cell. An engine may bring its own way to `solve` with a weighted mass matrix. */
export type Recovery = <A>(
  algebra: Algebra<A>,
  element: Element,
  U: readonly A[],
  J: A,
  solve?: (J: A, U: readonly A[]) => A[],
) => A[];

/** The place of a function among `U`, `J` and the results so far. */
interface Handle {
  readonly place: number;
}

type Step = { inputs: readonly Handle[] } & ({ kind: "project"; formula: Formula } | { kind: "mean" | "solve" });

export function recordRecovery(massInverse: MassInverse, fields: number): Recovery {
  const steps: Step[] = [];
  let places = 0;
  const fresh = (count: number): Handle[] => times(count, () => ({ place: places++ }));
  const record = (step: Step, results: number) => (steps.push(step), fresh(results));
  const cell: CellAlgebra<Handle> = {
    project(inputs, define) {
      const formula = trace((take) => define(take(inputs.length)));
      return record({ kind: "project", inputs, formula }, formula.outputs.length);
    },
    mean: (f) => record({ kind: "mean", inputs: [f] }, 1)[0],
    solve: (weight, U) => record({ kind: "solve", inputs: [weight, ...U] }, U.length),
  };
  const q = massInverse.recover(cell, fresh(fields), fresh(1)[0]);
  if (q?.length !== fields || q.some((f) => f?.place === undefined)) {
    throw new Error(`A mass inverse must return ${fields} functions made by the cell's operations; got ${show(q)}`);
  }

  return (algebra, element, U, J, solve = (J, U) => iterativeSolve(algebra, element, J, U)) => {
    const known = [...U, J];
    for (const step of steps) {
      const inputs = step.inputs.map(({ place }) => known[place]);
      if (step.kind === "project") known.push(...project(algebra, element, step.formula, inputs));
      else if (step.kind === "mean") known.push(algebra.apply(element.mean, inputs[0]));
      else known.push(...solve(inputs[0], inputs.slice(1)));
    }
    return q.map(({ place }) => known[place]);
  };
}
