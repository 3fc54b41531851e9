/** What a picture shows. */
import { type Context, option, type Options, type Point } from "../../../core/mod.ts";
import { placeOf } from "../shared/names.ts";

/** The plane that a picture of a 3D solution shows. */
export interface Slice {
  /** The axis across the plane. */
  axis: "x" | "y" | "z";
  /** The plane's coordinate on that axis. The middle of the domain by default. */
  at?: number;
}

/** What a picture shows, and its size. */
export interface PictureOptions {
  /** The field to show. The first by default. */
  field?: string;
  /** The values at the ends of the colour bar, or of the upright axis in 1D. By default it fits the field. */
  range?: readonly [number, number];
  /** Whether to draw the cells over the field, or `"only"` the cells. False by default. */
  mesh?: boolean | "only";
  /** The text above the plot, in which `{t}` stands for the time. `"t = {t}"` by default. */
  title?: string;
  /** The number of pixels across. 720 by default. */
  width?: number;
  /** The number of pixels down. 600 by default, and 400 in 1D. */
  height?: number;
  /** The corners of the region to show. The whole domain by default. */
  view?: { min: Point; max: Point };
  /** The plane to show in 3D. By default, the one across z through the middle. */
  slice?: Slice;
}

export const AXES = ["x", "y", "z"];

function isInterval(value: unknown): boolean {
  return Array.isArray(value) && value.length === 2 && value.every(Number.isFinite) && value[0] < value[1];
}

function isView(value: unknown): boolean {
  const { min, max, ...others } = Object(value);
  return Array.isArray(min) && Array.isArray(max) && min.length === max.length && Object.keys(others).length === 0 &&
    min.every((low, axis) => isInterval([low, max[axis]]));
}

function isSlice(value: unknown): boolean {
  const { axis, at = 0, ...others } = Object(value);
  return AXES.includes(axis) && Number.isFinite(at) && Object.keys(others).length === 0;
}

const PIXELS = { min: 100, max: 4096 };

export const pictureOptions: Options<PictureOptions> = {
  field: option.text("the field to show").optional(),
  range: option.custom<[number, number]>("the ends of the scale", "[low, high], with low below high", isInterval)
    .optional(),
  mesh: option.custom<boolean | "only">(
    "whether to draw the cells",
    'true, false or "only"',
    (value) => typeof value === "boolean" || value === "only",
  ).optional(),
  title: option.custom<string>("the text above the plot", "text", (value) => typeof value === "string").optional(),
  width: option.integer("pixels across", PIXELS).optional(),
  height: option.integer("pixels down", PIXELS).optional(),
  view: option.custom<{ min: Point; max: Point }>("the region to show", "{ min, max }, with min below max", isView)
    .optional(),
  slice: option.custom<Slice>("the plane to show in 3D", '{ axis: "x", "y" or "z", at: a number }', isSlice).optional(),
};

/** Throws unless the options suit a problem. */
export function checkFit(
  { field, view, slice }: PictureOptions,
  { dimension, fields }: { dimension: number; fields: readonly string[] },
): void {
  placeOf("field", fields, field);
  if (slice && dimension < 3) throw new Error(`A picture takes a "slice" only in 3D; this problem is ${dimension}D`);
  if (view && view.min.length !== dimension) {
    throw new Error(`The corners of a picture's "view" need ${dimension} coordinates; got ${view.min.length}`);
  }
}

/** Throws if the slice misses the box around a 3D domain. */
export function checkSlice({ slice }: PictureOptions, { min, max }: Context["bounds"]): void {
  if (slice?.at === undefined) return;
  const axis = AXES.indexOf(slice.axis);
  if (Math.abs(2 * slice.at - min[axis] - max[axis]) <= (max[axis] - min[axis]) * (1 + 1e-9)) return;
  const [from, to] = [min, max].map((corner) => Number(corner[axis].toPrecision(6)));
  throw new Error(`The slice ${slice.axis} = ${slice.at} misses the domain, which goes from ${from} to ${to}`);
}
