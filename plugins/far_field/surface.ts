/** The open boundary as a surface of quadrature points, on which the waves that cross it can be read. */
import { type Point, referenceCells } from "../../core/mod.ts";
import {
  dot,
  type Element,
  type FaceId,
  memoized,
  type Problem,
  tracePoints,
  traceTable,
  Workspace,
} from "../../core/unstable.ts";
import { keyOf } from "../open/facets.ts";
import { incidentWaveOf, type PlaneWave } from "../open/plane_wave.ts";
import { distance } from "../shared/points.ts";
import { type FacePoint, pointsOn, type Side, sideOf } from "../shared/face_points.ts";
import type { SurfacePoints } from "./radiation.ts";

interface SurfaceFace {
  /** One of its points. */
  readonly x: Point;
  readonly inside: Side;
  /** The layer's side. */
  readonly outside: Side;
  /** For each of the inside's points, the place of the same point among the outside's. */
  readonly matches: readonly number[];
}

/** For each face, where its values are in the table of traces. */
const entriesOf = memoized((element: Element) =>
  element.faces.map((_, face) => tracePoints(element).filter((point) => point.face === face).map(({ entry }) => entry))
);

/** The faces of the layer's cells that have only the user's nodes for corners, by those. */
function layerFaces({ hidden, topology, elements }: Problem): Map<string, FaceId> {
  const userNodes = topology.mesh.coordinates.length / topology.dimension;
  const found = new Map<string, FaceId>();
  hidden!.groups.forEach(({ shape, count, nodes }, k) => {
    const { faces, corners: { length: perCell } } = referenceCells[shape];
    for (let cell = 0; cell < count; cell++) {
      faces.forEach((corners, face) => {
        const own = corners.map((corner) => nodes[cell * perCell + corner]);
        if (own.every((node) => node < userNodes)) found.set(keyOf(own), { group: elements.length + k, cell, face });
      });
    }
  });
  return found;
}

function nearest(points: readonly FacePoint[], x: Point): number {
  const distances = points.map((point) => distance(point.x, x));
  return distances.indexOf(distances.reduce((least, next) => Math.min(least, next)));
}

/** The part of it that lies on this rank's cells. */
export class Surface implements SurfacePoints {
  readonly faces: SurfaceFace[] = [];
  readonly points: FacePoint[] = [];
  /** The place of each point among those of the whole surface. */
  readonly places: number[] = [];
  readonly positions: Float64Array;
  readonly normals: Float64Array;
  readonly areas: Float64Array;
  readonly #incident?: PlaneWave;
  readonly #work = new Workspace();

  /** Its values are in the `scales` of the fluid outside. */
  constructor(
    problem: Problem,
    open: readonly (FaceId & { readonly id: number })[],
    readonly scales: readonly number[],
  ) {
    this.#incident = incidentWaveOf(problem);
    const beyond = layerFaces(problem);
    let place = 0;
    for (const face of open) {
      const inside = sideOf(problem, face);
      const first = place;
      place += inside.cells.element.faces[face.face].places.length;
      if (!problem.topology.owns(face)) continue;
      const outside = sideOf(problem, beyond.get(keyOf(problem.topology.corners(face.id)))!);
      const own = pointsOn(problem, inside);
      const theirs = pointsOn(problem, outside);
      this.faces.push({ x: own[0].x, inside, outside, matches: own.map(({ x }) => nearest(theirs, x)) });
      this.points.push(...own);
      this.places.push(...own.map((_, k) => first + k));
    }
    const inSpace = ([x, y, z = 0]: Point) => [x, y, z];
    this.positions = Float64Array.from(this.points.flatMap(({ x }) => inSpace(x)));
    this.normals = Float64Array.from(this.points.flatMap(({ normal }) => inSpace(normal)));
    this.areas = Float64Array.from(this.points, ({ area }) => area);
  }

  /** The pressure and the velocity at a side's points. */
  #fieldsOn({ cells: { element, tables, scheme }, slot, face }: Side): Float64Array[] {
    const table = tables[traceTable(element)];
    const entries = entriesOf(element)[face];
    const fields: Float64Array[] = [];
    for (let field = 0; field <= element.dimension; field++) {
      const traces = this.#work.take(entries.length);
      const unit = scheme.physics.scales[field] / this.scales[field];
      for (let k = 0; k < entries.length; k++) traces[k] = unit * table.get(slot, field, entries[k]);
      fields.push(this.#work.apply(element.nodalFaces?.onOneFace.toPoints ?? [], traces));
    }
    return fields;
  }

  /** `p + sign · u_n` at one of the surface's points, from the fields at a `place` among its face's. */
  #wave(fields: readonly Float64Array[], place: number, point: number, sign: number): number {
    let velocity = 0;
    for (let axis = 1; axis < fields.length; axis++) {
      velocity += this.normals[3 * point + axis - 1] * fields[axis][place];
    }
    return fields[0][place] + sign * velocity;
  }

  /**
   * Writes each point's pressure and normal velocity, from `q` as last recovered at time `t`. Each wave is taken from
   * the side that it comes from, which is more accurate than either side alone. An incident wave is left out, and the
   * integral of its square is returned.
   */
  read(values: Float64Array, t: number): number {
    const incident = this.#incident;
    let incidentSquares = 0;
    let point = 0;
    for (const { inside, outside, matches } of this.faces) {
      this.#work.reset();
      const inner = this.#fieldsOn(inside);
      const outer = this.#fieldsOn(outside);
      for (let k = 0; k < matches.length; k++, point++) {
        let leaving = this.#wave(inner, k, point, 1);
        const entering = this.#wave(outer, matches[k], point, -1);
        if (incident) {
          // The user's cells hold the incident wave, and the layer does not.
          const { x, normal, area } = this.points[point];
          const strength = incident.strengthAt(x, t);
          leaving -= strength * (1 + dot(incident.direction, normal));
          incidentSquares += area * strength * strength;
        }
        values[2 * point] = (leaving + entering) / 2;
        values[2 * point + 1] = (leaving - entering) / 2;
      }
    }
    return incidentSquares;
  }
}
