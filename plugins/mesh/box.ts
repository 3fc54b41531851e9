import {
  type MeshData,
  type MeshOutline,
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

/** A box's options, with one entry per axis. */
interface Grid {
  readonly shape: Shape;
  readonly pieces: readonly number[][];
  readonly cells: readonly number[];
  readonly min: Point;
  readonly max: Point;
  readonly periodic: readonly boolean[];
}

/** Nodes and cubes are numbered with the first axis fastest, and the pieces of a cube follow one another. */
function outlineOf({ shape, pieces, cells, min, max, periodic }: Grid): MeshOutline {
  const strides = cells.map((_, axis) => cells.slice(0, axis).reduce((n, count) => n * (count + 1), 1));
  const place = (node: number, axis: number) => Math.floor(node / strides[axis]) % (cells[axis] + 1);
  const offsets = pieces.map((piece) =>
    piece.map((corner) => strides.reduce((n, stride, axis) => n + (corner >> axis & 1) * stride, 0))
  );
  const cubes = cells.reduce((a, b) => a * b);

  function originOf(cube: number): number {
    let origin = 0;
    for (let axis = 0; axis < cells.length; cube = Math.floor(cube / cells[axis++])) {
      origin += cube % cells[axis] * strides[axis];
    }
    return origin;
  }

  /** The faces at the low or the high end of an axis. */
  function sideOf(axis: number, end: 0 | 1): number[][] {
    const onSide = (offset: number) => place(offset, axis) === end;
    const faces = offsets.flatMap((piece) => referenceCells[shape].faces.map((face) => face.map((k) => piece[k])))
      .filter((face) => face.every(onSide));
    const before = cells.slice(0, axis).reduce((a, b) => a * b, 1);
    return Array.from({ length: cubes / cells[axis] }, (_, k) => {
      const origin = originOf(k % before + before * (end * (cells[axis] - 1) + cells[axis] * Math.floor(k / before)));
      return faces.map((face) => face.map((offset) => origin + offset));
    }).flat();
  }

  const axes = [...cells.keys()];
  return {
    nodeCount: strides.at(-1)! * (cells.at(-1)! + 1),
    coordinate(node, axis) {
      const share = place(node, axis) / cells[axis];
      return min[axis] * (1 - share) + max[axis] * share;
    },
    groups: [{
      shape,
      count: cubes * pieces.length,
      nodesPerCell: pieces[0].length,
      node: (cell, k) => originOf(Math.floor(cell / pieces.length)) + offsets[cell % pieces.length][k],
    }],
    boundaries: new Map(
      axes.filter((axis) => !periodic[axis])
        .flatMap((axis) => [[`${"xyz"[axis]}min`, sideOf(axis, 0)], [`${"xyz"[axis]}max`, sideOf(axis, 1)]]),
    ),
    periodic: axes.filter((axis) => periodic[axis])
      .map((axis) => new Map(sideOf(axis, 0).flat().map((node) => [node, node + cells[axis] * strides[axis]]))),
  };
}

function build(grid: Grid): MeshData {
  const { nodeCount, coordinate, groups: [{ shape, count, nodesPerCell, node }], ...rest } = outlineOf(grid);
  const dimension = grid.cells.length;
  const coordinates = new Float64Array(nodeCount * dimension)
    .map((_, i) => coordinate(Math.floor(i / dimension), i % dimension));
  const nodes = new Int32Array(count * nodesPerCell).map((_, i) =>
    node(Math.floor(i / nodesPerCell), i % nodesPerCell)
  );
  return { ...rest, coordinates, groups: [{ shape, count, nodes }] };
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
    const { dimension, corners } = referenceCells[shape];
    const pieces = PIECES[shape] ?? [[...corners.keys()]];
    function spread<T>(key: string, value: T | readonly T[]): T[] {
      const values = typeof value === "object" ? Array.from(value as T[]) : new Array<T>(dimension).fill(value);
      if (values.length === dimension) return values;
      throw new Error(
        `"${key}" in a box of shape "${shape}" must have ${dimension} entries, one per axis; got [${values}]`,
      );
    }
    const cells = spread("cells", given.cells);
    const periodic = spread("periodic", given.periodic ?? false);
    const min = spread("min", given.min ?? -1);
    const max = spread("max", given.max ?? 1);
    if (min.some((x, a) => x >= max[a])) {
      throw new Error(`A box's "min" must be below its "max" on every axis; got [${min}] and [${max}]`);
    }
    const grid = { shape, pieces, cells, min, max, periodic };
    return {
      dimension,
      census: [{ shape, count: cells.reduce((a, b) => a * b, pieces.length) }],
      build: () => build(grid),
      outline: () => outlineOf(grid),
    };
  },
};
