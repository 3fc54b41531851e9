import {
  type MeshData,
  type Option,
  option,
  type Plugin,
  type Point,
  referenceCells,
  type Shape,
} from "../../core/mod.ts";

/** Options of the `"box"` mesh. */
export interface BoxOptions {
  /** The shape of the cells, which sets the dimension. */
  shape: Shape;
  /** The number of divisions: one for all axes, or one per axis. Each gives 2 triangles or 6 tetrahedra. */
  cells: number | readonly number[];
  /** The low corner. −1 on each axis by default. */
  min?: Point;
  /** The high corner. 1 on each axis by default. */
  max?: Point;
  /** Whether opposite sides are joined: one answer for all axes, or one per axis. */
  periodic?: boolean | readonly boolean[];
}

/** How a square or cube is cut. Bit `a` of a corner's number is its place along axis `a`. */
const PIECES: Partial<Record<Shape, number[][]>> = {
  triangle: [[0, 1, 3], [0, 3, 2]],
  tetrahedron: [[0, 1, 3, 7], [0, 3, 2, 7], [0, 2, 6, 7], [0, 6, 4, 7], [0, 4, 5, 7], [0, 5, 1, 7]],
};

function perAxis<T>({ description, allowed, accepts }: Option<T>): Option<T | readonly T[]> {
  const test = (x: unknown) => Array.isArray(x) ? x.every(accepts) : accepts(x);
  return option.custom(description, `${allowed}, or a list with one per axis`, test);
}

function build(
  shape: Shape,
  pieces: number[][],
  cells: number[],
  min: Point,
  max: Point,
  periodic: boolean[],
): MeshData {
  const d = cells.length, strides = cells.map((_, a) => cells.slice(0, a).reduce((n, count) => n * (count + 1), 1));
  const nodeCount = strides[d - 1] * (cells[d - 1] + 1),
    place = (node: number, a: number) => Math.floor(node / strides[a]) % (cells[a] + 1);
  const coordinates = new Float64Array(nodeCount * d).map((_, i) => {
    const a = i % d, share = place((i - a) / d, a) / cells[a];
    return min[a] * (1 - share) + max[a] * share;
  });

  const offsets = pieces.map((piece) =>
    piece.map((corner) => strides.reduce((n, stride, a) => n + (corner >> a & 1) * stride, 0))
  );
  const count = cells.reduce((a, b) => a * b, pieces.length), nodes = new Int32Array(count * pieces[0].length);
  const sides = cells.map((): number[][][] => [[], []]);
  for (let origin = 0, at = 0; origin < nodeCount; origin++) {
    if (cells.some((n, a) => place(origin, a) === n)) continue;
    const outer = cells.some((n, a) => place(origin, a) === 0 || place(origin, a) === n - 1);
    for (const piece of offsets) {
      for (const offset of piece) nodes[at++] = origin + offset;
      for (const face of outer ? referenceCells[shape].faces : []) {
        const corners = face.map((k) => origin + piece[k]);
        sides.forEach((ends, a) =>
          ends.find((_, end) => corners.every((node) => place(node, a) === end * cells[a]))?.push(corners)
        );
      }
    }
  }

  return {
    coordinates,
    groups: [{ shape, count, nodes }],
    boundaries: new Map(
      sides.flatMap(([low, high], a) => periodic[a] ? [] : [[`${"xyz"[a]}min`, low], [`${"xyz"[a]}max`, high]]),
    ),
    periodic: sides.flatMap(([low], a) =>
      periodic[a] ? [new Map(low.flat().map((node) => [node, node + cells[a] * strides[a]]))] : []
    ),
  };
}

/** A regular grid. Its sides are the boundaries `xmin`, `xmax`, … `zmax`, unless they are periodic. */
export const box: Plugin<"mesh", BoxOptions> = {
  name: "box",
  description: "A regular grid on an interval, a rectangle or a cuboid",
  options: {
    shape: option.choice("the cells' shape", Object.keys(referenceCells) as Shape[]),
    cells: perAxis(option.integer("the number of divisions", { min: 1 })),
    min: option.point("the low corner; −1 on each axis if left out").optional(),
    max: option.point("the high corner; 1 on each axis if left out").optional(),
    periodic: perAxis(option.boolean("whether opposite sides are joined")).default(false),
  },
  create({ shape, ...given }) {
    const { dimension, corners } = referenceCells[shape], pieces = PIECES[shape] ?? [[...corners.keys()]];
    function spread<T>(key: string, value: T | readonly T[]): T[] {
      const values = typeof value === "object" ? Array.from(value as T[]) : new Array<T>(dimension).fill(value);
      if (values.length === dimension) return values;
      throw new Error(
        `"${key}" in a box of shape "${shape}" must have ${dimension} entries, one per axis; got [${values}]`,
      );
    }
    const cells = spread("cells", given.cells), periodic = spread("periodic", given.periodic ?? false);
    const min = spread("min", given.min ?? -1), max = spread("max", given.max ?? 1);
    if (min.some((x, a) => x >= max[a])) {
      throw new Error(`A box's "min" must be below its "max" on every axis; got [${min}] and [${max}]`);
    }
    return {
      dimension,
      census: [{ shape, count: cells.reduce((a, b) => a * b, pieces.length) }],
      build: () => build(shape, pieces, cells, min, max, periodic),
    };
  },
};
