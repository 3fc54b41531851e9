/** The thin layer of a cell just behind one of its faces, as flat tiles that tell whether they hold a point. */
import { dot } from "../basics/lists.ts";
import { type Point, referenceCells } from "../basics/shapes.ts";
import type { CellGroup } from "../slots/mesh.ts";

/** A curved face is cut into this many pieces along each edge, which brings them 16 times closer to it. */
const CUTS = 4;

/** A gap of this share of a cell's depth is taken for round-off in a file's coordinates. */
const ROUND_OFF = 1e-5;

/** A plane, a line or a point, by the dimension of the mesh. */
interface Plane {
  readonly origin: Point;
  readonly normal: Point;
}

/** A flat piece of a face. */
interface Tile extends Plane {
  /** How far behind it the cell's middle is. */
  readonly depth: number;
  /** Its edges, with their normals pointing away from it. */
  readonly rims: readonly Plane[];
}

function add(x: Point, factor: number, y: Point): Point {
  return x.map((c, axis) => c + factor * y[axis]);
}

function centreOf(points: readonly Point[]): Point {
  return points.reduce((sum, x) => add(sum, 1 / points.length, x), points[0].map(() => 0));
}

function heightAbove({ origin, normal }: Plane, x: Point): number {
  return dot(add(x, -1, origin), normal);
}

/** The plane through some corners whose normal points away from `inside`, by Gram and Schmidt's method. */
function planeThrough([origin, ...others]: readonly Point[], inside: Point): Plane {
  const axes: Point[] = [];
  for (const x of [...others, inside]) {
    const rest = axes.reduce((vector, axis) => add(vector, -dot(vector, axis), axis), add(origin, -1, x));
    axes.push(rest.map((c) => c / Math.hypot(...rest)));
  }
  return { origin, normal: axes.at(-1)! };
}

/** Cuts a face, given by its corners, into simplices. */
function simplicesOf(corners: readonly Point[], cuts: number): Point[][] {
  if (corners.length === 4) return [0, 3].flatMap((k) => simplicesOf([corners[k], corners[1], corners[2]], cuts));
  if (cuts === 1 || corners.length === 1) return [[...corners]];
  const halves = corners.map((corner) => corners.map((other) => centreOf([corner, other])));
  if (corners.length === 3) halves.push([halves[0][1], halves[1][2], halves[2][0]]);
  return halves.flatMap((half) => simplicesOf(half, cuts / 2));
}

/** The weights of a cell's nodes at the points that describe one of its sides. All cells of a group share them. */
export class SideSamples {
  readonly corners: readonly (readonly number[])[];
  readonly middle: readonly number[];
  /** A tenth of the way from the side's middle to the cell's. */
  readonly behindMiddle: readonly number[];
  readonly #weights: (r: Point) => readonly number[];
  readonly #simplices: readonly Point[][];
  #tiles?: (readonly number[])[][];

  constructor(group: CellGroup, side: number) {
    const reference = referenceCells[group.shape];
    const corners = reference.faces[side].map((k) => reference.corners[k]);
    const middle = centreOf(corners);
    this.#weights = (r) => group.nodeWeights?.(r) ?? reference.cornerWeights(r);
    this.#simplices = simplicesOf(corners, group.nodeWeights ? CUTS : 1);
    this.corners = corners.map(this.#weights);
    this.middle = this.#weights(middle);
    this.behindMiddle = this.#weights(add(middle, 0.1, add(centreOf(reference.corners), -1, middle)));
  }

  /** For each tile, the weights at its corners. */
  get tiles(): (readonly number[])[][] {
    return this.#tiles ??= this.#simplices.map((simplex) => simplex.map(this.#weights));
  }
}

/** One outer face in space. */
export class FaceSkin {
  readonly corners: readonly Point[];
  readonly middle: Point;
  /** From the face's middle to about that of its cell. */
  readonly #inward: Point;
  readonly #samples: SideSamples;
  readonly #nodes: Int32Array;
  readonly #coordinates: Float64Array;
  readonly #dimension: number;
  #normal?: Point;
  #tiles?: Tile[];

  /** `nodes` are those of the face's cell. */
  constructor(samples: SideSamples, nodes: Int32Array, coordinates: Float64Array, dimension: number) {
    this.#samples = samples;
    this.#nodes = nodes;
    this.#coordinates = coordinates;
    this.#dimension = dimension;
    this.corners = samples.corners.map((weights) => this.#point(weights));
    this.middle = this.#point(samples.middle);
    this.#inward = add(this.#point(samples.behindMiddle), -1, this.middle).map((x) => 10 * x);
  }

  /** The outward normal of the flat face through the corners. */
  get normal(): Point {
    return this.#normal ??= this.#planeThrough(this.corners.slice(0, this.#dimension)).normal;
  }

  /** The widest gap that counts as none. */
  get roundOff(): number {
    return ROUND_OFF * Math.hypot(...this.#inward);
  }

  /** Whether `x`, a point of a face with the outward `normal`, is on this face or just behind it, and looks at it. */
  meets(x: Point, normal: Point): boolean {
    if (dot(this.normal, normal) > -0.5) return false;
    this.#tiles ??= this.#samples.tiles.map((tile) => this.#tile(tile.map((weights) => this.#point(weights))));
    return this.#tiles.some((tile) => {
      const height = heightAbove(tile, x);
      const slack = ROUND_OFF * tile.depth;
      if (height > slack || height < -tile.depth) return false;
      // Behind a hollow surface there are wedges between the tiles, which widen with the depth.
      return tile.rims.every((rim) => heightAbove(rim, x) <= slack + Math.abs(height) / 2);
    });
  }

  #point(weights: readonly number[]): Point {
    const x = new Array<number>(this.#dimension).fill(0);
    for (let k = 0; k < weights.length; k++) {
      for (let a = 0; a < x.length; a++) x[a] += weights[k] * this.#coordinates[this.#nodes[k] * x.length + a];
    }
    return x;
  }

  #planeThrough(corners: readonly Point[]): Plane {
    return planeThrough(corners, add(corners[0], 1, this.#inward));
  }

  #tile(corners: readonly Point[]): Tile {
    const plane = this.#planeThrough(corners);
    const rims = corners.length === 1 ? [] : corners.map((corner, k) => planeThrough(corners.toSpliced(k, 1), corner));
    return { ...plane, depth: -dot(plane.normal, this.#inward), rims };
  }
}
