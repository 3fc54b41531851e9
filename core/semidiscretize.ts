/** The equations after their discretisation in space, for a user's own analysis or time stepping. */
import { meshFrequency } from "./accuracy/mesh_frequency.ts";
import { dot, times } from "./basics/lists.ts";
import { failedAt, isRecord, option, parseOptions, show } from "./basics/options.ts";
import type { Point, Shape } from "./basics/shapes.ts";
import { Coefficients, type ListedCell } from "./operator/coefficients.ts";
import { FieldRate } from "./operator/field_rate.ts";
import { nodalFunctions, type ReferenceOperators, referenceOperators, rowsOf } from "./operator/reference_operators.ts";
import type { Problem } from "./problem/problem.ts";
import { setUp } from "./problem/set_up.ts";
import { TRIAL_SIZE } from "./run/noise.ts";
import type { SomeFields } from "./slots/equation.ts";

/** A dense matrix of this many rows takes half a gigabyte. */
const MOST_ROWS = 8192;

/** Where a cell's numbers are in `q`: field `f` at node `i` is entry `start + f × nodes + i`. */
export interface CellEntries {
  /** The cell's shape. */
  readonly shape: Shape;
  /** The place of its first number. */
  readonly start: number;
  /** The number of its nodes. */
  readonly nodes: number;
}

/**
 * The equations `dq/dt = matrix(t) q + rate(t, 0)`. The list `q` holds the fields at the nodes in physical units: by
 * cell in the mesh's own order, then by field, then by node. Each matrix is a list of rows.
 */
export interface Semidiscretization {
  /** The length of `q`. */
  readonly size: number;
  /** The fields' names, in their order. */
  readonly fields: readonly string[];
  /** Where each cell is in `q`. */
  readonly cells: readonly CellEntries[];
  /** `dq/dt` at nodes that move with the mesh. It includes sources, forcing, boundary data and the push of walls. */
  rate(t: number, q: ArrayLike<number>): Float64Array;
  /** The linear part of `rate`, as a dense matrix. */
  matrix(t?: number): number[][];
  /** The dense mass matrix `M`, for which `qᵀ M q` is the energy in the mass inverse's own norm. */
  mass(t?: number): number[][];
  /** The blocks on its diagonal, one for each cell. The rest of it is zero. */
  cellMasses(t?: number): number[][][];
  /** The physical position of each node of each cell. */
  positions(t?: number): Point[][];
  /** The `q` that has these fields at the nodes. */
  interpolate(fields: (x: Point, t: number) => SomeFields, t?: number): Float64Array;
  /** The reference operators of a cell, by default the first. */
  reference(cell?: number): ReferenceOperators;
}

function requireDense(size: number, what: string, remedy: string): void {
  if (size <= MOST_ROWS) return;
  throw new Error(`${what} would be dense with ${size} rows, and the limit is ${MOST_ROWS}. ${remedy}`);
}

function checked(q: ArrayLike<number>, size: number): Float64Array {
  if (q?.length !== size) throw new Error(`q must be a list of ${size} numbers; got ${q?.length ?? show(q)}`);
  return Float64Array.from(q, (x, i) => {
    if (!Number.isFinite(x)) throw new Error(`q[${i}] must be a finite number; got ${show(x)}`);
    return x;
  });
}

/** Derived velocities take differences over a share of the step, so one is guessed if the spec has none. */
function tuneDifferences(problem: Problem): void {
  const { mesh, spec: { time } } = problem;
  if (!mesh.moving) return;
  mesh.adaptToStep(time.step ?? Math.min(0.05 / meshFrequency(problem, [0]) || Infinity, 0.01 * (time.end || 1)));
}

function operatorOf(problem: Problem): Semidiscretization {
  const { work, mesh, physics: { fields } } = problem;
  const coefficients = new Coefficients(problem);
  const fieldRate = new FieldRate(problem, coefficients);
  const { size, cells } = coefficients;
  const scaleOf = ({ cells }: ListedCell, field: number) => cells.scheme.physics.scales[field];
  const widthOf = ({ element }: ListedCell) => fields.length * element.size;
  const fromNodes = (q: Float64Array) =>
    coefficients.map(
      q,
      (values, cell, f) => work.apply(cell.element.interpolate, values).map((x) => x / scaleOf(cell, f)),
    );

  function rate(t: number, q: ArrayLike<number>): Float64Array {
    return coefficients.map(
      fieldRate.at(t, fromNodes(checked(q, size))),
      (values, cell, f) => work.apply(cell.element.atNodes.V, values).map((x) => x * scaleOf(cell, f)),
    );
  }

  function positions(t = 0): Point[][] {
    fieldRate.moveTo(t);
    return cells.map(({ cells, slot, element }) => {
      const byAxis = mesh.positions(work.reset(), cells, slot, element.atNodes);
      return times(element.size, (i) => byAxis.map((coordinate) => coordinate[i]));
    });
  }

  function cellMasses(t = 0): number[][][] {
    const widest = cells.reduce((most, cell) => Math.max(most, widthOf(cell)), 0);
    requireDense(widest, "A cell's mass matrix", "Use more cells with fewer spans");
    fieldRate.moveTo(t);
    const blocks = cells.map((): number[][] => []);
    // Cells do not share their mass, so one trial gives a row in all of them.
    for (let row = 0; row < widest; row++) {
      const q = new Float64Array(size);
      for (const cell of cells) if (row < widthOf(cell)) q[cell.start + row] = 1;
      const tested = coefficients.map(
        coefficients.timesMass(coefficients.evolvedFor(fromNodes(q))),
        (values, cell, f) => nodalFunctions(cell.element).map((nodal) => dot(nodal, values) / scaleOf(cell, f)),
      );
      cells.forEach((cell, k) => {
        if (row < widthOf(cell)) blocks[k].push([...tested.subarray(cell.start, cell.start + widthOf(cell))]);
      });
    }
    return blocks;
  }

  return {
    size,
    fields,
    cells: cells.map(({ start, element }) => ({ shape: element.shape, start, nodes: element.size })),
    rate,
    positions,
    cellMasses,
    matrix(t = 0) {
      requireDense(size, "The matrix", "Use fewer cells, or give rate to an iterative method");
      // A huge state drowns sources and data in round-off, and a power of two costs no digits.
      return rowsOf(size, (unit) => rate(t, unit.map((x) => x * TRIAL_SIZE)).map((x) => x / TRIAL_SIZE));
    },
    mass(t = 0) {
      requireDense(size, "The mass matrix", "Use fewer cells, or cellMasses");
      return cellMasses(t).flatMap((block, k) => block.map((row) => times(size, (i) => row[i - cells[k].start] ?? 0)));
    },
    interpolate(given, t = 0) {
      const q = new Float64Array(size);
      positions(t).forEach((points, k) =>
        points.forEach((x, i) => {
          try {
            const state = cells[k].cells.scheme.physics.toState(given(x, t));
            state.forEach((value, f) => q[cells[k].start + f * points.length + i] = value * scaleOf(cells[k], f));
          } catch (error) {
            throw failedAt("the fields to interpolate", x, t, error);
          }
        })
      );
      return q;
    },
    reference(cell = 0) {
      if (!cells[cell]) {
        throw new Error(`The cell must be a whole number from 0 to ${cells.length - 1}; got ${show(cell)}`);
      }
      requireDense(cells[cell].element.size, "A reference operator", "Use fewer spans");
      return referenceOperators(cells[cell].element);
    },
  };
}

const CONTROL = { onWarning: option.function<(message: string) => void>("hears each warning").optional() };

export async function semidiscretize(spec: unknown, control: object = {}): Promise<Semidiscretization> {
  const { onWarning } = parseOptions("semidiscretize's second argument", CONTROL, control, "key");
  if (isRecord(spec) && spec.mpi) throw new Error('semidiscretize gives the whole operator, so it cannot take "mpi"');
  const warn = onWarning && ((message: string) => onWarning(message));
  const problem = await setUp(isRecord(spec) ? { ...spec, time: spec.time ?? { end: 1 } } : spec, { warn });
  tuneDifferences(problem);
  return operatorOf(problem);
}
