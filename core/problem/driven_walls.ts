/** The boundaries that the wave drives: which faces they have, and what a motion reads there. */
import { Workspace } from "../algebra/workspace.ts";
import { memoized, times } from "../basics/lists.ts";
import { list, show } from "../basics/options.ts";
import type { Element } from "../element/element.ts";
import type { FaceSet } from "../element/faces.ts";
import type { FaceClass } from "../engine/classes.ts";
import type { Topology } from "../geometry/topology.ts";
import type { Condition, OuterFace } from "../scheme/boundaries.ts";
import { LOAD, LOAD_ARRAYS, PENALTY } from "../scheme/face_kernel.ts";
import { measureAt } from "../scheme/measure.ts";
import { WALL_GEOMETRY, WALL_POINTS } from "../scheme/wall_geometry.ts";
import type { DrivenWall, StatefulMotion } from "../slots/stateful_motion.ts";
import type { Problem } from "./problem.ts";

/** The numbers of the faces of a named boundary, with both sides of those that were between two cells. */
export function facesNamed(topology: Topology, faces: readonly OuterFace[], name: string): Set<number> {
  const keyOf = (corners: ArrayLike<number>) => Array.from(corners).sort((a, b) => a - b).join();
  const named = new Set(topology.mesh.boundaries.get(name)?.map(keyOf));
  return new Set(faces.map(({ id }) => id).filter((id) => named.has(keyOf(topology.corners(id)))));
}

/** The same faces, of which those on the motion's driven boundaries now have a driven condition. */
export function withDrivenWalls(
  topology: Topology,
  faces: readonly OuterFace[],
  { drivenBoundaries = [], drivenCondition }: Partial<StatefulMotion> = {},
): OuterFace[] {
  const driven = new Set<number>();
  const advice = drivenCondition ? `: use "${drivenCondition}"` : "";
  for (const name of drivenBoundaries) {
    const { boundaries } = topology.mesh;
    const fault = `The wave cannot move boundary "${name}"`;
    if (!boundaries.has(name)) throw new Error(`${fault}: it is unknown. Valid names: ${list(boundaries.keys())}`);
    const own = facesNamed(topology, faces, name);
    if (boundaries.get(name)!.some((corners) => !own.has(topology.find(corners)))) {
      throw new Error(`${fault}: it has faces between two cells that are no wall. Give it a condition in "boundaries"`);
    }
    for (const { condition } of faces.filter(({ id }) => own.has(id))) {
      const { load, data, memory } = condition.boundary;
      if (load && !data && !memory) continue;
      const kind = condition.type ? `"${condition.type}" condition` : "condition";
      throw new Error(
        `${fault}, which has the ${kind} given as "${condition.name}" in "boundaries". ` +
          `A wall that the "motion" moves by its load must have a condition with a load, and neither data nor a ` +
          `memory${advice}`,
      );
    }
    for (const id of own) driven.add(id);
  }
  const drivenForm = memoized((condition: Condition): Condition => ({ ...condition, driven: true }));
  return faces.map((face) => driven.has(face.id) ? { ...face, condition: drivenForm(face.condition) } : face);
}

/** For each point of a set: its quadrature weight, and the factor by which a lift magnifies a value there. */
export const faceRule = memoized((element: Element) =>
  memoized((set: FaceSet): { weights: number[]; gains: number[] } => {
    const work = new Workspace();
    const lifted = (values: Float64Array) => work.apply(element.finish, work.apply(set.L, values));
    const count = set.points.length;
    const weights = times(count, (i) => {
      const unit = work.reset().take(count).fill(0).fill(1, i, i + 1);
      return work.apply(element.integral, lifted(unit))[0];
    });
    const gains = times(count, (i) => {
      const onFace = Float64Array.from(set.points, ({ face }) => +(face === set.points[i].face));
      return work.reset().apply(set.V, lifted(onFace))[i];
    });
    return { weights, gains };
  })
);

/** A face with its place in the engine. */
interface WallFace {
  readonly faces: FaceClass;
  readonly slot: number;
  /** The place of its first point among the wall's. */
  readonly first: number;
}

/**
 * One driven boundary. Its points go by the faces' own numbers, and every rank is given all of them, so that a sum over
 * them is always the same.
 */
export class DrivenWallPoints implements DrivenWall {
  readonly weights: Float64Array;
  readonly normals: Float64Array;
  readonly speeds: Float64Array;
  readonly waveSpeeds: Float64Array;
  readonly pushes: Float64Array;
  readonly impedances: Float64Array;
  readonly swept: Float64Array;
  readonly #problem: Problem;
  readonly #faces: readonly WallFace[];
  /** All the public arrays, one after another. */
  readonly #numbers: Float64Array;

  constructor(problem: Problem, name: string) {
    const { engine, topology, boundary } = problem;
    const firsts = new Map<number, number>();
    let count = 0;
    for (const id of [...facesNamed(topology, boundary, name)].sort((a, b) => a - b)) {
      const side = topology.locate(id);
      const { moving, element } = engine.locate(side).cells;
      if (!moving) throw new Error(`The motion's movingCells must hold every cell at its driven boundary "${name}"`);
      firsts.set(id, count);
      count += element.faces[side.face].places.length;
    }
    this.#problem = problem;
    this.#faces = engine.faceClasses.flatMap((faces) =>
      faces.members.flatMap(({ id }, slot) => firsts.has(id) ? { faces, slot, first: firsts.get(id)! } : [])
    );
    this.#numbers = new Float64Array((6 + topology.dimension) * count);
    const array = (k: number) => this.#numbers.subarray(k * count, (k + 1) * count);
    this.weights = array(0);
    this.speeds = array(1);
    this.waveSpeeds = array(2);
    this.pushes = array(3);
    this.impedances = array(4);
    this.swept = array(5);
    this.normals = this.#numbers.subarray(6 * count);
    this.setPenalty(1);
  }

  depths(): Float64Array {
    const { mesh, work, topology: { dimension } } = this.#problem;
    const depths = new Float64Array(this.weights.length);
    for (const { faces: { cells, members }, slot, first } of this.#faces) {
      const { face, cellSlot } = members[slot];
      const { element, tables: { [WALL_GEOMETRY]: geometry } } = cells;
      const { set, places } = element.faces[face];
      const { gains } = faceRule(element)(set);
      const atNodes = mesh.jacobian(work.reset(), cells, cellSlot, element.atNodes);
      // An interpolant may dip below the values that it goes through.
      const least = atNodes.reduce((a, b) => Math.min(a, b));
      const J = work.apply(set.V, work.apply(element.interpolate, atNodes));
      for (const [i, place] of places.entries()) {
        const area = Math.hypot(...times(dimension, (axis) => geometry.get(cellSlot, axis, set.offset + place)));
        depths[first + i] = Math.max(J[place], least) / (gains[place] * area);
      }
    }
    this.#problem.ranks.addUp(depths);
    return depths;
  }

  /** Copies what the passes have left in the tables. */
  read(): void {
    const { engine, measure, topology: { dimension } } = this.#problem;
    const { normals } = this;
    const x = times(dimension, () => 0);
    if (measure) engine.run(WALL_POINTS);
    this.#numbers.fill(0);
    for (const { faces: { cells, members, tables }, slot, first } of this.#faces) {
      const { face, cellSlot } = members[slot];
      const { set, places } = cells.element.faces[face];
      const { weights } = faceRule(cells.element)(set);
      const { [WALL_GEOMETRY]: geometry, [WALL_POINTS]: positions } = cells.tables;
      const load = tables[LOAD];
      for (let i = 0; i < places.length; i++) {
        const point = first + i;
        const entry = set.offset + places[i];
        let squared = 0;
        for (let axis = 0; axis < dimension; axis++) {
          const component = normals[point * dimension + axis] = geometry.get(cellSlot, axis, entry);
          squared += component * component;
        }
        const area = Math.sqrt(squared);
        for (let axis = 0; axis < dimension; axis++) normals[point * dimension + axis] /= area;
        if (measure) { for (let axis = 0; axis < dimension; axis++) x[axis] = positions.get(cellSlot, axis, entry); }
        this.weights[point] = weights[places[i]] * area * measureAt(measure, x);
        this.speeds[point] = -geometry.get(cellSlot, dimension, entry) / area;
        this.waveSpeeds[point] = load.get(slot, LOAD_ARRAYS.waveSpeed, i);
        this.pushes[point] = load.get(slot, LOAD_ARRAYS.push, i);
        this.impedances[point] = load.get(slot, LOAD_ARRAYS.impedance, i);
        this.swept[point] = load.get(slot, LOAD_ARRAYS.swept, i);
      }
    }
    this.#problem.ranks.addUp(this.#numbers);
  }

  interpolate(field: Float64Array): Float64Array {
    const { mesh, work, topology: { dimension } } = this.#problem;
    const values = new Float64Array(this.normals.length);
    for (const { faces: { cells, members }, slot, first } of this.#faces) {
      const { face, cellSlot } = members[slot];
      const { element } = cells;
      const { set, places } = element.faces[face];
      const start = mesh.startOfNodes(cells, cellSlot);
      for (let axis = 0; axis < dimension; axis++) {
        const atNodes = work.reset().take(element.size).map((_, node) => field[start + node * dimension + axis]);
        const atPoints = work.apply(set.V, work.apply(element.interpolate, atNodes));
        places.forEach((place, i) => values[(first + i) * dimension + axis] = atPoints[place]);
      }
    }
    this.#problem.ranks.addUp(values);
    return values;
  }

  setPenalty(share: number): void {
    if (!(share > 0 && share <= 1)) {
      throw new Error(`A wall's penalty must be above 0 and at most 1; got ${show(share)}`);
    }
    for (const { faces: { tables }, slot } of this.#faces) {
      tables[PENALTY].write(slot, [times(tables[PENALTY].size, () => share)]);
    }
  }
}
