/** Integrals over the domain: the energy, the fields, and their errors. */
import { dot } from "../basics/lists.ts";
import { projectValues } from "../element/projection.ts";
import type { CellClass } from "../engine/classes.ts";
import { eachCell, onePerCell } from "../problem/cell_walks.ts";
import { volumeFactors } from "../problem/cell_weights.ts";
import type { Problem } from "../problem/problem.ts";
import { sumOverRanks } from "../ranks/reductions.ts";
import type { Fields } from "../slots/equation.ts";
import { givenBy, stateAt } from "./given_fields.ts";

/** `Σ qᵀ M U`, with `q` as last recovered. With the residual for `U`, it is half the energy's rate at a fixed `J`. */
export function energyProduct(
  { engine, ranks }: Problem,
  table: "U" | "residual",
  classes = engine.cellClasses,
): number {
  engine.run("energy");
  const energies = onePerCell(classes);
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
  const { engine, work, physics } = problem;
  const terms = physics.fields.map(() => onePerCell(engine.cellClasses));
  let filled = 0;
  eachCell(problem, (cells, slot) => {
    densitiesOf(problem, cells, slot).forEach((field, f) => {
      terms[f][filled] = scaleRatio(problem, cells, f) * work.apply(cells.element.integral, field)[0];
    });
    filled++;
  });
  return physics.toFields(terms.map((own) => sumOverRanks(problem.ranks, own)));
}

/** The domain's measure, and each field's L² error if the spec has an exact solution. It needs `q` recovered. */
export function volumeAndErrors(problem: Problem, t: number): { volume: number; error: Fields } {
  const { engine, mesh, work, spec, physics } = problem;
  const squares = spec.exact ? physics.fields.map(() => onePerCell(engine.cellClasses)) : [];
  const volumes = onePerCell(engine.cellClasses);
  let filled = 0;
  mesh.moveTo(t);
  eachCell(problem, (cells, slot) => {
    const { fine } = cells.element;
    const J = volumeFactors(problem, cells, slot, fine);
    const place = filled++;
    volumes[place] = dot(fine.weights, J);
    if (!spec.exact) return;
    const exact = stateAt(problem, [givenBy(problem, "exact")], t, cells, slot, fine);
    cells.tables.q.read(work, slot).forEach((field, f) => {
      const q = work.apply(fine.V, field);
      const ratio = scaleRatio(problem, cells, f);
      let square = 0;
      for (let i = 0; i < J.length; i++) {
        square += fine.weights[i] * Math.abs(J[i]) * (ratio * (q[i] - exact[f][i])) ** 2;
      }
      squares[f][place] = square;
    });
  });
  const [volume, ...totals] = [volumes, ...squares].map((terms) => sumOverRanks(problem.ranks, terms));
  return { volume, error: spec.exact ? physics.toFields(totals.map(Math.sqrt)) : {} };
}
