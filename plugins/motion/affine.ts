import { Matrix } from "ml-matrix";
import { option, parseOptions, type Plugin, type Point } from "../../core/mod.ts";

/** Options of the `"affine"` motion. The mesh is scaled, sheared and rotated about `center`, and then translated. */
export interface AffineOptions {
  /** The displacement at a time. */
  translation?(t: number): Point;
  /** The angle at a time, in radians: anticlockwise in 2D, and about `axis` in 3D. */
  rotation?(t: number): number;
  /** The factor at a time: one for all axes, or one per axis. */
  scaling?(t: number): number | Point;
  /** How far `x` is displaced per unit of `y`, at a time. */
  shear?(t: number): number;
  /** Any other linear map at a time, by rows. It acts first. */
  matrix?(t: number): readonly Point[];
  /** The point that the linear part leaves in place. The origin by default. */
  center?: Point;
  /** The axis of rotation in 3D. The z axis by default. */
  axis?: Point;
}

const inTime = <T>(description: string) => option.function<(t: number) => T>(`t => ${description}`).optional();

/** Rodrigues' formula, cut down to `d` dimensions. */
function rotationMatrix(angle: number, axis: Point, d: number): Matrix {
  const [x, y, z] = axis.map((c) => c / Math.hypot(...axis));
  const K = new Matrix([[0, -z, y], [z, 0, -x], [-y, x, 0]]);
  const R = K.mmul(K).mul(1 - Math.cos(angle)).add(Matrix.mul(K, Math.sin(angle))).add(Matrix.eye(3));
  return R.subMatrix(0, d - 1, 0, d - 1);
}

/** `x = center + rotation · shear · scaling · matrix · (X − center) + translation` */
export const affine: Plugin<"motion", AffineOptions> = {
  name: "affine",
  description: "Translation, rotation, scaling and shear that vary in time",
  options: {
    translation: inTime("the displacement"),
    rotation: inTime("the angle, in radians"),
    scaling: inTime("a factor, or one per axis"),
    shear: inTime("the displacement of x per unit of y"),
    matrix: inTime("the rows of any other linear map"),
    center: option.point("the fixed point of the linear part; the origin if left out").optional(),
    axis: option.point("the axis of rotation in 3D; z if left out", 3).optional(),
  },
  create({ translation, rotation, scaling, shear, matrix, center, axis }, { dimension: d }) {
    const zero: number[] = new Array(d).fill(0);
    const point = option.point("a point", d).optional();
    const number = option.number("a number").optional();
    const rows = option.custom(
      "a matrix",
      `${d} rows of ${d} finite numbers`,
      (x) => Array.isArray(x) && x.length === d && x.every(point.accepts),
    );
    const values = { translation: point, rotation: number, scaling: point, shear: number, matrix: rows.optional() };
    parseOptions('motion "affine"', { center: point }, { center });
    if (d === 1 && (rotation || shear) || axis && (d < 3 || !rotation || !Math.hypot(...axis))) {
      throw new Error(
        'In motion "affine", rotation and shear need 2D or 3D, and an axis needs a rotation in 3D and a length',
      );
    }
    return {
      mayFade: true,
      shapes: (X) => [...X.map((x, a) => x - (center ?? zero)[a]), 1],
      directions(t) {
        // A function that returns nothing is a mistake, unlike one that is left out.
        const at = <T>(given?: (t: number) => T) => given && (given(t) ?? null);
        const factor = at(scaling);
        const now = parseOptions(`motion "affine" at t = ${t}`, values, {
          translation: at(translation),
          rotation: at(rotation),
          scaling: typeof factor === "number" ? zero.map(() => factor) : factor,
          shear: at(shear),
          matrix: at(matrix),
        });
        const sheared = now.shear ? Matrix.eye(d).set(0, 1, now.shear) : Matrix.eye(d);
        const A = rotationMatrix(now.rotation ?? 0, axis ?? [0, 0, 1], d).mmul(sheared)
          .mmul(now.scaling ? Matrix.diag([...now.scaling]) : Matrix.eye(d))
          .mmul(now.matrix ? new Matrix(now.matrix as number[][]) : Matrix.eye(d));
        return [...A.sub(Matrix.eye(d)).transpose().to2DArray(), now.translation ?? zero];
      },
    };
  },
};
