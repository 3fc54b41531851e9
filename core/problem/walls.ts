/** The geometry of outer and coupled faces, for the work outside the kernels. */
import { Workspace } from "../algebra/workspace.ts";
import { Vector } from "../basics/expression.ts";
import { largest, memoized, pick, times } from "../basics/lists.ts";
import type { Point } from "../basics/shapes.ts";
import type { Element } from "../element/element.ts";
import type { FaceSet } from "../element/faces.ts";
import type { CouplingClass, FaceClass } from "../engine/classes.ts";
import type { Engine } from "../engine/engine.ts";
import { faceMetrics, faceNormal, jacobian, lengthOf, withPotentials } from "../geometry/metrics.ts";
import type { Topology } from "../geometry/topology.ts";
import { cellFunction } from "../program/single_cell.ts";
import type { OuterFace } from "../scheme/boundaries.ts";
import { MEMORY_SCALE } from "../scheme/face_kernel.ts";
import { WALL_GEOMETRY, WALL_POINTS } from "../scheme/wall_geometry.ts";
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
  readonly #work = new Workspace();

  /** It fills the constant tables of the classes of faces. */
  constructor(engine: Engine, mesh: MovingMesh, topology: Topology) {
    this.#engine = engine;
    this.#mesh = mesh;
    this.#topology = topology;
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
        tables[MEMORY_SCALE].write(slot, [[scale]]);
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

  /** What a message calls the boundary that a face lies on. */
  nameOf(face: OuterFace): string {
    return boundaryName(this.#topology, face);
  }
}
