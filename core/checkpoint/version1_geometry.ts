/** The cells and the face points as version 1 had them. Stored files rest on this, so it must not change. */
import { gaussRule, simplexRule } from "../element/quadrature.ts";
import type { CellId, FaceId } from "../geometry/topology.ts";
import { combinations, dot, largest, memoized, times } from "../basics/lists.ts";
import { type Point, referenceCells } from "../basics/shapes.ts";
import { eachCell, isAtRest, normalTo, Places, type Spot, unit } from "./places.ts";
import { gaussPointsOf, PlainElement } from "./plain_element.ts";
import { weighted } from "./plain_space.ts";
import type { Subject } from "./subject.ts";

/** A face's quadrature points, and reference directions along it in an order that gives the outward normal. */
interface FaceRule {
  readonly points: readonly Point[];
  readonly tangents: readonly Point[];
}

/** A point of a face in space. */
export interface FacePoint {
  readonly x: Point;
  readonly normal: Point;
}

function tensorFace({ shape, rule }: PlainElement, face: number): FaceRule {
  const { dimension } = referenceCells[shape];
  const axis = face >> 1;
  const side = face % 2 ? 1 : -1;
  const along = (other: number, sign: number) => times(dimension, (a) => a === other % dimension ? sign : 0);
  const tangents = times(dimension - 1, (k) => along(axis + k + 1, k > 0 ? 1 : dimension === 2 && axis ? -side : side));
  const points = combinations(times(dimension, (a) => a === axis ? [[side]] : rule.points));
  return { points: points.map((parts) => parts.flat()), tangents };
}

function simplexFace(subject: Subject, element: PlainElement, face: number): FaceRule {
  const { basis, mesh } = subject;
  const { degree } = basis;
  const { corners, faces } = referenceCells[element.shape];
  const besideTensorCells = mesh.groups.some(({ shape }) => referenceCells[shape].factors[0] === "line");
  const rule = element.shape === "triangle"
    ? gaussRule(besideTensorCells ? gaussPointsOf(basis, "triangle") : degree + 1)
    : simplexRule("triangle", degree === 4 ? 10 : 2 * degree + 1);
  const [origin, ...others] = faces[face].map((corner) => corners[corner]);
  const tangents = others.map((corner) => corner.map((x, a) => (x - origin[a]) / 2));
  const points = rule.points.map((s) => origin.map((x, a) => x + dot(s.map((c) => c + 1), tangents.map((t) => t[a]))));
  return { points, tangents };
}

/** Returns a function from a cell's coefficients of position to the points of one of its faces. */
function facePlacer(subject: Subject, element: PlainElement, face: number) {
  const isTensor = referenceCells[element.shape].factors[0] === "line";
  const rule = isTensor ? tensorFace(element, face) : simplexFace(subject, element, face);
  const { space } = element;
  const atPoints = rule.points.map((r) => ({
    value: space.weightsAt(r),
    slopes: r.map((_, coordinate) => space.weightsAt(r, coordinate)),
  }));
  const place = (x: readonly Float64Array[]): FacePoint[] =>
    atPoints.map(({ value, slopes }) => {
      const gradients = x.map((coordinate) => slopes.map((weights) => weighted(weights, coordinate)));
      const tangents = rule.tangents.map((tangent) => gradients.map((gradient) => dot(gradient, tangent)));
      const normal = x.length === 1 ? [(face ? 1 : -1) * gradients[0][0]] : normalTo(tangents);
      return { x: x.map((coordinate) => weighted(value, coordinate)), normal: unit(normal) };
    });
  return { count: rule.points.length, place };
}

export class OldGeometry {
  readonly elements: readonly PlainElement[];
  readonly moving: boolean;
  /** How far a coefficient of position may be off through round-off alone. */
  readonly positionError: number;
  /** The same for a derivative of position or a function of it, as a share of its size. */
  readonly relativeError: number;
  readonly #places: Places;
  readonly #nodes: readonly (readonly Spot[])[];
  readonly #placers: readonly ((face: number) => ReturnType<typeof facePlacer>)[];

  constructor(readonly subject: Subject) {
    const { mesh, basis, motion } = subject;
    this.elements = mesh.groups.map(({ shape }) => new PlainElement(basis, shape));
    this.moving = !isAtRest(motion);
    this.#places = new Places(subject);
    this.#nodes = this.elements.map(({ space }, group) => space.nodes().map((r) => this.#places.spot(group, r)));
    this.#placers = this.elements.map((element) => memoized((face: number) => facePlacer(subject, element, face)));
    this.positionError = 4 * Number.EPSILON * largest(mesh.coordinates) * this.#magnification();
    this.relativeError = this.positionError / this.#shortestEdge() * basis.degree ** 2 * (basis.spans ?? 1);
  }

  /** How much interpolation magnifies errors at the nodes, as it does those of alternating sign. */
  #magnification(): number {
    return Math.max(...this.elements.map(({ space: { fromNodes, factorSize, axes } }) => {
      const alternating = new Float64Array(factorSize).map((_, k) => (-1) ** k);
      return Math.max(1, largest(fromNodes.apply(alternating))) ** axes;
    }));
  }

  #shortestEdge(): number {
    const corners = this.elements.map((_, group) => this.#places.corners(group));
    let shortest = Infinity;
    eachCell(this.subject, (id) => {
      const [first, ...others] = corners[id.group].map((spot) => this.#places.atRest(id, spot));
      for (const other of others) {
        shortest = Math.min(shortest, Math.hypot(...other.map((x, axis) => x - first[axis])) || Infinity);
      }
    });
    return shortest;
  }

  /** For each axis, the coefficients of a cell's position at rest. */
  atRest(id: CellId): Float64Array[] {
    const nodes = this.#nodes[id.group].map((spot) => this.#places.atRest(id, spot));
    const { space } = this.elements[id.group];
    return times(this.subject.dimension, (axis) => space.interpolate(new Float64Array(nodes.map((X) => X[axis]))));
  }

  /** The same at a time. */
  at(id: CellId, time: number): Float64Array[] {
    if (!this.moving) return this.atRest(id);
    return this.subject.nodePositions(id, time).map((values) => this.elements[id.group].space.interpolate(values));
  }

  facePointCount({ group, face }: FaceId): number {
    return this.#placers[group](face).count;
  }

  facePoints({ group, cell, face }: FaceId, time: number): FacePoint[] {
    return this.#placers[group](face).place(this.at({ group, cell }, time));
  }
}
