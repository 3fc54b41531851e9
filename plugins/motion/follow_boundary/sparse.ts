/**
 * Two numbers for each entry in turn: one axis of a displacement, and of its velocity. Both go through the same linear
 * maps, and one pass over a sparse matrix for the two takes little longer than for one.
 */
export type Pairs = Float64Array;

/** Zeros for some entries. */
export function pairs(count: number): Pairs {
  return new Float64Array(2 * count);
}

/** A matrix in compressed rows. */
export class Sparse {
  private constructor(
    /** Where each row's entries begin, and then where the last row's end. */
    readonly starts: Int32Array,
    readonly columns: Int32Array,
    readonly values: Float64Array,
    readonly width: number,
  ) {}

  /** Builds a matrix row by row. Entries that `fill` adds to the same column are summed. */
  static fromRows(height: number, width: number, fill: (row: number, add: Visit) => void): Sparse {
    const starts = new Int32Array(height + 1);
    const columns: number[] = [];
    const values: number[] = [];
    const lastPlace = new Int32Array(width).fill(-1);
    let row = 0;
    const add: Visit = (column, value) => {
      if (lastPlace[column] >= starts[row]) values[lastPlace[column]] += value;
      else {
        lastPlace[column] = columns.push(column) - 1;
        values.push(value);
      }
    };
    for (; row < height; row++) {
      fill(row, add);
      starts[row + 1] = columns.length;
    }
    return new Sparse(starts, new Int32Array(columns), new Float64Array(values), width);
  }

  /** Builds a matrix from entries in any order. */
  static fromEntries(
    height: number,
    width: number,
    rows: ArrayLike<number>,
    columns: ArrayLike<number>,
    values: ArrayLike<number>,
  ): Sparse {
    const first = new Int32Array(height).fill(-1);
    const next = new Int32Array(rows.length);
    for (let k = rows.length - 1; k >= 0; k--) {
      next[k] = first[rows[k]];
      first[rows[k]] = k;
    }
    return Sparse.fromRows(height, width, (row, add) => {
      for (let k = first[row]; k >= 0; k = next[k]) add(columns[k], values[k]);
    });
  }

  get height(): number {
    return this.starts.length - 1;
  }

  /** Visits the entries of a row. */
  each(row: number, visit: Visit): void {
    for (let k = this.starts[row]; k < this.starts[row + 1]; k++) visit(this.columns[k], this.values[k]);
  }

  /** `y += factor · A x` */
  addProduct(factor: number, x: Pairs, y: Pairs): void {
    const { starts, columns, values, height } = this;
    for (let row = 0; row < height; row++) {
      let first = 0;
      let second = 0;
      const end = starts[row + 1];
      for (let k = starts[row]; k < end; k++) {
        first += values[k] * x[2 * columns[k]];
        second += values[k] * x[2 * columns[k] + 1];
      }
      y[2 * row] += factor * first;
      y[2 * row + 1] += factor * second;
    }
  }

  /** A Gauss–Seidel sweep on `A x = b`, forward or backward. `reciprocals` are those of the diagonal. */
  relax(direction: 1 | -1, reciprocals: Float64Array, b: Pairs, x: Pairs): void {
    const { starts, columns, values, height } = this;
    for (let row = direction > 0 ? 0 : height - 1; row >= 0 && row < height; row += direction) {
      let first = b[2 * row];
      let second = b[2 * row + 1];
      const end = starts[row + 1];
      for (let k = starts[row]; k < end; k++) {
        first -= values[k] * x[2 * columns[k]];
        second -= values[k] * x[2 * columns[k] + 1];
      }
      x[2 * row] += reciprocals[row] * first;
      x[2 * row + 1] += reciprocals[row] * second;
    }
  }

  times(other: Sparse): Sparse {
    return Sparse.fromRows(
      this.height,
      other.width,
      (row, add) => this.each(row, (middle, a) => other.each(middle, (column, b) => add(column, a * b))),
    );
  }

  transposed(): Sparse {
    const rows = new Int32Array(this.columns.length);
    for (let row = 0; row < this.height; row++) rows.fill(row, this.starts[row], this.starts[row + 1]);
    return Sparse.fromEntries(this.width, this.height, this.columns, rows, this.values);
  }
}

type Visit = (column: number, value: number) => void;
