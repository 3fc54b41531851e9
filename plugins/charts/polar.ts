/** Polar charts of levels against direction. */
import { formatNumbers, parseOptions } from "../../core/mod.ts";
import {
  checkPaired,
  type Curve,
  curveLayers,
  type Datum,
  IN_ORDER,
  listOption,
  numbersOption,
  rangeOption,
  render,
  seriesOptions,
  type SeriesStyle,
  textOption,
  titleOptions,
  type Titles,
} from "./render.ts";

/** One curve of a polar chart. */
export interface PolarSeries {
  /** Its name in the legend. Series of one name share a colour. */
  readonly name: string;
  /** The directions, in degrees clockwise from straight up. */
  readonly angles: ArrayLike<number>;
  /** The level in each direction. One below the chart's range is drawn at the centre. */
  readonly levels: ArrayLike<number>;
  /** How it is drawn. `"line"` by default. */
  readonly style?: SeriesStyle;
}

/** What {@linkcode polarChart} draws. */
export interface PolarChart extends Titles {
  /** The curves. If all lie within 90° of straight up, only that half is drawn. */
  readonly series: readonly PolarSeries[];
  /** The levels at the centre and at the rim. By default they span 40, up to a round number above the highest. */
  readonly range?: readonly [low: number, high: number];
  /** The levels' unit. `"dB"` by default. */
  readonly unit?: string;
}

type Range = NonNullable<PolarChart["range"]>;

const CHART_OPTIONS = {
  ...titleOptions,
  series: listOption<PolarSeries>("the curves"),
  range: rangeOption,
  unit: textOption("the levels' unit").default("dB"),
};
const SERIES_OPTIONS = {
  ...seriesOptions,
  angles: numbersOption("the directions, in degrees"),
  levels: numbersOption("the level in each direction"),
};
const RINGS = [0.25, 0.5, 0.75, 1];
const SPOKE_DEGREES = 30;
/** How far the picture reaches, and its pixels, for a rim of radius 1. */
const MARGIN = 1.18;
const RADIUS_PIXELS = 165;

function place(degrees: number, radius: number, i = 0): Datum {
  return { x: radius * Math.sin(degrees * Math.PI / 180), y: radius * Math.cos(degrees * Math.PI / 180), i };
}

function defaultRange(series: readonly PolarSeries[]): Range {
  const finite = series.flatMap(({ levels }) => Array.from(levels).filter(Number.isFinite));
  const highest = finite.reduce((a, b) => Math.max(a, b), finite[0] ?? 0);
  const rim = 5 * Math.ceil(highest / 5 - 0.01);
  return [rim - 40, rim];
}

function curveOf({ name, style, angles, levels }: PolarSeries, [low, high]: Range): Curve {
  const points = Array.from(angles, (angle, i) => place(angle, Math.max(0, (levels[i] - low) / (high - low)), i))
    .filter(({ x, y }) => Number.isFinite(x + y));
  // Directions that go all the way round, but for one step, close the curve.
  const span = Math.abs(angles[angles.length - 1] - angles[0]);
  const closes = points.length > 2 && span < 360 && span * angles.length / (angles.length - 1) > 359.9;
  return { name, style, points: closes ? [...points, { ...points[0], i: angles.length }] : points };
}

function gridLayers([low, high]: Range, unit: string, isHalf: boolean): object[] {
  const from = isHalf ? -90 : -180;
  const degrees = Array.from({ length: 1 - 2 * from }, (_, k) => from + k);
  const spokes = degrees.filter((angle) => angle % SPOKE_DEGREES === 0 && angle > -180);
  const lines = [
    ...RINGS.map((radius) => degrees.map((angle, i) => place(angle, radius, i))),
    ...spokes.map((angle) => [place(angle, 0, 0), place(angle, 1, 1)]),
  ];
  const levelAt = (radius: number) => formatNumbers(low + radius * (high - low)).replace("-", "−");
  const labels = [
    ...spokes.map((angle) => ({ ...place(angle, 1.1), text: `${angle}°`.replace("-", "−") })),
    ...RINGS.map((radius) => ({ x: radius, y: -0.07, text: `${levelAt(radius)} ${radius === 1 ? unit : ""}` })),
  ];
  return [
    {
      data: { values: lines.flatMap((points, line) => points.map((point) => ({ ...point, line }))) },
      mark: { type: "line", color: "#ddd", strokeWidth: 1 },
      encoding: { detail: { field: "line" }, order: IN_ORDER },
    },
    {
      data: { values: labels },
      mark: { type: "text", color: "#333", fontSize: 10 },
      encoding: { text: { field: "text" } },
    },
  ];
}

/**
 * Draws levels against direction, and gives the text of an SVG file. It needs no permissions.
 *
 * ```ts
 * import { polarChart } from "@undula/undula";
 *
 * const angles = Array.from({ length: 360 }, (_, k) => k);
 * const levels = angles.map((angle) => 20 * Math.log10(Math.abs(Math.cos(angle * Math.PI / 180))));
 * export const svg = await polarChart({ title: "A dipole", series: [{ name: "100 Hz", angles, levels }] });
 * ```
 */
export async function polarChart(description: PolarChart): Promise<string> {
  const { series, range: given, unit } = parseOptions("polarChart", CHART_OPTIONS, description);
  if (series.length === 0) throw new Error('polarChart needs at least one curve in "series"');
  for (const one of series) {
    const { name, angles, levels } = parseOptions("a series", SERIES_OPTIONS, one);
    checkPaired(name, { angles, levels });
  }
  const range = given ?? defaultRange(series);
  const isHalf = series.every(({ angles }) => Array.from(angles).every((angle) => place(angle, 1).y > -1e-9));
  const bottom = isHalf ? 1 - MARGIN : -MARGIN;
  const along = (field: string, least: number) => ({
    field,
    type: "quantitative",
    axis: null,
    scale: { domain: [least, MARGIN], nice: false },
  });
  const curves = series.map((one) => curveOf(one, range));
  return await render(description, curves, {
    width: 2 * MARGIN * RADIUS_PIXELS,
    height: (MARGIN - bottom) * RADIUS_PIXELS,
    view: { stroke: null },
    encoding: { x: along("x", -MARGIN), y: along("y", bottom) },
    layer: [...gridLayers(range, unit, isHalf), ...curveLayers(curves, true)],
  });
}
