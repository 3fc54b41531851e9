/** Keeps the geometry tables at one time, and places cells from them. */
import type { Algebra } from "../algebra/algebra.ts";
import { type Formula, trace } from "../algebra/formula.ts";
import type { Workspace } from "../algebra/workspace.ts";
import type { Element } from "../element/element.ts";
import { blocksOf, type Group, LANES, type Storage } from "../engine/storage.ts";
import { Vector } from "../expression.ts";
import { chunks, sum, times } from "../lists.ts";
import { formatNumbers, isPoint, show } from "../options.ts";
import { referenceCells } from "../shapes.ts";
import type { MeshData } from "../slots/mesh.ts";
import type { MeshMotion, SeparableMotion } from "../slots/motion.ts";
import { Differentiator } from "./derivative.ts";
import type { Placement } from "./metrics.ts";
import { isSeparable, type Trajectory, trajectoryOf } from "./trajectory.ts";

/**
 * What a cell's geometry table holds. First come the coefficients of `X`. A separable motion adds the coefficients of
 * its shapes; any other adds the position and the velocity at the nodes.
 */
export class GeometryLayout {
  readonly arrays: number;
  /** How many numbers are the same in every cell: a separable motion's directions, then their rates. */
  readonly factors: number;
  readonly moving: boolean;
  readonly #combine?: Formula;

  constructor(motion: MeshMotion, readonly dimension: number) {
    const d = dimension, terms = isSeparable(motion) ? motion.directions(0).length : undefined;
    this.arrays = d + (terms ?? 2 * d);
    this.factors = 2 * d * (terms ?? 0);
    this.moving = terms !== 0;
    this.#combine = !terms ? undefined : trace((take) => {
      const X = new Vector(take(d)), shapes = take(terms);
      const weighted = (start: Vector) => shapes.reduce((x, shape) => x.add(new Vector(take(d)).scale(shape)), start);
      return [...weighted(X).entries, ...weighted(X.scale(0)).entries];
    });
  }

  place<A>(
    algebra: Algebra<A>,
    element: Element,
    table: readonly A[],
    factors: readonly A[],
  ): Placement<A> & { X: A[] } {
    const d = this.dimension, X = table.slice(0, d);
    if (!this.moving) return { X, x: X, velocity: [] };
    const both = this.#combine
      ? algebra.map(this.#combine, [...table, ...factors])
      : table.slice(d).map((values) => algebra.apply(element.interpolate, values));
    return { X, x: both.slice(0, d), velocity: both.slice(d) };
  }
}

/** Visits each cell of a group with the undeformed coordinates of its nodes. */
function walkNodes(mesh: MeshData, g: number, element: Element, visit: (cell: number, X: Float64Array) => void): void {
  const { shape, count, nodes, nodeWeights = referenceCells[shape].cornerWeights } = mesh.groups[g];
  const d = element.dimension, weights = element.nodes.map((r) => nodeWeights(r)), perCell = nodes.length / count;
  const X = new Float64Array(element.size * d);
  for (let cell = 0; cell < count; cell++) {
    X.fill(0);
    for (let k = 0; k < perCell; k++) {
      const node = nodes[cell * perCell + k] * d;
      for (let i = 0; i < weights.length; i++) {
        for (let a = 0; a < d; a++) X[i * d + a] += weights[i][k] * mesh.coordinates[node + a];
      }
    }
    visit(cell, X);
  }
}

/** An array for each axis of some points, and then for each shape of a separable motion there. */
function nodalArrays(
  work: Workspace,
  X: Float64Array,
  d: number,
  terms: number,
  motion?: SeparableMotion,
): Float64Array[] {
  const count = X.length / d, arrays = times(d + terms, () => work.take(count));
  for (let i = 0; i < count; i++) {
    const point = times(d, (a) => arrays[a][i] = X[i * d + a]), shapes = terms ? motion!.shapes(point) : [];
    if (!isPoint(shapes, terms)) {
      throw new Error(
        `The motion's shapes must be ${terms} finite numbers; got ${show(shapes)} at X = ${formatNumbers(point)}`,
      );
    }
    for (let k = 0; k < terms; k++) arrays[d + k][i] = shapes[k];
  }
  return arrays;
}

export class MovingMesh {
  readonly trajectory: Trajectory;
  readonly #differences: Differentiator;
  readonly #values: Float64Array;
  readonly #rates: Float64Array;
  #time = NaN;

  constructor(
    readonly layout: GeometryLayout,
    motion: MeshMotion,
    mesh: MeshData,
    readonly storage: Storage,
    work: Workspace,
    timeScale: number,
  ) {
    const d = layout.dimension, { groups } = storage, separable = isSeparable(motion) ? motion : undefined;
    const coordinates = new Float64Array(
      separable ? 0 : d * sum(groups.map(({ count, element }) => count * element.size)),
    );
    let filled = 0;
    groups.forEach(({ element, geometry }, g) =>
      walkNodes(mesh, g, element, (cell, X) => {
        const nodal = nodalArrays(work.reset(), X, d, separable ? layout.arrays - d : 0, separable);
        geometry.writePadded(cell, nodal.map((values) => work.apply(element.interpolate, values)));
        if (!separable) coordinates.set(X, (filled += X.length) - X.length);
      })
    );
    const differences = this.#differences = new Differentiator(timeScale);
    const reference = groups.map(({ element }) => element.nodes);
    const differentiate = differences.differentiate.bind(differences);
    this.trajectory = trajectoryOf(motion, { mesh, reference, coordinates, differentiate }, d);
    [this.#values, this.#rates] = times(2, () => new Float64Array(this.trajectory.length));
  }

  /** Tunes derived velocities to the time step, which has to resolve the motion anyway. */
  suit(step: number): void {
    this.#differences.spacing = step / 8;
    this.#time = NaN;
  }

  /** Brings the tables to time `t`. Spare lanes repeat the last cell. */
  moveTo(t: number): void {
    if (t === this.#time || !this.layout.moving) return;
    const d = this.layout.dimension, [values, rates] = [this.#values, this.#rates];
    this.trajectory.at(t, values, rates);
    this.#time = t;
    if (this.layout.factors) return this.storage.factors.writePadded(0, chunks([...values, ...rates], 1));
    let offset = 0;
    for (const { count, element: { size }, geometry } of this.storage.groups) {
      for (let cell = 0; cell < blocksOf(count) * LANES; cell++) {
        const from = offset + Math.min(cell, count - 1) * size * d;
        for (let a = 0; a < d; a++) {
          const position = geometry.index(cell, d + a), velocity = geometry.index(cell, 2 * d + a);
          for (let i = 0; i < size; i++) {
            geometry.data[position + i * LANES] = values[from + i * d + a];
            geometry.data[velocity + i * LANES] = rates[from + i * d + a];
          }
        }
      }
      offset += count * size * d;
    }
  }

  /** A cell at the time of the last `moveTo`. */
  cell(work: Workspace, { element, geometry }: Group, cell: number): Placement<Float64Array> & { X: Float64Array[] } {
    return this.layout.place(work, element, geometry.read(work, cell), this.storage.factors.read(work, 0));
  }
}
