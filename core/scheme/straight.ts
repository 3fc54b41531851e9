/**
 * The volume terms in a straight cell at rest. There `Â_j = Σ_i C_ji A_i` is constant, so it commutes with the
 * operators, and they can be multiplied in advance: `Σ_j (P D_j − S_j V) Â_j q`. No quadrature is left.
 */
import type { Algebra, Term } from "../algebra/algebra.ts";
import type { Operator } from "../algebra/operator.ts";
import { Vector } from "../basics/expression.ts";
import type { VolumeMetrics } from "../geometry/metrics.ts";
import type { CellScheme } from "./cell_scheme.ts";
import type { Physics } from "./physics.ts";

/**
 * An entry of the `A_i` is served either by differentiating its column's field, or its row's sum of fields. Each of
 * those costs `d` products, so this chooses few that cover all entries: for acoustics, one column and one row.
 */
function fieldsToDifferentiate({ equation: { matrices }, fields }: Physics): Set<number> {
  const indices = [...fields.keys()];
  let open = indices.flatMap((row) => indices.map((column) => ({ row, column })))
    .filter(({ row, column }) => matrices.some((A) => A[row][column] !== 0));
  const columns = new Set<number>();
  while (open.length) {
    const lines = [
      ...Map.groupBy(open, ({ row }) => row).values().map((entries) => ({ entries, isColumn: false })),
      ...Map.groupBy(open, ({ column }) => column).values().map((entries) => ({ entries, isColumn: true })),
    ];
    const { entries, isColumn } = lines.reduce((best, line) => line.entries.length > best.entries.length ? line : best);
    if (isColumn) columns.add(entries[0].column);
    open = open.filter((entry) => !entries.includes(entry));
  }
  return columns;
}

/** The terms of `Σ_j K_j Â_j q` for some operators `K_j`, where the rows `C_j` are constant. */
export function derivativeTerms(
  algebra: Algebra,
  physics: Physics,
  operators: readonly Operator[],
  C: readonly Vector[],
  q: Vector,
): Term[] {
  const chosen = fieldsToDifferentiate(physics);
  const first = new Vector(q.entries.map((field, f) => chosen.has(f) ? field : 0));
  const others = new Vector(q.entries.map((field, f) => chosen.has(f) ? 0 : field));
  return operators.flatMap((K, j): Term[] => [
    [[], physics.A(C[j], 0, algebra.apply(K, first))],
    [K, physics.A(C[j], 0, others)],
  ]);
}

/** The completed sum of the volume terms and some `further` ones. */
export function straightVolumeTerms(
  algebra: Algebra,
  { element, physics }: CellScheme,
  q: Vector,
  { C }: VolumeMetrics,
  further: readonly Term[],
): Vector {
  const terms = derivativeTerms(algebra, physics, element.skew, C, q);
  return algebra.apply(element.finish, algebra.sum([...terms, ...further]));
}
