/** Keeps the geometry tables at one time, and places cells from them for the work outside the engine. */
import { Workspace } from "../algebra/workspace.ts";
import { memoized, times } from "../basics/lists.ts";
import type { Bounds, Point } from "../basics/shapes.ts";
import { affineFunctions } from "../element/affine.ts";
import type { Element, Sampling } from "../element/element.ts";
import { projectValues } from "../element/projection.ts";
import type { CellClass } from "../engine/classes.ts";
import type { Engine } from "../engine/engine.ts";
import type { CellNodes } from "../geometry/cell_nodes.ts";
import { Differentiator } from "../geometry/derivative.ts";
import { jacobian } from "../geometry/metrics.ts";
import type { Topology } from "../geometry/topology.ts";
import { isSeparable, type Trajectory, trajectoryOf } from "../geometry/trajectory.ts";
import { onAnyRank } from "../ranks/reductions.ts";
import type { MeshMotion } from "../slots/motion.ts";
import { type ListedNodes, listNodes } from "./listed_nodes.ts";
import { type Hold, MOTION_STATE, type MotionState, stateOf } from "./motion_state.ts";
import { shapesAt } from "./moving_cells.ts";

/** The coefficients of a cell's undeformed position, its position and its velocity, by axis. At rest it has no velocity. */
export interface PlacedCell {
  readonly X: readonly Float64Array[];
  readonly x: readonly Float64Array[];
  readonly velocity: readonly Float64Array[];
}

/** `Σ weights[k] · arrays[k]`, added to `start` if there is one. */
function combine(
  work: Workspace,
  arrays: readonly Float64Array[],
  weight: (k: number) => number,
  start?: Float64Array,
) {
  const total = work.take(arrays[0].length);
  if (start) total.set(start);
  else total.fill(0);
  arrays.forEach((array, k) => {
    const factor = weight(k);
    for (let i = 0; i < total.length; i++) total[i] += factor * array[i];
  });
  return total;
}

/** The values of 1 and of each reference coordinate at some points. */
const affineValues = memoized((element: Element) =>
  memoized(({ V }: Sampling) => affineFunctions(element).coefficients.map((f) => new Workspace().apply(V, f)))
);

export class MovingMesh {
  /** Whether any cell moves. */
  readonly moving: boolean;
  readonly trajectory: Trajectory;
  /** The motion's state, if it has one. The mesh at any time is then the one that the present state gives. */
  readonly state?: MotionState;
  /** How often the tables have changed. What was found from them holds while this stays the same. */
  revision = 0;
  readonly #engine: Engine;
  readonly #differences: Differentiator;
  readonly #values: Float64Array;
  readonly #rates: Float64Array;
  readonly #starts: ListedNodes["starts"];
  #time = NaN;

  /** It fills the constant tables of the geometry. Derived velocities start with differences of this `spacing`. */
  constructor(
    motion: MeshMotion,
    topology: Topology,
    bounds: Bounds,
    nodes: readonly CellNodes[],
    engine: Engine,
    spacing: number,
  ) {
    const { mesh, part } = topology;
    const work = new Workspace();
    this.#engine = engine;
    this.state = stateOf(motion);
    this.state?.keepIn(engine.globals.get(MOTION_STATE)!);
    this.moving = onAnyRank(part.ranks, engine.cellClasses.some(({ moving }) => moving));
    for (const cells of engine.allCellClasses) {
      cells.members.forEach((_, slot) => this.#fill(work.reset(), cells, slot, nodes[cells.group], motion));
    }
    const differences = this.#differences = new Differentiator(spacing);
    const differentiate = differences.differentiate.bind(differences);
    const { starts, ...listed } = listNodes(motion, topology, nodes.slice(0, mesh.groups.length), engine);
    this.#starts = starts;
    this.trajectory = trajectoryOf(motion, { mesh, differentiate, ...listed }, bounds);
    this.#values = new Float64Array(this.trajectory.length);
    this.#rates = new Float64Array(this.trajectory.length);
  }

  #fill(work: Workspace, cells: CellClass, slot: number, nodes: CellNodes, motion: MeshMotion): void {
    const { tables, element, scheme: { geometry } } = cells;
    const cell = cells.members[slot];
    const interpolated = (values: Float64Array) => work.apply(element.interpolate, values);
    tables.origin.write(slot, Array.from(nodes.origin(cell), (x) => [x]));
    const X = geometry.kind === "straight" ? nodes.affine(cell) : nodes.atNodes(cell).map(interpolated);
    tables.X.write(slot, X);
    if (geometry.kind === "curved") tables.J?.write(slot, [projectJacobian(work, element, X)]);
    if (geometry.kind !== "separable" || !isSeparable(motion)) return;
    const shapes = times(geometry.terms, () => work.take(element.size));
    nodes.points(cell).forEach((X, i) =>
      shapesAt(motion, geometry.terms, X).forEach((shape, k) => shapes[k][i] = shape)
    );
    tables.shapes.write(slot, shapes.map(interpolated));
  }

  /** Tunes derived velocities to the time step, which has to resolve the motion anyway. */
  adaptToStep(step: number): void {
    this.#differences.spacing = step / 8;
    this.#time = NaN;
  }

  /** Runs a trial on numbers that are not the solution's. A motion with a state is held, and never sees them. */
  holding<T>(hold: Hold, trial: () => T): T {
    const { state } = this;
    if (!state) return trial();
    const before = state.hold;
    state.hold = hold;
    this.#time = NaN;
    try {
      return trial();
    } finally {
      state.hold = before;
      this.#time = NaN;
    }
  }

  /** Runs a check of the mesh at time 0 on each trial state of the motion, if it has any. */
  checkTrials(check: () => void): void {
    const { state } = this;
    if (!state?.dynamics.trials) return;
    const present = state.values.slice();
    for (const trial of state.dynamics.trials) {
      state.values.set(trial.state);
      this.moveTo(0);
      try {
        check();
      } catch (cause) {
        throw new Error(`In a trial of ${trial.name}: ${(cause as Error).message}`, { cause });
      } finally {
        state.values.set(present);
      }
    }
    this.moveTo(0);
  }

  /** What a message calls the cause of a crushed cell at `x`, if the motion can tell. */
  blame(x: Point): string | undefined {
    return this.state?.dynamics.blame?.(this.state.values, x);
  }

  /** Where the nodes of a cell start in the arrays of a motion that places nodes. */
  startOfNodes(cells: CellClass, slot: number): number {
    return this.#starts.get(cells)![slot];
  }

  /** Brings the tables to a time. */
  moveTo(time: number): void {
    const t = this.state?.hold?.time ?? time;
    if (!this.moving || t === this.#time && (this.state?.isPlaced ?? true)) return;
    // A motion that throws may leave its arrays half written.
    this.#time = NaN;
    this.trajectory.at(t, this.#values, this.#rates);
    this.#time = t;
    this.revision++;
    this.#engine.globals.get("directions")?.data.set(this.#values);
    this.#engine.globals.get("rates")?.data.set(this.#rates);
    for (const [{ tables }, starts] of this.#starts) {
      tables.position.writeWithRates(this.#values, this.#rates, starts, tables.origin, tables.velocity);
    }
  }

  /** A cell at the time of the last `moveTo`, measured from its own origin. Its derivatives then lose no digits. */
  local(work: Workspace, { tables, element, scheme: { geometry } }: CellClass, slot: number): PlacedCell {
    const stored = tables.X.read(work, slot);
    if (geometry.kind === "straight") {
      const X = stored.map((affine) => combine(work, affineFunctions(element).coefficients, (k) => affine[k]));
      return { X, x: X, velocity: [] };
    }
    if (geometry.kind === "curved") return { X: stored, x: stored, velocity: [] };
    if (geometry.kind === "nodal") {
      const read = (name: string) => tables[name].read(work, slot).map((x) => work.apply(element.interpolate, x));
      return { X: stored, x: read("position"), velocity: read("velocity") };
    }
    const shapes = tables.shapes.read(work, slot);
    const d = element.dimension;
    return {
      X: stored,
      x: stored.map((X, a) => combine(work, shapes, (k) => this.#values[k * d + a], X)),
      velocity: stored.map((_, a) => combine(work, shapes, (k) => this.#rates[k * d + a])),
    };
  }

  /** A cell at the time of the last `moveTo`. */
  cell(work: Workspace, cells: CellClass, slot: number): PlacedCell {
    const { X, x, velocity } = this.local(work, cells, slot);
    const one = affineFunctions(cells.element).coefficients.slice(0, 1);
    const shifted = (axes: readonly Float64Array[]) =>
      axes.map((relative, a) => combine(work, one, () => cells.tables.origin.get(slot, a, 0), relative));
    const undeformed = shifted(X);
    return { X: undeformed, x: x === X ? undeformed : shifted(x), velocity };
  }

  /** The physical position, by axis, of some points of a cell. */
  positions(work: Workspace, cells: CellClass, slot: number, points: Sampling): Float64Array[] {
    const { tables, element, scheme } = cells;
    const relative = scheme.geometry.kind === "straight"
      ? tables.X.read(work, slot).map((affine) => combine(work, affineValues(element)(points), (k) => affine[k]))
      : this.local(work, cells, slot).x.map((x) => work.apply(points.V, x));
    relative.forEach((values, a) => {
      const origin = tables.origin.get(slot, a, 0);
      for (let i = 0; i < values.length; i++) values[i] += origin;
    });
    return relative;
  }

  /** The Jacobian at some points of a cell. */
  jacobian(work: Workspace, cells: CellClass, slot: number, points: Sampling): Float64Array {
    const { tables, element, scheme } = cells;
    if (scheme.geometry.kind !== "straight") return jacobian(work, points, this.local(work, cells, slot).x);
    const [J] = jacobian(work, affineFunctions(element), tables.X.read(work, slot));
    return work.take(affineValues(element)(points)[0].length).fill(J);
  }

  /** The coefficients of the `J` that the scheme uses: the evolved one, in a cell that moves. */
  schemeJacobian(work: Workspace, cells: CellClass, slot: number): Float64Array {
    const { tables, element } = cells;
    return tables.J?.read(work, slot)[0] ??
      work.apply(element.interpolate, this.jacobian(work, cells, slot, element.atNodes));
  }
}

function projectJacobian(work: Workspace, element: Element, x: readonly Float64Array[]): Float64Array {
  return projectValues(work, element, jacobian(work, element.volume, x));
}
