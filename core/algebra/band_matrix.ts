/** Matrices that store only the run of columns that each row uses. A dense matrix is the widest case. */
import { times } from "../basics/lists.ts";

export interface Row {
  readonly first: number;
  readonly values: Float64Array;
}

export class BandMatrix {
  /**
   * A `substitution` works in place, row by row in that direction, so that each row sees the results of those before.
   * That is how a triangular system is solved.
   */
  constructor(
    readonly rows: readonly Row[],
    readonly columns: number,
    readonly substitution?: "forward" | "backward",
  ) {}

  static fromRows(rows: readonly (readonly number[])[]): BandMatrix {
    return new BandMatrix(rows.map((row) => ({ first: 0, values: Float64Array.from(row) })), rows[0].length);
  }

  /** The matrix that picks some of `columns` entries. */
  static picking(indices: readonly number[], columns: number): BandMatrix {
    return new BandMatrix(indices.map((first) => ({ first, values: Float64Array.of(1) })), columns);
  }

  static identity(size: number): BandMatrix {
    return BandMatrix.picking(times(size, (i) => i), size);
  }

  /** Adds up entries that `visit` lists. It is called twice: to find the bands, then to fill them. */
  static assemble(
    rows: number,
    columns: number,
    visit: (add: (row: number, column: number, value: number) => void) => void,
  ): BandMatrix {
    const first = new Int32Array(rows).fill(columns);
    const end = new Int32Array(rows);
    visit((i, j) => {
      first[i] = Math.min(first[i], j);
      end[i] = Math.max(end[i], j + 1);
    });
    const bands = times(rows, (i) => ({ first: first[i], values: new Float64Array(Math.max(0, end[i] - first[i])) }));
    visit((i, j, value) => bands[i].values[j - first[i]] += value);
    return new BandMatrix(bands, columns);
  }

  get(row: number, column: number): number {
    const { first, values } = this.rows[row];
    return values[column - first] ?? 0;
  }

  /** Whether it is the identity, up to round-off. */
  get isIdentity(): boolean {
    const near = (x: number, y: number) => Math.abs(x - y) < 2e-14;
    return this.rows.length === this.columns &&
      this.rows.every(({ first, values }, i) =>
        near(this.get(i, i), 1) && values.every((x, k) => first + k === i || near(x, 0))
      );
  }

  /** All its entries, row by row. */
  toRows(): number[][] {
    return this.rows.map((_, i) => times(this.columns, (j) => this.get(i, j)));
  }

  /** `this × other` */
  times(other: BandMatrix): BandMatrix {
    return BandMatrix.assemble(this.rows.length, other.columns, (add) => {
      this.rows.forEach(({ first, values }, i) =>
        values.forEach((x, k) => {
          const row = other.rows[first + k];
          row.values.forEach((y, l) => add(i, row.first + l, x * y));
        })
      );
    });
  }

  /** `this + other` */
  plus(other: BandMatrix): BandMatrix {
    return BandMatrix.assemble(this.rows.length, this.columns, (add) => {
      for (const { rows } of [this, other]) {
        rows.forEach(({ first, values }, i) => values.forEach((x, k) => add(i, first + k, x)));
      }
    });
  }

  scaled(factor: number): BandMatrix {
    return new BandMatrix(
      this.rows.map(({ first, values }) => ({ first, values: values.map((x) => x * factor) })),
      this.columns,
    );
  }

  /** Its rows from `from` up to `to`. */
  slice(from: number, to: number): BandMatrix {
    return new BandMatrix(this.rows.slice(from, to), this.columns);
  }

  /** `thisᵀ diag(weights)` */
  transposed(weights: readonly number[]): BandMatrix {
    return BandMatrix.assemble(this.columns, this.rows.length, (add) => {
      this.rows.forEach(({ first, values }, i) => values.forEach((x, k) => add(first + k, i, x * weights[i])));
    });
  }

  /** `thisᵀ diag(weights) this` */
  gram(weights: readonly number[]): BandMatrix {
    return BandMatrix.assemble(this.columns, this.columns, (add) => {
      this.rows.forEach(({ first, values }, i) => {
        values.forEach((x, k) => values.forEach((y, l) => add(first + k, first + l, x * y * weights[i])));
      });
    });
  }

  /**
   * The two substitutions that apply its inverse. They come from elimination without pivoting, which keeps the bands
   * and is stable for the mass and interpolation matrices of piecewise polynomials.
   */
  substitutions(): BandMatrix[] {
    const n = this.columns;
    const lower: Row[] = [];
    const upper: Row[] = [];
    this.rows.forEach(({ first, values }, i) => {
      const row = values.slice();
      for (let j = first; j < i; j++) {
        const factor = row[j - first] /= upper[j].values[0];
        upper[j].values.forEach((x, k) => k > 0 && (row[j + k - first] -= factor * x));
      }
      lower.push({ first, values: row.slice(0, i - first + 1).map((x, k) => first + k === i ? 1 : -x) });
      upper.push({ first: i, values: row.slice(i - first) });
    });
    const back = upper.map(({ first, values }) => ({ first, values: values.map((x, k) => (k ? -x : 1) / values[0]) }));
    return [new BandMatrix(lower, n, "forward"), new BandMatrix(back, n, "backward")];
  }
}
