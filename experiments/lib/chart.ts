/** Line charts as SVG. The chart library is loaded only when one is drawn. */
import type { TopLevelSpec } from "vega-lite";

/** One curve. */
export interface Series {
  readonly name: string;
  readonly x: ArrayLike<number>;
  readonly y: ArrayLike<number>;
  /** A solid or dashed line, a line through dots, or open rings alone. Series of one name share a colour. */
  readonly style?: "line" | "dashed" | "dots" | "rings";
}

export interface Axis {
  readonly title: string;
  /** A logarithmic axis leaves out the values that are not above zero. */
  readonly log?: boolean;
}

export interface Chart {
  readonly title: string;
  readonly subtitle?: string | string[];
  readonly x: Axis;
  readonly y: Axis;
  readonly series: readonly Series[];
  /** On a log–log chart, slope triangles that hang below the point `(x, y)` and reach a little to its right. */
  readonly slopes?: readonly { readonly x: number; readonly y: number; readonly order: number }[];
}

const MARKS = {
  line: { type: "line", strokeWidth: 1.5 },
  dashed: { type: "line", strokeWidth: 1.5, strokeDash: [5, 4] },
  dots: { type: "line", strokeWidth: 1.5, point: { size: 28 } },
  rings: { type: "point", size: 110, strokeWidth: 1.2, opacity: 1 },
} as const;

function pointsOf({ name, x, y }: Series, chart: Chart): { name: string; x: number; y: number; i: number }[] {
  const fits = (value: number, { log }: Axis) => Number.isFinite(value) && (!log || value > 0);
  return Array.from(x, (x, i) => ({ name, x, y: y[i], i })).filter(({ x, y }) => fits(x, chart.x) && fits(y, chart.y));
}

function slopeLayers({ x, y, order }: NonNullable<Chart["slopes"]>[number]): object[] {
  const width = 1.3, low = y / 3, high = low * width ** order;
  const corners = [[x, low], [x * width, low], [x * width, high], [x, low]].map(([x, y], i) => ({ x, y, i }));
  return [
    { data: { values: corners }, mark: { type: "line", color: "#555", strokeWidth: 0.8 }, encoding: { order: ORDER } },
    {
      data: { values: [{ x: x * width, y: Math.sqrt(low * high) }] },
      mark: { type: "text", text: String(order), align: "left", dx: 3, color: "#555", fontSize: 10 },
    },
  ];
}

const ORDER = { field: "i" };

function axisEncoding(field: "x" | "y", { title, log }: Axis, values: number[]): object {
  const [least, most] = [Math.min, Math.max].map((pick) => values.reduce((a, b) => pick(a, b), values[0]));
  // A short logarithmic axis reads best in powers of two, a long one in powers of ten.
  const base = most / least < 50 ? 2 : 10;
  const scale = log ? { type: "log", base, nice: base === 10, padding: base === 2 ? 14 : 0 } : { zero: false };
  return {
    field,
    type: "quantitative",
    title,
    scale,
    axis: { format: log && base === 10 ? ".0e" : ".5~g", tickCount: 6 },
  };
}

/** Draws a chart. */
export async function chart(description: Chart): Promise<string> {
  const [{ compile }, { parse, View }] = await Promise.all([import("vega-lite"), import("vega")]);
  const { title, subtitle, series, slopes = [] } = description;
  const points = series.map((curve) => pointsOf(curve, description));
  const names = [...new Set(series.map(({ name }) => name))];
  const color = { field: "name", type: "nominal", title: null, scale: { domain: names } };
  const curves = series.map(({ style = "line" }, i) => ({
    data: { values: points[i] },
    mark: MARKS[style],
    encoding: { color, order: ORDER },
  }));
  const along = (axis: "x" | "y") => axisEncoding(axis, description[axis], points.flat().map((point) => point[axis]));
  const { spec } = compile({
    title: { text: title, subtitle, anchor: "start" },
    width: 400,
    height: 280,
    background: "white",
    encoding: { x: along("x"), y: along("y") },
    layer: [...curves, ...slopes.flatMap(slopeLayers)],
    config: { aria: false, legend: { orient: "bottom", columns: 2, labelLimit: 260 }, axis: { gridColor: "#eee" } },
  } as TopLevelSpec);
  return await new View(parse(spec), { renderer: "none" }).toSVG();
}
