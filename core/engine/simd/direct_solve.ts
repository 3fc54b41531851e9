/** Solves with a small weighted mass matrix by `L D Lᵀ` factors, unrolled into formulas. */
import { BandMatrix } from "../../algebra/band_matrix.ts";
import { trace } from "../../algebra/formula.ts";
import { kronecker } from "../../algebra/operator.ts";
import type { Element } from "../../element/element.ts";
import { Scalar } from "../../expression.ts";
import { sum, times } from "../../lists.ts";
import type { KernelBuilder } from "./builder.ts";
import type { Buffer } from "./program.ts";

/** Unrolled code grows as the cube of the size. Larger elements, and products of lines, are solved by iteration. */
export function suitsDirectSolve({ axes, spans, size, factor }: Element): boolean {
  return axes === 1 && spans === 1 && size <= 35 && factor.rule.points.length > size;
}

/** On a mesh at rest `J` is constant, and so the factors are computed once and kept. */
export function directSolve(kernel: KernelBuilder, element: Element, J: Buffer, U: readonly Buffer[]): Buffer[] {
  const n = element.size, { table: { V }, rule: { weights } } = element.factor, entries = n * (n + 1) / 2;
  const triple = (i: number, j: number, k: number) =>
    sum(weights.map((w, p) => w * V.get(p, i) * V.get(p, j) * V.get(p, k)));
  const assembly = BandMatrix.fromRows(times(n, (i) => times(i + 1, (j) => times(n, (k) => triple(i, j, k)))).flat());
  const matrix = kernel.apply(kronecker([assembly]), J);

  // The factors hold L below the diagonal and 1/D on it.
  const factorize = trace((take) => {
    const L: Scalar[][] = [];
    for (let i = 0; i < n; i++) {
      const scaled = take(i + 1);
      for (let j = 0; j < i; j++) for (let k = 0; k < j; k++) scaled[j] = scaled[j].sub(scaled[k].mul(L[j][k]));
      const row = times(i, (j) => scaled[j].mul(L[j][j]));
      L.push([...row, Scalar.of(1).div(row.reduce((pivot, x, k) => pivot.sub(x.mul(scaled[k])), scaled[i]))]);
    }
    return L.flat();
  });
  const substitute = trace((take) => {
    const L = times(n, (i) => take(i + 1));
    return U.flatMap(() => {
      const y = take(n);
      for (let i = 0; i < n; i++) for (let k = 0; k < i; k++) y[i] = y[i].sub(L[i][k].mul(y[k]));
      for (let i = n - 1; i >= 0; i--) {
        y[i] = y[i].mul(L[i][i]);
        for (let k = n - 1; k > i; k--) y[i] = y[i].sub(L[k][i].mul(y[k]));
      }
      return y;
    });
  });
  const factors = kernel.emit({ kind: "map", formula: factorize, whole: true }, [matrix], [
    kernel.fresh(entries, [matrix]),
  ]);
  const right = U.map((field) => kernel.apply(element.mass, field));
  return kernel.emit(
    { kind: "map", formula: substitute, whole: true },
    [...factors, ...right],
    U.map(() => kernel.fresh(n)),
  );
}
