/** Users' fields in, and integrals out. */
import type { Sampling } from "../element/element.ts";
import type { Group } from "../engine/storage.ts";
import { jacobian } from "../geometry/metrics.ts";
import { dot, times } from "../lists.ts";
import { failedAt } from "../options.ts";
import type { Problem } from "../problem.ts";
import type { Point } from "../shapes.ts";
import type { Fields, SomeFields } from "../slots/equation.ts";

/** Calls `visit` for each cell, with a fresh workspace. */
export function eachCell({ engine, work }: Problem, visit: (group: Group, cell: number, g: number) => void): void {
  engine.storage.groups.forEach((group, g) => {
    for (let cell = 0; cell < group.count; cell++) {
      work.reset();
      visit(group, cell, g);
    }
  });
}

/** The state that the spec's `initial` or `exact` gives at a cell's points. */
function stateAt(problem: Problem, key: "initial" | "exact", t: number, { V }: Sampling, x: readonly Float64Array[]) {
  const { work, scheme: { physics }, spec } = problem, given = spec[key] as (x: Point, t: number) => SomeFields;
  const positions = x.map((coordinate) => work.apply(V, coordinate));
  const state = physics.fields.map(() => work.take(positions[0].length));
  for (let i = 0; i < positions[0].length; i++) {
    const point = positions.map((coordinate) => coordinate[i]);
    try {
      physics.toState(given(point, t)).forEach((value, f) => state[f][i] = value);
    } catch (error) {
      throw failedAt(`"${key}"`, point, t, error);
    }
  }
  return state;
}

/** Sets `J = P(J)` from the geometry at time `t`, and also `U = P(q₀ J)` if the spec has data under `key`. */
export function project(problem: Problem, t: number, key?: "initial" | "exact"): void {
  const { mesh, work, spec, engine } = problem;
  mesh.moveTo(t);
  engine.storage.state.fill(0);
  engine.storage.residual.fill(0);
  eachCell(problem, (group, cell) => {
    const { volume, atNodes, interpolate, finish } = group.element, { x } = mesh.cell(work, group, cell);
    const P = (values: Float64Array) => work.apply(finish, work.apply(volume.P, values));
    const J = jacobian(work, volume, x);
    group.J.writePadded(cell, [P(J)]);
    if (!key) return;
    const q = spec.initialize === "project"
      ? stateAt(problem, key, t, volume, x)
      : stateAt(problem, key, t, atNodes, x).map((nodal) => work.apply(volume.V, work.apply(interpolate, nodal)));
    for (const values of q) for (let i = 0; i < J.length; i++) values[i] *= J[i];
    group.U.write(cell, q.map(P));
  });
  engine.prepare();
}

export function initialize(problem: Problem): void {
  project(problem, 0, problem.spec.initial ? "initial" : problem.spec.exact && "exact");
}

/** Tries the exact solution on one cell, so that a mistake in it shows before the run and not after. */
export function tryExact(problem: Problem): void {
  const { spec: { exact, time: { end } }, mesh, work, engine: { storage: { groups: [group] } } } = problem;
  if (!exact) return;
  mesh.moveTo(end);
  stateAt(problem, "exact", end, group.element.volume, mesh.cell(work.reset(), group, 0).x);
}

/** `Σ qᵀ M U`, with `q` as last recovered. With `dU` for `U`, it is half the energy's rate at a fixed `J`. */
export function energyProduct(problem: Problem, table: "U" | "dU"): number {
  const { work } = problem;
  let total = 0;
  eachCell(problem, (group, cell) => {
    const q = group.q.read(work, cell);
    group[table].read(work, cell).forEach((U, f) => total += dot(q[f], work.apply(group.element.mass, U)));
  });
  return total;
}

/** Each field's integral over the domain. */
export function integrals(problem: Problem): Fields {
  const { work, scheme: { physics } } = problem, totals = physics.fields.map(() => 0);
  eachCell(problem, ({ U, element }, cell) => {
    U.read(work, cell).forEach((field, f) => totals[f] += work.apply(element.integral, field)[0]);
  });
  return physics.toFields(totals);
}

/** The domain's measure, and each field's L² error if the spec has an exact solution. It needs `q` recovered. */
export function measure(problem: Problem, t: number): { volume: number; error: Fields } {
  const { mesh, work, spec, scheme: { physics } } = problem, squares = times(physics.fields.length, () => 0);
  let volume = 0;
  mesh.moveTo(t);
  eachCell(problem, (group, cell) => {
    const { fine } = group.element, { x } = mesh.cell(work, group, cell), J = jacobian(work, fine, x);
    volume += dot(fine.weights, J);
    if (!spec.exact) return;
    const exact = stateAt(problem, "exact", t, fine, x);
    group.q.read(work, cell).forEach((field, f) => {
      const q = work.apply(fine.V, field);
      for (let i = 0; i < J.length; i++) squares[f] += fine.weights[i] * Math.abs(J[i]) * (q[i] - exact[f][i]) ** 2;
    });
  });
  return { volume, error: spec.exact ? physics.toFields(squares.map(Math.sqrt)) : {} };
}
