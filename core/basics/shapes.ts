/** The five reference cells, all within [−1, 1]^d. */

/** A point or a direction: one number per space dimension. */
export type Point = readonly number[];

/** A cell that is no product of smaller ones. */
export type Simplex = "line" | "triangle" | "tetrahedron";

/** The shape of a cell. Quadrilaterals and hexahedra are products of lines. */
export type Shape = Simplex | "quadrilateral" | "hexahedron";

/** The corners and faces of a shape. */
export interface ReferenceCell {
  /** The number of coordinates. */
  readonly dimension: number;
  /** The simplices whose product is this cell. */
  readonly factors: readonly Simplex[];
  /** Corner positions. On products of lines the first coordinate varies fastest. */
  readonly corners: readonly Point[];
  /** The corners of each face. On products of lines, face `2a` is the low end of axis `a` and `2a + 1` the high end. */
  readonly faces: readonly (readonly number[])[];
  /** The linear or multilinear weight of each corner at `r`. */
  cornerWeights(r: Point): number[];
}

function cube(dimension: number): ReferenceCell {
  const axes = [0, 1, 2].slice(0, dimension);
  const corners = Array.from({ length: 2 ** dimension }, (_, k) => axes.map((a) => (k >> a & 1) * 2 - 1));
  return {
    dimension,
    factors: axes.map(() => "line"),
    corners,
    faces: axes.flatMap((a) => [-1, 1].map((side) => [...corners.keys()].filter((k) => corners[k][a] === side))),
    cornerWeights: (r) => corners.map((corner) => corner.reduce((w, side, a) => w * (1 + side * r[a]) / 2, 1)),
  };
}

/** Each face lists its corners so that its edges from the first corner give the outward normal. */
function simplex(shape: Simplex, faces: number[][]): ReferenceCell {
  const axes = [0, 1, 2].slice(0, faces.length - 1);
  return {
    dimension: axes.length,
    factors: [shape],
    corners: faces.map((_, k) => axes.map((a) => a === k - 1 ? 1 : -1)),
    faces,
    cornerWeights(r) {
      const weights = r.map((x) => (1 + x) / 2);
      return [weights.reduce((rest, w) => rest - w, 1), ...weights];
    },
  };
}

/** The reference cell of each shape. */
export const referenceCells: Readonly<Record<Shape, ReferenceCell>> = {
  line: cube(1),
  triangle: simplex("triangle", [[0, 1], [1, 2], [2, 0]]),
  quadrilateral: cube(2),
  tetrahedron: simplex("tetrahedron", [[0, 2, 1], [0, 1, 3], [1, 2, 3], [0, 3, 2]]),
  hexahedron: cube(3),
};

/** A box along the axes. */
export interface Bounds {
  readonly min: Point;
  readonly max: Point;
}
