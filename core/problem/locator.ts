/** Finds the cells that hold a physical point. */
import { Workspace } from "../algebra/workspace.ts";
import { largest } from "../basics/lists.ts";
import { type Point, referenceCells } from "../basics/shapes.ts";
import type { Element } from "../element/element.ts";
import type { Engine } from "../engine/engine.ts";
import { distanceToFace, referencePoint } from "../geometry/inverse_map.ts";
import type { CellId, Topology } from "../geometry/topology.ts";
import { CellBoxes, spanOf } from "./cell_boxes.ts";
import type { MovingMesh } from "./moving_mesh.ts";

/** A point in a cell of the whole mesh. It means the same on every rank. */
export interface Location {
  /** The cell's `wholeNumber`. */
  readonly number: number;
  readonly r: Point;
  /** Whether the cell moves. */
  readonly moving: boolean;
}

/** A location with its smallest corner weight, which is negative outside the cell, and the round-off in that. */
interface Match extends Location {
  readonly depth: number;
  readonly noise: number;
  /** Whether the point is too far outside to count. */
  readonly isTooFar?: boolean;
}

function holds({ depth, noise }: Match): boolean {
  return depth >= -noise;
}

/** A cell that holds the point comes before one that it is outside of. The number decides between equals. */
function byMerit(a: Match, b: Match): number {
  return Number(holds(b)) - Number(holds(a)) || (holds(a) ? 0 : b.depth - a.depth) || a.number - b.number;
}

/** A cell's map and its nodes, and a target, all measured from the cell's origin. */
interface Placed {
  readonly element: Element;
  readonly x: readonly Float64Array[];
  readonly nodes: readonly Float64Array[];
  readonly target: Point;
}

/** A curved cell only approximates the true wall, so a point this little outside one counts as on it. */
const CURVED_WALL = 1e-3;

/** The round-off of a coordinate that was once stored in single precision, as a share of its size. */
const SINGLE_PRECISION = 2 ** -23;

/** A point is on a face if its depth is within this many times its round-off. */
const ON_FACE = 10;

/** How many cells around a point's last place are tried before the whole mesh is searched. */
const NEARBY = 100;

/** How many of the outer faces that seem nearest to a point are searched for its distance. */
const NEAREST_FACES = 24;

export class Locator {
  readonly #work = new Workspace();
  readonly #boxes: CellBoxes;

  /** `extent` is the size of the domain. */
  constructor(
    readonly engine: Engine,
    readonly mesh: MovingMesh,
    readonly topology: Topology,
    readonly extent: number,
  ) {
    this.#boxes = new CellBoxes(engine, mesh);
  }

  /**
   * Every cell that holds `x` at time `t`: none outside the domain, and several on a face. `hint` is where it was a
   * moment ago, which saves time and does not change the answer. All ranks must ask at once.
   */
  find(x: Point, t: number, hint: readonly Location[] = []): Location[] {
    const { ranks } = this.topology.part;
    const bestOf = (own?: Match) => ranks.gather(own).flatMap((match) => match ?? []).sort(byMerit).at(0);
    this.mesh.moveTo(t);
    let first = hint.length ? bestOf(this.#bestNear(hint, x)) : undefined;
    // A walk from the hint may not reach the cells of another rank.
    if (!first || first.isTooFar || ranks.count > 1 && !holds(first)) {
      first = bestOf(this.#best(this.#boxes.near(x), x));
    }
    if (!first || first.isTooFar) return [];
    return Math.abs(first.depth) > ON_FACE * first.noise ? [first] : this.#holdersAround(first, x);
  }

  /** The cell of a location, if it is this rank's. */
  ownCell({ number }: Location): CellId | undefined {
    const cell = this.topology.cellNumbered(number);
    return cell && this.topology.owns(cell) ? cell : undefined;
  }

  #cellsOf(locations: readonly Location[]): CellId[] {
    return locations.flatMap(({ number }) => this.topology.cellNumbered(number) ?? []);
  }

  #bestNear(hint: readonly Location[], x: Point): Match | undefined {
    const cells = this.#cellsOf(hint);
    const unmoved = hint.length === 1 && cells.length ? this.#match(cells[0], x) : undefined;
    return unmoved && holds(unmoved) ? unmoved : this.#best(this.#outwards(cells), x);
  }

  /** The cells that share a point on a face, an edge or a corner, as far as they meet across faces. */
  #holdersAround(first: Match, x: Point): Match[] {
    const { topology } = this;
    const holders = new Map([[first.number, first]]);
    for (let newest = [first]; newest.length;) {
      const beside = this.#cellsOf(newest).flatMap((cell) => topology.neighbours(cell));
      const untried = new Map(beside.map((cell) => [topology.wholeNumber(cell), cell]));
      for (const number of holders.keys()) untried.delete(number);
      const matches = [...untried.values()].flatMap((cell) => this.#match(cell, x) ?? []);
      newest = topology.part.ranks.gather(matches.filter(({ depth, noise }) => depth >= -ON_FACE * noise)).flat();
      for (const match of newest) holders.set(match.number, match);
    }
    return [...holders.values()].sort((a, b) => a.number - b.number);
  }

  /** How far a point is from the boundary at time `t`. */
  distanceToBoundary(x: Point, t: number): number {
    this.mesh.moveTo(t);
    const { topology } = this;
    const own = topology.outerFaces().map((id) => topology.locate(id)).filter((face) => topology.owns(face));
    const faces = own.map((face) => {
      const { element, x: coefficients, target } = this.#place(face, x);
      const { set, places } = element.faces[face.face];
      const points = coefficients.map((coordinate) => this.#work.apply(set.V, coordinate));
      const distances = places.map((i) => Math.hypot(...target.map((c, a) => c - points[a][i])));
      // A face whose points differ much in distance is large, and may come nearer than any of them.
      return { face, guess: 2 * Math.min(...distances) - Math.max(...distances) };
    });
    const nearest = faces.sort((a, b) => a.guess - b.guess).slice(0, NEAREST_FACES);
    const least = Math.min(...nearest.map(({ face }) => this.#distance(face, face.face, x)));
    return Math.min(...topology.part.ranks.gather(least));
  }

  #distance(cell: CellId, face: number, x: Point): number {
    const { element, x: coefficients, target } = this.#place(cell, x);
    return distanceToFace(element, coefficients, face, target);
  }

  /** Some cells from `start` on, each followed in turn by its neighbours. */
  *#outwards(start: readonly CellId[]): Iterable<CellId> {
    const queue = new Map(start.map((cell) => [this.topology.number(cell), cell]));
    for (const cell of queue.values()) {
      yield cell;
      if (queue.size >= NEARBY) continue;
      for (const next of this.topology.neighbours(cell)) queue.set(this.topology.number(next), next);
    }
  }

  /** The first of this rank's cells that holds `x`, or else the one that it is least outside of. */
  #best(cells: Iterable<CellId>, x: Point): Match | undefined {
    let best: Match | undefined;
    for (const cell of cells) {
      const match = this.#match(cell, x);
      if (!match) continue;
      if (holds(match)) return match;
      if (match.depth > -CURVED_WALL && (!best || byMerit(match, best) < 0)) best = match;
    }
    const cell = best && this.ownCell(best);
    if (!best || !cell || this.topology.mesh.groups[cell.group].nodeWeights) return best;
    const distances = this.topology.facesOf(cell).map((_, face) => this.#distance(cell, face, x));
    return { ...best, isTooFar: Math.min(...distances) > SINGLE_PRECISION * Math.max(largest(x), this.extent) };
  }

  #place(id: CellId, point: Point): Placed {
    const work = this.#work.reset();
    const { cells, slot } = this.engine.locate(id);
    const { element, tables: { origin } } = cells;
    const { x } = this.mesh.local(work, cells, slot);
    const nodes = x.map((coordinate) => work.apply(element.atNodes.V, coordinate));
    return { element, x, nodes, target: Array.from(point, (c, a) => c - origin.get(slot, a, 0)) };
  }

  #match(cell: CellId, point: Point): Match | undefined {
    if (!this.topology.owns(cell)) return undefined;
    const { element, x, nodes, target } = this.#place(cell, point);
    const spans = nodes.map(spanOf);
    if (spans.some(([low, high], a) => target[a] < low || target[a] > high)) return undefined;
    const noise = 1e-9 + 100 * Number.EPSILON * largest(spans.map(([low, high], a) => point[a] / (high - low)));
    const r = referencePoint(element, x, nodes, target, noise);
    if (!r) return undefined;
    const depth = Math.min(...referenceCells[element.shape].cornerWeights(r));
    return { number: this.topology.wholeNumber(cell), r, moving: this.engine.locate(cell).cells.moving, depth, noise };
  }
}
