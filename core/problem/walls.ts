/** What happens on outer and coupled faces outside the kernels: their geometry, users' data, and the check of each wall's speed. */
import { Workspace } from "../algebra/workspace.ts";
import { Vector } from "../basics/expression.ts";
import { dot, largest, memoized, pick, times } from "../basics/lists.ts";
import { failedAt, formatNumbers, isPoint, show } from "../basics/options.ts";
import type { Point } from "../basics/shapes.ts";
import type { Element } from "../element/element.ts";
import type { FaceSet } from "../element/faces.ts";
import type { CouplingClass, FaceClass } from "../engine/classes.ts";
import type { Engine } from "../engine/engine.ts";
import type { Table } from "../engine/storage.ts";
import { faceMetrics, faceNormal, jacobian, lengthOf, withPotentials } from "../geometry/metrics.ts";
import type { Topology } from "../geometry/topology.ts";
import { cellFunction } from "../program/single_cell.ts";
import { couplingData } from "../scheme/coupling_kernel.ts";
import { MEMORY_SCALE, NEARLY_WAVE_SPEED } from "../scheme/face_kernel.ts";
import { speedRatioAt } from "../scheme/medium_at.ts";
import { WALL_GEOMETRY, WALL_POINTS } from "../scheme/wall_geometry.ts";
import type { BoundaryData } from "../slots/boundary.ts";
import { boundaryName } from "./boundary_assignment.ts";
import type { MovingMesh } from "./moving_mesh.ts";

/** A quadrature point on an outer face. */
export interface WallPoint {
  readonly x: Point;
  /** The outward unit normal. */
  readonly normal: Point;
  /** The wall's speed along that normal. */
  readonly speed: number;
}

/** From a cell's undeformed position to `Σ n_j C_j` and `s₀` on a set of its faces. */
const restingMetrics = memoized((element: Element) =>
  memoized((set: FaceSet) => {
    const { dimension, size } = element;
    return cellFunction(
      { arrays: dimension, size },
      { arrays: dimension + 1, size: set.points.length },
      (algebra, x) => {
        const { C } = faceMetrics(algebra, set, withPotentials(algebra, element, { x, velocity: x.scale(0) }));
        return new Vector([...C.entries, lengthOf(faceNormal(algebra, set.tangents, x))]);
      },
    );
  })
);

function wallPoint(x: Point, C: number[], g: number): WallPoint {
  const area = Math.sqrt(C.reduce((total, c) => total + c * c, 0));
  return { x, normal: C.map((c) => c / area), speed: -g / area };
}

export class Walls {
  readonly #engine: Engine;
  readonly #mesh: MovingMesh;
  readonly #topology: Topology;
  /** Whether any data are asked for at points that move. */
  readonly #dataMoves: boolean;
  readonly #work = new Workspace();
  /** The points of the faces at rest whose conditions have data. */
  readonly #kept = memoized((faces: FaceClass | CouplingClass) =>
    faces.members.map((_, slot) => this.pointsOf(faces, slot))
  );

  /** It fills the constant tables of the classes of faces. */
  constructor(engine: Engine, mesh: MovingMesh, topology: Topology) {
    this.#engine = engine;
    this.#mesh = mesh;
    this.#topology = topology;
    this.#dataMoves = engine.faceClasses.some(({ cells, condition }) => cells.moving && condition.boundary.data) ||
      engine.couplingClasses.some(({ cells, couplings }) => cells.moving && couplings.some(({ data }) => data));
    for (const { cells, members, tables } of [...engine.faceClasses, ...engine.couplingClasses]) {
      members.forEach(({ face, cellSlot }, slot) => {
        const { set, places } = cells.element.faces[face];
        const { X } = mesh.local(this.#work.reset(), cells, cellSlot);
        // A flat face may keep a single value for all its points.
        const stored = places.slice(0, tables.C.size);
        const metrics = restingMetrics(cells.element)(set)(X).map((values) => pick(values, stored));
        tables["rest area"].write(slot, metrics.slice(-1));
        tables.C.write(slot, metrics.slice(0, tables.C.arrays));
        if (!tables[MEMORY_SCALE]?.arrays) return;
        const scale = largest(jacobian(this.#work, cells.element.atNodes, X));
        tables[MEMORY_SCALE].write(slot, [places.map(() => scale)]);
      });
    }
  }

  /** Brings the mesh and its walls to a time. */
  moveTo(t: number): void {
    this.#mesh.moveTo(t);
    this.#engine.run(WALL_GEOMETRY);
    this.#engine.run(WALL_POINTS);
  }

  /** The points of one face, at the time of the last `moveTo`. */
  pointsOf({ cells, members, tables }: FaceClass | CouplingClass, slot: number): WallPoint[] {
    const { face, cellSlot } = members[slot];
    const { dimension: d, faces } = cells.element;
    const { set, places } = faces[face];
    if (cells.moving) {
      const { [WALL_GEOMETRY]: geometry, [WALL_POINTS]: positions } = cells.tables;
      return places.map((place) => {
        const x = times(d, (a) => positions.get(cellSlot, a, set.offset + place));
        const C = times(d, (a) => geometry.get(cellSlot, a, set.offset + place));
        return wallPoint(x, C, geometry.get(cellSlot, d, set.offset + place));
      });
    }
    const work = this.#work.reset();
    const x = this.#mesh.cell(work, cells, cellSlot).x.map((coordinate) => work.apply(set.V, coordinate));
    return places.map((place, i) =>
      wallPoint(x.map((c) => c[place]), times(d, (a) => tables.C.get(slot, a, i % tables.C.size)), 0)
    );
  }

  /** Asks each condition and coupling for its data at time `t`, for which the walls' geometry must be computed. */
  writeData(t: number): void {
    if (this.#dataMoves) this.#engine.run(WALL_POINTS);
    for (const faces of this.#engine.faceClasses) {
      const { name, boundary: { data } } = faces.condition;
      if (!data) continue;
      this.#ask(faces, data, faces.tables.data, t, (slot) => {
        const own = boundaryName(this.#topology, faces.members[slot]);
        return `the condition on boundary "${name}"${own === name ? "" : `, in its part "${own}",`}`;
      });
    }
    for (const sides of this.#engine.couplingClasses) {
      sides.couplings.forEach(({ name, data }, index) => {
        if (data) this.#ask(sides, data, sides.tables[couplingData(index)], t, () => name);
      });
    }
  }

  /** Fills a table with the data at every point of some faces. `label` tells a message whose data they are. */
  #ask(faces: FaceClass | CouplingClass, data: BoundaryData, table: Table, t: number, label: (slot: number) => string) {
    const kept = faces.cells.moving ? undefined : this.#kept(faces);
    for (let slot = 0; slot < faces.count; slot++) {
      const points = kept?.[slot] ?? this.pointsOf(faces, slot);
      for (let i = 0; i < points.length; i++) {
        const { x, normal } = points[i];
        try {
          const values = data.at(x, t, normal);
          if (!isPoint(values, data.count)) {
            throw new Error(`its data must be ${data.count} finite number(s); got ${show(values)}`);
          }
          for (let n = 0; n < data.count; n++) table.set(slot, n, i, values[n]);
        } catch (error) {
          throw failedAt(label(slot), x, t, error);
        }
      }
    }
  }

  /** Throws if a wall is as fast as the waves at time `t`. */
  checkSpeeds(t: number): void {
    const limited = this.#engine.faceClasses.filter(({ cells, condition }) =>
      (cells.moving || cells.scheme.physics.equation.flow) && condition.boundary.subsonic
    );
    if (limited.length) this.moveTo(t);
    for (const faces of limited) {
      const { physics } = faces.cells.scheme;
      const { speedName = "the wave speed", flow } = physics.equation;
      faces.members.forEach((member, slot) => {
        const fast = this.pointsOf(faces, slot).map(({ x, normal, speed }) => ({
          x,
          speed: speed - (flow ? dot(flow, normal) : 0),
          waveSpeed: physics.waveSpeed * speedRatioAt(physics, x, t),
        })).find(({ speed, waveSpeed }) => Math.abs(speed) >= NEARLY_WAVE_SPEED * waveSpeed);
        if (!fast) return;
        throw new Error(
          `The wall on boundary "${boundaryName(this.#topology, member)}" moves${
            flow ? ' against the "flow"' : ""
          } at ` +
            `${formatNumbers(Math.abs(fast.speed))} at x = ${formatNumbers(fast.x)}, t = ${formatNumbers(t)}. ` +
            `A wall must stay below ${speedName}, ${formatNumbers(fast.waveSpeed)}`,
        );
      });
    }
  }
}
