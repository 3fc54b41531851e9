/** Finds the fields `q` from `U = qJ` and `J`, as a mass inverse describes it. */
import type { Algebra } from "../algebra/algebra.ts";
import { Workspace } from "../algebra/workspace.ts";
import type { Element } from "../element/element.ts";
import { type Scalar, Vector } from "../basics/expression.ts";
import { largest, noise, times } from "../basics/lists.ts";
import { show } from "../basics/options.ts";
import { type CellFunction, cellFunction } from "../program/single_cell.ts";
import type { CellAlgebra, MassInverse } from "../slots/mass_inverse.ts";
import type { CellScheme } from "./cell_scheme.ts";
import { canSolveDirectly, directSolve } from "./direct_solve.ts";
import { hasLinearWeight, recoverExactly } from "./linear_weight.ts";
import { iterativeSolve, project } from "./weighted_solve.ts";

/** A function in a cell. A plugin gets this and not the scalar, since arithmetic on coefficients means nothing. */
interface Handle {
  readonly coefficients: Scalar;
}

const handlesOf = ({ entries }: Vector): Handle[] => entries.map((coefficients) => ({ coefficients }));
const vectorOf = (handles: readonly Handle[]) => new Vector(handles.map(({ coefficients }) => coefficients));

export function recover(algebra: Algebra, element: Element, massInverse: MassInverse, U: Vector, J: Scalar): Vector {
  const solve = canSolveDirectly(element) ? directSolve : iterativeSolve;
  const cell: CellAlgebra<Handle> = {
    project: (inputs, formula) =>
      handlesOf(project(algebra, element, [vectorOf(inputs)], ({ entries }) => new Vector(formula([...entries])))),
    mean: (f) => handlesOf(algebra.apply(element.mean, vectorOf([f])))[0],
    solve: (weight, U) => handlesOf(solve(algebra, element, weight.coefficients, vectorOf(U))),
  };
  const q = massInverse.recover(cell, handlesOf(U), { coefficients: J });
  const fields = U.entries.length;
  if (q?.length === fields && q.every((f) => f?.coefficients !== undefined)) return vectorOf(q);
  throw new Error(`A mass inverse must return ${fields} functions made by the cell's operations; got ${show(q)}`);
}

/** The same where the fields have several weights in place of `J`. `places` gives each field's. */
export function recoverByWeight(
  algebra: Algebra,
  scheme: CellScheme,
  U: Vector,
  weights: Vector,
  places: readonly number[],
): Vector {
  const { element, massInverse } = scheme;
  if (hasLinearWeight(scheme)) return recoverExactly(algebra, scheme, weights.entries[0]);
  const q = [...U.entries];
  weights.entries.forEach((weight, place) => {
    const fields = [...places.keys()].filter((field) => places[field] === place);
    const own = recover(algebra, element, massInverse, new Vector(fields.map((field) => U.entries[field])), weight);
    fields.forEach((field, k) => q[field] = own.entries[k]);
  });
  return new Vector(q);
}

/** The same on numbers: from the coefficients of `J` and then of each field of `U`, to those of `q`. */
export function recoveryFunction(element: Element, massInverse: MassInverse, fields: number): CellFunction {
  return cellFunction(
    { arrays: 1 + fields, size: element.size },
    { arrays: fields, size: element.size },
    (algebra, { entries: [J, ...U] }) => recover(algebra, element, massInverse, new Vector(U), J),
  );
}

/** Whether a mass inverse gives `U/J` where `J` is constant, as all should. Straight cells then skip it. */
export function dividesByConstant(element: Element, massInverse: MassInverse, fields: number): boolean {
  const random = noise();
  const J = new Workspace().apply(element.interpolate, new Float64Array(element.size).fill(3));
  const U = times(fields, () => new Float64Array(element.size).map(random));
  const q = recoveryFunction(element, massInverse, fields)([J, ...U]);
  return q.every((field, f) => largest(field.map((x, i) => 3 * x - U[f][i])) < 1e-6);
}
