/** Pictures of a solution: a graph in 1D, a colour map in 2D, and a colour map of a slice in 3D. */
import { option, parseOptions, type Snapshot } from "../../../core/mod.ts";
import { Axes, type Axis, typeset } from "./axes.ts";
import { Canvas, INK, type Picture } from "./canvas.ts";
import type { Pair } from "./font.ts";
import { AXES, checkFit, checkSlice, type PictureOptions, pictureOptions, type Slice } from "./options.ts";
import { hull, padded, type Piece, piecesOf, type Quantity, reaches, valueFinder } from "./pieces.ts";
import { palette, shade } from "./shade.ts";
import { flatTiles, type Plane, sliceTiles, type Tile } from "./tiles.ts";

/** Options of {@linkcode draw}. */
export interface DrawOptions extends PictureOptions {
  /** A solution to subtract, which may be on another mesh. Places that it does not cover stay blank. */
  minus?: Snapshot;
}

/** What outputs may ask for beside the public options. */
interface RenderOptions extends DrawOptions {
  /** What to draw in place of a field. */
  quantity?: Quantity;
  /** What the title gives in place of the time. */
  subject?: { symbol: string; value: number };
}

/** What a picture had to hold: the domain along each axis, and the field's values. */
export interface Limits {
  readonly domain: readonly Pair[];
  readonly values: Pair;
}

/** What is to be drawn, before any scale is chosen. */
interface Scene {
  readonly canvas: Canvas;
  readonly axes: readonly Axis[];
  readonly tiles: readonly Tile[];
  /** Each tile's coordinates along `axes`. */
  readonly coordinates: readonly Tile["position"][];
  /** Each tile's values. */
  readonly values: readonly Tile["values"][];
  readonly label: string;
  readonly limits: Limits;
  readonly title: string;
}

const CURVE = [33, 102, 172];

function isSnapshot(value: unknown): boolean {
  return Array.isArray(Object(value).groups);
}

/** A plane along cell faces would cut them by round-off, so it is moved a hair into the domain. */
function planeOf({ axis: name, at }: Slice, domain: readonly Pair[]): Plane {
  const axis = AXES.indexOf(name);
  const [low, high] = domain[axis];
  const wanted = at ?? (low + high) / 2;
  const hair = 1e-7 * (high - low);
  return { axis, at: wanted + (wanted < low + 2 * hair ? hair : -hair) };
}

/** The tiles' values, less those of other pieces. */
function differences(tiles: readonly Tile[], others: readonly Piece[], axis: number): number[][] {
  const valueAt = valueFinder(others, axis);
  return tiles.map(({ position, values }) => values.map((value, k) => value - valueAt(position.map((x) => x[k]))));
}

function caption({ title, subject }: RenderOptions, time: number, domain: readonly Pair[], plane?: Plane): string {
  const { symbol, value } = subject ?? { symbol: "t", value: time };
  const text = typeset(value, 6);
  if (title === undefined && plane) {
    const [low, high] = domain[plane.axis];
    const unit = 10 ** Math.floor(Math.log10(high - low) - 4);
    return `${symbol} = ${text},  ${AXES[plane.axis]} = ${typeset(Math.round(plane.at / unit) * unit)}`;
  }
  return title?.replaceAll(`{${symbol}}`, text) ?? `${symbol} = ${text}`;
}

function compose(snapshot: Snapshot, options: RenderOptions, earlier?: Limits): Scene {
  const { dimension, fields } = snapshot;
  const { field = fields[0], minus, view, slice = { axis: "z" }, width = 720 } = options;
  const canvas = new Canvas(width, options.height ?? (dimension === 1 ? 400 : 600));
  const pieces = piecesOf(snapshot, options.quantity ?? field);
  const domain = pieces[0].extent.map((_, axis) =>
    hull([...pieces.map(({ extent }) => extent[axis]), earlier?.domain[axis] ?? []])
  );
  const plane = dimension === 3 ? planeOf(slice, domain) : undefined;
  const shown = [...domain.keys()].filter((axis) => axis !== plane?.axis);
  const axes = shown.map((axis): Axis => ({
    label: AXES[axis],
    range: view ? [view.min[axis], view.max[axis]] : padded(domain[axis], dimension === 1 ? 0 : 0.02),
  }));
  const pixel = Math.max(...axes.map(({ range }, k) => (range[1] - range[0]) / [canvas.width, canvas.height][k]));
  const grain = pixel * (dimension === 1 ? 1 : minus ? 3 : 4);
  const visible = (piece: Piece) =>
    shown.every((axis, k) => reaches(piece, axis, axes[k].range)) &&
    (!plane || reaches(piece, plane.axis, [plane.at, plane.at]));
  const tiles = plane ? sliceTiles(pieces.filter(visible), grain, plane) : flatTiles(pieces.filter(visible), grain);
  const values = minus
    ? differences(tiles, piecesOf(minus, field).filter(visible), shown[0])
    : tiles.map((tile) => tile.values);
  return {
    canvas,
    axes,
    tiles,
    coordinates: tiles.map(({ position }) => shown.map((axis) => position[axis])),
    values,
    label: minus ? `difference in ${field}` : options.quantity?.label ?? field,
    limits: { domain, values: hull([...values, earlier?.values ?? [0]]) },
    title: caption(options, snapshot.time, domain, plane),
  };
}

/** Draws the mesh's lines, each through the places that `path` gives for its points in a tile. */
function drawMesh(
  axes: Axes,
  tiles: readonly Tile[],
  opacity: number,
  path: (tile: number, points: readonly number[]) => Pair[],
): void {
  for (const knots of [true, false]) {
    const paths = tiles.flatMap(({ lines }, tile) =>
      lines.filter(({ knot }) => knot === knots).map(({ points }) => path(tile, points))
    );
    axes.canvas.stroke(paths, axes.thickness, INK, knots ? opacity / 3 : opacity, axes.box);
  }
}

function drawGraph(scene: Scene, { range, mesh, quantity }: RenderOptions): void {
  const { canvas, tiles, coordinates, values, limits: { values: [low, high] } } = scene;
  const label = mesh === "only" ? "" : scene.label;
  const y = { label, range: range ?? padded(low < high ? [low, high] : [-1, 1], 0.06) };
  const axes = new Axes(canvas, scene.axes[0], y, false);
  if (mesh) {
    const upright = (tile: number, [k]: readonly number[]) =>
      y.range.map((q) => axes.place(coordinates[tile][0][k], q));
    drawMesh(axes, tiles, mesh === "only" ? 1 : 0.25, upright);
  }
  if (mesh !== "only") {
    const segments = tiles.flatMap(({ simplices }, tile) =>
      // An angle jumps where it passes ±π, and no line joins the two sides.
      simplices.filter(([a, b]) => quantity?.kind !== "angle" || Math.abs(values[tile][a] - values[tile][b]) < Math.PI)
        .map((ends) => ends.map((k) => axes.place(coordinates[tile][0][k], values[tile][k])))
    );
    canvas.stroke(segments, 2 * axes.thickness, CURVE, 1, axes.box);
  }
  axes.draw(scene.title);
}

/** The ends of a colour bar that holds all values. */
function fittingRange({ values }: Limits, kind?: Quantity["kind"]): Pair {
  if (kind === "angle") return [-Math.PI, Math.PI];
  const largest = Math.max(...values.map(Math.abs), 0);
  const top = largest > 1e-300 ? largest : 1;
  return [kind === "size" ? 0 : -top, top];
}

function drawMap(scene: Scene, options: RenderOptions): void {
  const { canvas, tiles, coordinates, values, label, limits } = scene;
  const axes = new Axes(canvas, scene.axes[0], scene.axes[1], true);
  const points = coordinates.map(([x, y]) => x.map((_, k) => axes.place(x[k], y[k])));
  if (options.mesh !== "only") {
    const kind = options.quantity?.kind;
    const range = options.range ?? fittingRange(limits, kind);
    const color = palette(range, kind === "angle");
    const sheets = tiles.map(({ simplices }, tile) => ({ simplices, points: points[tile], values: values[tile] }));
    shade(canvas, axes.box, sheets, (value) => color((value - range[0]) / (range[1] - range[0])), kind === "angle");
    axes.colorBar({ label, range }, color);
  }
  if (options.mesh) {
    drawMesh(axes, tiles, options.mesh === "only" ? 1 : 0.45, (tile, line) => line.map((k) => points[tile][k]));
  }
  axes.draw(scene.title);
}

/** Draws with checked options. Automatic scales also hold the limits of an earlier picture. */
export function render(snapshot: Snapshot, options: RenderOptions, earlier?: Limits): [Picture, Limits] {
  const scene = compose(snapshot, options, earlier);
  (snapshot.dimension === 1 ? drawGraph : drawMap)(scene, options);
  const { width, height, pixels } = scene.canvas;
  return [{ width, height, pixels }, scene.limits];
}

/**
 * Draws a field on its curved cells, with axes, a title and a colour bar. It needs no permissions.
 *
 * ```ts
 * import { draw, simulate } from "@undula/undula";
 *
 * const { snapshot } = await simulate({
 *   mesh: { type: "box", shape: "triangle", cells: 2, periodic: true },
 *   basis: { type: "polynomial", degree: 4 },
 *   motion: "sinusoidal",
 *   initial: ([x]) => ({ p: Math.sin(Math.PI * x) }),
 *   time: { end: 0.1 },
 * });
 * export const picture = draw(snapshot, { field: "p", range: [-1, 1], mesh: true, title: "Pressure at t = {t}" });
 * ```
 */
export function draw(snapshot: Snapshot, options: DrawOptions = {}): Picture {
  if (!isSnapshot(snapshot)) throw new Error("draw needs a snapshot, such as result.snapshot");
  const minus = option.custom<Snapshot>("a solution to subtract", "a snapshot", isSnapshot).optional();
  const checked = parseOptions<DrawOptions>("draw", { ...pictureOptions, minus }, options);
  checkFit(checked, snapshot);
  if (checked.minus && checked.minus.dimension !== snapshot.dimension) {
    throw new Error(`Cannot subtract a ${checked.minus.dimension}D solution from a ${snapshot.dimension}D one`);
  }
  const [picture, { domain }] = render(snapshot, checked);
  checkSlice(checked, { min: domain.map(([low]) => low), max: domain.map(([, high]) => high) });
  return picture;
}
