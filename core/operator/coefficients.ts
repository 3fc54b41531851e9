/** Moves the fields' coefficients between the engine's tables and one plain list, in the mesh's own order of cells. */
import { dot, largest, times } from "../basics/lists.ts";
import type { Element } from "../element/element.ts";
import { projectValues } from "../element/projection.ts";
import type { CellPlace } from "../engine/engine.ts";
import type { Table } from "../engine/storage.ts";
import { weightTablesOf } from "../problem/cell_weights.ts";
import type { Problem } from "../problem/problem.ts";
import { weightPlaces } from "../scheme/weights.ts";

/** The search for `U` stops when its `q` is this close, as a share of the largest coefficient. */
const TOLERANCE = 2e-15;

/** It takes a handful of rounds. This many are enough for cells that are nearly crushed. */
const MOST_ROUNDS = 200;

/** A cell with the place of its first number in the list. Its fields follow each other from there. */
export interface ListedCell extends CellPlace {
  readonly start: number;
  readonly element: Element;
}

export class Coefficients {
  readonly cells: readonly ListedCell[];
  readonly size: number;
  readonly #problem: Problem;
  /** For each cell and field, the weight in `U = qJ` at the volume points. */
  #jacobians: Float64Array[][] = [];

  constructor(problem: Problem) {
    const { topology, engine, elements, physics } = problem;
    let size = 0;
    this.#problem = problem;
    this.cells = topology.mesh.groups.flatMap(({ count }, group) =>
      times(count, (cell) => {
        const start = size;
        size += physics.fields.length * elements[group].size;
        return { ...engine.locate({ group, cell }), start, element: elements[group] };
      })
    );
    this.size = size;
  }

  /** Calls `visit` with the range of each field of each cell. */
  #eachField(visit: (cell: ListedCell, field: number, from: number, index: number) => void): void {
    const fields = this.#problem.physics.fields.length;
    this.cells.forEach((cell, index) => {
      for (let field = 0; field < fields; field++) visit(cell, field, cell.start + field * cell.element.size, index);
    });
  }

  /** Applies a map to each field of each cell. */
  map(
    list: Float64Array,
    change: (values: Float64Array, cell: ListedCell, field: number, index: number) => ArrayLike<number>,
  ): Float64Array {
    const result = new Float64Array(this.size);
    this.#eachField((cell, field, from, index) => {
      this.#problem.work.reset();
      result.set(change(list.subarray(from, from + cell.element.size), cell, field, index), from);
    });
    return result;
  }

  read(tableOf: (tables: Record<string, Table>) => Table): Float64Array {
    const list = new Float64Array(this.size);
    this.#eachField(({ cells, slot, element }, field, from) => {
      const table = tableOf(cells.tables);
      for (let i = 0; i < element.size; i++) list[from + i] = table.get(slot, field, i);
    });
    return list;
  }

  /** Puts `U` into the state. */
  write(U: Float64Array): void {
    this.#eachField(({ cells, slot, element }, field, from) => {
      for (let i = 0; i < element.size; i++) cells.tables.U.set(slot, field, i, U[from + i]);
    });
  }

  /** The fields that the mass inverse finds from `U`, which it leaves in the state. */
  recover(U: Float64Array): Float64Array {
    this.write(U);
    this.#problem.engine.recover();
    return this.read(({ q }) => q);
  }

  /** The product with the reference cells' mass matrices. */
  timesMass(list: Float64Array): Float64Array {
    return this.map(list, (values, { element }) => this.#problem.work.apply(element.mass, values));
  }

  /** Call it whenever the state's `J` has been set for a new time. */
  noteJacobians(): void {
    const { mesh, work } = this.#problem;
    this.#jacobians = this.cells.map(({ cells, slot, element }) => {
      work.reset();
      const stored = weightTablesOf(cells).map((table) => table.read(work, slot)[0]);
      const weights = stored.length ? stored : [mesh.schemeJacobian(work, cells, slot)];
      const values = weights.map((weight) => work.apply(element.volume.V, weight).slice());
      return weightPlaces(cells.scheme).map((place) => values[place]);
    });
  }

  /** `P(J q)`, which is nearly the `U` of any sensible mass inverse. */
  #weigh(q: Float64Array): Float64Array {
    const { work } = this.#problem;
    return this.map(q, (values, { element }, field, index) => {
      if (!largest(values)) return values;
      const J = this.#jacobians[index][field];
      const atPoints = work.apply(element.volume.V, values);
      const weighed = work.take(J.length);
      for (let i = 0; i < J.length; i++) weighed[i] = J[i] * atPoints[i];
      return projectValues(work, element, weighed);
    });
  }

  /**
   * The `U` from which the mass inverse finds `q`. A mass inverse only says how to go the other way, but it is
   * symmetric and positive, so conjugate gradients undo it.
   */
  evolvedFor(q: Float64Array): Float64Array {
    const U = new Float64Array(this.size);
    const scale = largest(q);
    if (!scale) return U;
    // Scaling keeps the products from overflowing, and from underflowing.
    const miss = q.map((x) => x / scale);
    const direction = U.slice();
    let before = Infinity;
    for (let round = 0; largest(miss) > TOLERANCE; round++) {
      if (round === MOST_ROUNDS) throw new Error("The mass inverse cannot be undone. Try it with checkMassInverse");
      const weighed = this.#weigh(miss);
      const now = dot(miss, this.timesMass(weighed));
      for (let i = 0; i < U.length; i++) direction[i] = weighed[i] + now / before * direction[i];
      const response = this.recover(direction);
      const length = now / dot(response, this.timesMass(direction));
      for (let i = 0; i < U.length; i++) {
        U[i] += scale * length * direction[i];
        miss[i] -= length * response[i];
      }
      before = now;
    }
    return U;
  }
}
