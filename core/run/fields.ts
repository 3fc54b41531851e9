/** Users' fields in, and integrals out. */
import type { Sampling } from "../element/element.ts";
import type { CellClass } from "../engine/classes.ts";
import { dot, sum } from "../basics/lists.ts";
import { failedAt } from "../basics/options.ts";
import type { Problem } from "../problem/problem.ts";
import { volumeFactors, weightValues } from "../problem/cell_weights.ts";
import { projectValues } from "../problem/moving_mesh.ts";
import { eachCell, silence } from "../problem/state.ts";
import { weightPlaces } from "../scheme/weights.ts";
import type { Point } from "../basics/shapes.ts";
import type { Fields, SomeFields } from "../slots/equation.ts";
import { sumOverRanks } from "../ranks/reductions.ts";

/** A function that gives fields, with what messages call it. */
interface Given {
  readonly name: string;
  at(x: Point, t: number): SomeFields;
}

function givenBy({ spec }: Problem, key: "initial" | "exact"): Given {
  return { name: `"${key}"`, at: spec[key] as Given["at"] };
}

/** The sum of the states that some functions give at some points of a cell. */
function stateAt(
  { work, mesh }: Problem,
  parts: readonly Given[],
  t: number,
  cells: CellClass,
  slot: number,
  points: Sampling,
): Float64Array[] {
  const { physics } = cells.scheme;
  const positions = mesh.positions(work, cells, slot, points);
  const state = physics.fields.map(() => work.take(positions[0].length).fill(0));
  for (let i = 0; i < positions[0].length; i++) {
    for (const { name, at } of parts) {
      const point = positions.map((coordinate) => coordinate[i]);
      try {
        const values = physics.toState(at(point, t));
        for (let f = 0; f < values.length; f++) state[f][i] += values[f];
      } catch (error) {
        throw failedAt(name, point, t, error);
      }
    }
  }
  return state;
}

/** Sets the state at time 0, with `U = P(q₀ J m Q)`. */
export function initialize(problem: Problem): void {
  const { work, spec } = problem;
  const key = spec.initial ? "initial" : spec.exact && "exact";
  const parts = key ? [givenBy(problem, key)] : [];
  for (const [{ name }, { addedToStart }] of problem.extensions) {
    if (addedToStart) parts.push({ name, at: addedToStart });
  }
  silence(problem, 0);
  if (!parts.length) return;
  eachCell(problem, (cells, slot) => {
    const { element, tables } = cells;
    const { volume, atNodes, interpolate } = element;
    const weights = weightValues(problem, cells, slot, 0);
    const q = spec.initialize === "project"
      ? stateAt(problem, parts, 0, cells, slot, volume)
      : stateAt(problem, parts, 0, cells, slot, atNodes).map((x) => work.apply(volume.V, work.apply(interpolate, x)));
    weightPlaces(cells.scheme).forEach((place, f) => weights[place].forEach((weight, i) => q[f][i] *= weight));
    tables.U.write(slot, q.map((values) => projectValues(work, element, values)));
  });
}

/** Tries the exact solution on one cell, so that a mistake in it shows before the run and not after. */
export function tryExact(problem: Problem, meshTime = problem.spec.time.end): void {
  const { spec: { exact, time: { end } }, mesh, work, engine } = problem;
  const cells = engine.cellClasses.find(({ count }) => count > 0);
  if (!exact || !cells) return;
  mesh.moveTo(meshTime);
  work.reset();
  stateAt(problem, [givenBy(problem, "exact")], end, cells, 0, cells.element.volume);
}

/** `Σ qᵀ M U`, with `q` as last recovered. With the residual for `U`, it is half the energy's rate at a fixed `J`. */
export function energyProduct(
  { engine, ranks }: Problem,
  table: "U" | "residual",
  classes = engine.cellClasses,
): number {
  engine.run("energy");
  const energies = new Float64Array(sum(classes.map(({ count }) => count)));
  let filled = 0;
  for (const { tables: { energy }, count } of classes) {
    for (let slot = 0; slot < count; slot++) energies[filled++] = energy.get(slot, table === "U" ? 0 : 1, 0);
  }
  return sumOverRanks(ranks, energies);
}

/** What turns a field of some cells into the scale of the spec's own equation. */
function scaleRatio({ physics }: Problem, { scheme }: CellClass, field: number): number {
  return scheme.physics.scales[field] / physics.scales[field];
}

/** `P(q J m)`, which is `U` unless the medium varies. */
function densitiesOf(problem: Problem, cells: CellClass, slot: number): Float64Array[] {
  const { work } = problem;
  const { tables, element, scheme } = cells;
  if (!scheme.physics.weightCount) return tables.U.read(work, slot);
  const factors = volumeFactors(problem, cells, slot, element.volume);
  return tables.q.read(work, slot).map((field) =>
    projectValues(work, element, work.apply(element.volume.V, field).map((value, i) => value * factors[i]))
  );
}

/** Each field's integral over the domain. It needs `q` recovered, and the mesh at the same time. */
export function integrals(problem: Problem): Fields {
  const { work, physics } = problem;
  const terms = physics.fields.map((): number[] => []);
  eachCell(problem, (cells, slot) => {
    densitiesOf(problem, cells, slot).forEach((field, f) => {
      terms[f].push(scaleRatio(problem, cells, f) * work.apply(cells.element.integral, field)[0]);
    });
  });
  return physics.toFields(terms.map((own) => sumOverRanks(problem.ranks, own)));
}

/** The domain's measure, and each field's L² error if the spec has an exact solution. It needs `q` recovered. */
export function measure(problem: Problem, t: number): { volume: number; error: Fields } {
  const { mesh, work, spec, physics } = problem;
  const squares = physics.fields.map((): number[] => []);
  const volumes: number[] = [];
  mesh.moveTo(t);
  eachCell(problem, (cells, slot) => {
    const { fine } = cells.element;
    const J = volumeFactors(problem, cells, slot, fine);
    volumes.push(dot(fine.weights, J));
    if (!spec.exact) return;
    const exact = stateAt(problem, [givenBy(problem, "exact")], t, cells, slot, fine);
    cells.tables.q.read(work, slot).forEach((field, f) => {
      const q = work.apply(fine.V, field);
      const ratio = scaleRatio(problem, cells, f);
      let square = 0;
      for (let i = 0; i < J.length; i++) {
        square += fine.weights[i] * Math.abs(J[i]) * (ratio * (q[i] - exact[f][i])) ** 2;
      }
      squares[f].push(square);
    });
  });
  const [volume, ...totals] = [volumes, ...squares].map((terms) => sumOverRanks(problem.ranks, terms));
  return { volume, error: spec.exact ? physics.toFields(totals.map(Math.sqrt)) : {} };
}
