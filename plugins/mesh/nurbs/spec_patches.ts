/** Checks the patches that a spec lists. */
import { option, type Options, parseOptions, type Point } from "../../../core/mod.ts";
import { MeshError } from "../shared/mesh_file.ts";
import { type Axis, faultOfAxis, splineCount } from "./knots.ts";
import { type Geometry, type Patch, SIDE_NAMES } from "./patch.ts";

/** One patch of the `"nurbs"` mesh. Its axes are called u, v and w. */
export interface NurbsPatch {
  /** A knot vector for each of the 2 or 3 axes. Each starts and ends with `degree + 1` equal knots. */
  knots: readonly (readonly number[])[];
  /** The control points, with the first axis varying fastest. They are not multiplied by the weights. */
  points: readonly Point[];
  /** A positive weight for each control point. All are 1 by default. */
  weights?: readonly number[];
  /** The boundary that each side belongs to. An outer side that is not listed goes by its key, such as `umin`. */
  sides?: { umin?: string; umax?: string; vmin?: string; vmax?: string; wmin?: string; wmax?: string };
  /** The region that its cells belong to. */
  region?: string;
}

function isList(x: unknown): x is ArrayLike<unknown> {
  return Array.isArray(x) || x instanceof Float64Array;
}

const KEYS: Options<NurbsPatch> = {
  knots: option.custom(
    "a knot vector for each axis",
    "a list of 2 or 3 lists of finite numbers",
    (x) => Array.isArray(x) && [2, 3].includes(x.length) && x.every((knots) => isFiniteList(knots)),
  ),
  points: option.custom("the control points", "a list of points", Array.isArray),
  weights: option.custom<readonly number[]>("the weights", "a list of numbers", isList).optional(),
  sides: option.custom<NurbsPatch["sides"]>("the sides' names", "an object", (x) => typeof x === "object").optional(),
  region: option.text("the name of its region").optional(),
};

function isFiniteList(x: unknown): x is ArrayLike<number> {
  return isList(x) && Array.from(x).every(Number.isFinite);
}

/** The degree follows from how often the first knot is repeated. */
function axisOf(given: readonly number[], label: string): Axis {
  const knots = Array.from(given);
  const atStart = knots.filter((knot) => knot === knots[0]).length;
  const atEnd = knots.filter((knot) => knot === knots.at(-1)).length;
  const axis = { degree: atStart - 1, knots };
  const isRising = knots.every((knot, i) => i === 0 || knot >= knots[i - 1]);
  const fault = isRising && (atStart < 2 || atStart !== atEnd)
    ? `the first and the last knot must each be there degree + 1 times, at least twice; got ${atStart} and ${atEnd}`
    : faultOfAxis(axis);
  if (fault) throw new MeshError(`${label}: ${fault}`);
  return axis;
}

function patchOf(given: NurbsPatch, index: number): Patch {
  const label = `patches[${index}]`;
  const { knots, points, weights, sides = {}, region } = parseOptions(`${label} of mesh "nurbs"`, KEYS, given, "key");
  const axes = knots.map((vector, a) => axisOf(vector, `${label}.knots[${a}]`));
  const count = axes.reduce((product, axis) => product * splineCount(axis), 1);
  for (const [key, { length }] of Object.entries({ points, weights: weights ?? points })) {
    if (length === count) continue;
    throw new MeshError(
      `${label}.${key} has ${length} entries, but knots of degree ${axes.map(({ degree }) => degree).join(" × ")} ` +
        `with these lengths need ${axes.map(splineCount).join(" × ")} = ${count}`,
    );
  }
  const badPoint = points.findIndex((x) => !isFiniteList(x) || x.length !== axes.length);
  if (badPoint >= 0) {
    throw new MeshError(
      `${label}.points[${badPoint}] must be ${axes.length} finite numbers, one for each knot vector; ` +
        `got ${Deno.inspect(points[badPoint])}`,
    );
  }
  const badWeight = weights?.findIndex((weight) => !(Number.isFinite(weight) && weight > 0)) ?? -1;
  if (badWeight >= 0) {
    throw new MeshError(
      `${label}.weights[${badWeight}] must be a finite number above 0; got ${Deno.inspect(weights![badWeight])}`,
    );
  }
  const sideLabels = SIDE_NAMES.slice(0, 2 * axes.length);
  const sideKeys = Object.fromEntries(sideLabels.map((side) => [side, option.text("a boundary's name").optional()]));
  const names = parseOptions<Record<string, string | undefined>>(`${label}.sides`, sideKeys, sides, "side");
  return {
    label,
    sideLabels,
    axes,
    points: points.map((x) => Array.from(x)),
    weights: weights ? Array.from(weights) : points.map(() => 1),
    sideNames: sideLabels.map((side) => names[side] === undefined ? [] : [names[side]]),
    regions: region === undefined ? [] : [region],
  };
}

/** The geometry of a spec's `patches`. */
export function patchesOfSpec(given: readonly NurbsPatch[]): Geometry {
  const patches = Array.from(given, patchOf);
  const other = patches.find(({ axes }) => axes.length !== patches[0].axes.length);
  if (other) {
    throw new MeshError(`${other.label} has ${other.axes.length} axes, but patches[0] has ${patches[0].axes.length}`);
  }
  return { patches, defaultNames: SIDE_NAMES };
}
