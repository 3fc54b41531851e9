/** Line charts. */
import { option, parseOptions } from "../../core/mod.ts";
import {
  checkPaired,
  type Curve,
  curveLayers,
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

/** One curve of a line chart. A point that is not finite is left out. */
export interface Series {
  /** Its name in the legend. Series of one name share a colour. */
  readonly name: string;
  /** The points' places along the level axis. */
  readonly x: ArrayLike<number>;
  /** Their places along the upright axis. */
  readonly y: ArrayLike<number>;
  /** How it is drawn. `"line"` by default. */
  readonly style?: SeriesStyle;
}

/** An axis of a line chart. */
export interface ChartAxis {
  /** Its label. */
  readonly title: string;
  /** A logarithmic axis leaves out the values that are not above zero. */
  readonly log?: boolean;
  /** The values at its ends. By default it fits the series. */
  readonly range?: readonly [low: number, high: number];
}

/** What {@linkcode chart} draws. */
export interface Chart extends Titles {
  /** The level axis. */
  readonly x: ChartAxis;
  /** The upright axis. */
  readonly y: ChartAxis;
  /** The curves. */
  readonly series: readonly Series[];
  /** On a log–log chart, slope triangles that hang below the point `(x, y)` and reach a little to its right. */
  readonly slopes?: readonly { readonly x: number; readonly y: number; readonly order: number }[];
}

type Slope = NonNullable<Chart["slopes"]>[number];

const axisOption = option.custom<ChartAxis>("an axis", "{ title, log, range }", (x) => typeof x === "object");
const CHART_OPTIONS = {
  ...titleOptions,
  x: axisOption,
  y: axisOption,
  series: listOption<Series>("the curves"),
  slopes: listOption<Slope>("slope triangles").default([]),
};
const AXIS_OPTIONS = {
  title: textOption("its label"),
  log: option.boolean("whether it is logarithmic").optional(),
  range: rangeOption,
};
const SERIES_OPTIONS = {
  ...seriesOptions,
  x: numbersOption("the level places"),
  y: numbersOption("the upright places"),
};

function checkAxis(name: string, axis: ChartAxis): void {
  const { log, range } = parseOptions(`the axis "${name}"`, AXIS_OPTIONS, axis);
  if (log && range && range[0] <= 0) throw new Error(`The logarithmic axis "${name}" needs a "range" above 0`);
}

function curveOf(series: Series, axes: Chart): Curve {
  const { name, style, x, y } = parseOptions("a series", SERIES_OPTIONS, series);
  checkPaired(name, { x, y });
  const fits = (value: number, { log }: ChartAxis) => Number.isFinite(value) && (!log || value > 0);
  const points = Array.from(x, (x, i) => ({ x, y: y[i], i })).filter(({ x, y }) => fits(x, axes.x) && fits(y, axes.y));
  return { name, style, points };
}

function slopeLayers({ x, y, order }: Slope): object[] {
  const width = 1.3;
  const low = y / 3;
  const high = low * width ** order;
  const corners = [[x, low], [x * width, low], [x * width, high], [x, low]].map(([x, y], i) => ({ x, y, i }));
  return [
    {
      data: { values: corners },
      mark: { type: "line", color: "#555", strokeWidth: 0.8 },
      encoding: { order: IN_ORDER },
    },
    {
      data: { values: [{ x: x * width, y: Math.sqrt(low * high) }] },
      mark: { type: "text", text: String(order), align: "left", dx: 3, color: "#555", fontSize: 10 },
    },
  ];
}

/** The scale and the labels of a logarithmic axis. */
function logarithmic(least: number, most: number): { scale: object; axis: object } {
  // Frequencies read best as 20, 50, 100; other short ranges in powers of two, and long ones in powers of ten.
  if (least >= 10 && most < 1e5 && most / least >= 10) {
    const ticks = [10, 100, 1000, 10000].flatMap((decade) => [decade, 2 * decade, 5 * decade]);
    return { scale: { type: "log", nice: false }, axis: { format: "d", values: ticks, tickCount: ticks.length } };
  }
  if (most / least < 50) return { scale: { type: "log", base: 2, nice: false, padding: 14 }, axis: {} };
  return { scale: { type: "log", base: 10, nice: true }, axis: { format: ".0e" } };
}

function axisEncoding(field: "x" | "y", { title, log, range }: ChartAxis, curves: readonly Curve[]): object {
  const values = range ?? curves.flatMap(({ points }) => points.map((point) => point[field]));
  const least = values.reduce((a, b) => Math.min(a, b), values[0]);
  const most = values.reduce((a, b) => Math.max(a, b), values[0]);
  const { scale, axis } = log ? logarithmic(least, most) : { scale: { zero: false }, axis: {} };
  return {
    field,
    type: "quantitative",
    title,
    scale: { ...scale, ...range && { domain: range, nice: false, padding: 0 } },
    axis: { format: ".5~g", tickCount: 6, ...axis },
  };
}

/**
 * Draws a line chart, and gives the text of an SVG file. It needs no permissions.
 *
 * ```ts
 * import { chart } from "@undula/undula";
 *
 * export const svg = await chart({
 *   title: "Response on the axis",
 *   x: { title: "Hz", log: true },
 *   y: { title: "dB" },
 *   series: [{ name: "1 m", x: [100, 300, 1000], y: [80, 88, 87] }],
 * });
 * ```
 */
export async function chart(description: Chart): Promise<string> {
  const { x, y, series, slopes } = parseOptions("chart", CHART_OPTIONS, description);
  checkAxis("x", x);
  checkAxis("y", y);
  if (series.length === 0) throw new Error('chart needs at least one curve in "series"');
  const curves = series.map((one) => curveOf(one, description));
  return await render(description, curves, {
    width: 400,
    height: 280,
    encoding: { x: axisEncoding("x", x, curves), y: axisEncoding("y", y, curves) },
    layer: [...curveLayers(curves, Boolean(x.range ?? y.range)), ...slopes.flatMap(slopeLayers)],
  });
}
