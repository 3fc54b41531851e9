// @ts-nocheck: specs are built from plain values here.
// The meshes of the mixes. All have one layout, so that any feature finds its place on any of them.
//
// A place has the coordinates [s, a, b], in cells. `s` goes from 0 to 3, where it meets the boundary "wall". `a` goes
// along that wall from 0 to 3, and `b` along it from 0 to 1. A mesh has as many of the three as it has dimensions.
import { parseOptions } from "../core/mod.ts";
import { box } from "../plugins/mesh/box.ts";
import { withBoundaries } from "./follow_boundary_support.ts";
import { extruded, QUADRATIC } from "./nurbs_support.ts";
import { dimensionOf } from "./problems.ts";

const { atan2, cos, hypot, PI, sin } = Math;
const CELLS = [3, 3, 1];

/** A box whose wall faces along x, or along y. */
function straightLayout(dimension, facing) {
  const swap = (x) => dimension > 1 && facing === "y" ? [x[1], x[0], ...x.slice(2)] : [...x];
  const [across, along] = facing === "y" && dimension > 1 ? "yx" : "xy";
  const place = (coordinates) => swap(coordinates.slice(0, dimension));
  return {
    place,
    coordinatesOf: swap,
    normal: () => place([1, 0, 0]),
    names: { wall: `${across}max`, far: `${across}min`, sides: [`${along}min`, `${along}max`] },
  };
}

/** Half a ring in x ≥ 0, with the wall inside. In space it is raised along z. */
function roundLayout(dimension) {
  const place = ([s, a, b]) => [(4 - s) * sin(PI * a / 3), (4 - s) * cos(PI * a / 3), b].slice(0, dimension);
  return {
    place,
    coordinatesOf: ([x, y, ...rest]) => [4 - hypot(x, y), 3 * atan2(Math.abs(x), y) / PI, ...rest],
    normal: ([x, y, ...rest]) => [-x / hypot(x, y), -y / hypot(x, y), ...rest.map(() => 0)],
    names: { wall: "wall", far: "far", sides: ["top", "bottom"] },
  };
}

/** One patch for each cell. Those of the ring are exact arcs, and the others are bent inside. */
function patchesOf({ place, names }, mix) {
  const isRound = mix.mesh === "round";
  const weight = isRound ? cos(PI / 6) : 0.9;
  const controlPoint = (s, a) => {
    const point = place([s, a, 0]).slice(0, 2);
    if (isRound) return point.map((x) => a % 1 ? x / weight : x);
    return point.map((x) => s % 1 && a % 1 ? x + 0.1 : x);
  };
  const grid = (values) => values.flatMap((a) => values.map((s) => [s, a]));
  return grid([0, 1, 2]).map(([s, a]) => {
    const sides = {};
    if (s === 0) sides.umin = names.far;
    if (s === 1 && a === 1) sides.umin = "screen";
    if (s === 2) sides.umax = a === 1 && mix.motion === "surround" ? "cone" : names.wall;
    if (a === 0) sides.vmin = names.sides[0];
    if (a === 2) sides.vmax = names.sides[1];
    const nodes = grid([0, 0.5, 1]);
    const patch = {
      knots: [QUADRATIC, QUADRATIC],
      points: nodes.map(([u, v]) => controlPoint(s + u, a + v)),
      weights: nodes.map(([u, v]) => v === 0.5 && (isRound || u === 0.5) ? weight : 1),
      sides,
    };
    return mix.shape === "hexahedron" ? extruded({ ...patch, sides: { ...sides, wmin: "zmin", wmax: "zmax" } }) : patch;
  });
}

function boxOf({ place, coordinatesOf }, mix) {
  const options = {
    shape: mix.shape,
    cells: place(CELLS),
    min: place([0, 0, 0]),
    max: place(CELLS),
    periodic: place([mix.shape === "line", true, false]).map((can) => can && mix.periodic === "periodic"),
  };
  const middleAt = (level) => (X) => {
    const [s, a = 1] = coordinatesOf(X);
    return Math.abs(s - level) < 1e-9 && Math.abs(a - 1.5) < 0.51;
  };
  const added = {};
  if (mix.innerWall !== "none") added.screen = middleAt(1);
  if (mix.motion === "surround") added.cone = middleAt(3);
  if (!Object.keys(added).length) return { type: "box", ...options };
  return withBoundaries(box.create(parseOptions("the box", box.options, options), undefined), added);
}

/** The mesh of a mix, the names of its boundaries, and the maps between coordinates and places. */
export function layoutOf(mix) {
  const dimension = dimensionOf(mix.shape);
  const layout = mix.mesh === "round" ? roundLayout(dimension) : straightLayout(dimension, mix.facing);
  const mesh = mix.mesh === "box" ? boxOf(layout, mix) : { type: "nurbs", patches: patchesOf(layout, mix) };
  return { ...layout, dimension, mesh };
}
