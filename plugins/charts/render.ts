/** From a chart's layers to SVG. The chart library is loaded only when one is drawn. */
import { type Option, option } from "../../core/mod.ts";

/** What every chart has. */
export interface Titles {
  /** The line above the chart. */
  readonly title?: string;
  /** One or more smaller lines below that. */
  readonly subtitle?: string | string[];
}

/** A solid or dashed line, a line through dots, or open rings alone. */
export type SeriesStyle = "line" | "dashed" | "dots" | "rings";

/** A point of a curve. `i` keeps the points in their order. */
export interface Datum {
  readonly x: number;
  readonly y: number;
  readonly i: number;
}

export interface Curve {
  readonly name: string;
  readonly style?: SeriesStyle;
  readonly points: readonly Datum[];
}

const MARKS = {
  line: { type: "line", strokeWidth: 1.5 },
  dashed: { type: "line", strokeWidth: 1.5, strokeDash: [5, 4] },
  dots: { type: "line", strokeWidth: 1.5, point: { size: 28 } },
  rings: { type: "point", size: 110, strokeWidth: 1.2, opacity: 1 },
};

export const IN_ORDER = { field: "i" };

export function textOption(description: string): Option<string> {
  return option.custom(description, "some text", (x) => typeof x === "string");
}

export function numbersOption(description: string): Option<ArrayLike<number>> {
  return option.custom(description, "a list of numbers", (x) => Array.isArray(x) || ArrayBuffer.isView(x));
}

export function listOption<T>(description: string): Option<readonly T[]> {
  return option.custom(description, "a list", Array.isArray);
}

export const titleOptions = {
  title: textOption("the line above the chart").optional(),
  subtitle: option.custom<string | string[]>(
    "smaller lines below the title",
    "some text, or a list of lines",
    (x) => [x].flat().every((line) => typeof line === "string"),
  ).optional(),
};

export const seriesOptions = {
  name: textOption("its name in the legend"),
  style: option.choice("how it is drawn", Object.keys(MARKS) as SeriesStyle[]).optional(),
};

export const rangeOption = option.custom<readonly [number, number]>(
  "the values at the two ends",
  "[low, high] with low < high",
  (x) => Array.isArray(x) && x.length === 2 && x.every(Number.isFinite) && x[0] < x[1],
).optional();

/** Throws unless a series has as many of one coordinate as of the other. */
export function checkPaired(name: string, lists: Record<string, ArrayLike<number>>): void {
  const [[firstKey, first], [secondKey, second]] = Object.entries(lists);
  if (first.length === second.length) return;
  throw new Error(
    `The series ${JSON.stringify(name)} has ${first.length} of "${firstKey}" but ${second.length} of "${secondKey}"`,
  );
}

/** A layer for each curve. Curves of one name share a colour and an entry in the legend. */
export function curveLayers(curves: readonly Curve[], clip = false): object[] {
  const names = [...new Set(curves.map(({ name }) => name))];
  const color = {
    field: "group",
    type: "nominal",
    title: null,
    scale: { domain: [...names.keys()], scheme: names.length > 10 ? "tableau20" : "tableau10" },
    // The library keys tables by its data, where a name such as "constructor" would not be safe.
    legend: { labelExpr: "names[datum.value]" },
  };
  return curves.map(({ name, style = "line", points }) => ({
    data: { values: points.map((point) => ({ ...point, group: names.indexOf(name) })) },
    mark: { ...MARKS[style], clip },
    encoding: { color, order: IN_ORDER },
  }));
}

/** Draws a Vega-Lite description whose layers include those of `curves`. */
export async function render({ title, subtitle }: Titles, curves: readonly Curve[], body: object): Promise<string> {
  const [{ compile }, { parse, View }] = await Promise.all([import("vega-lite"), import("vega")]);
  const { spec } = compile(
    {
      title: title || subtitle ? { text: title || " ", subtitle, anchor: "start" } : undefined,
      background: "white",
      params: [{ name: "names", value: [...new Set(curves.map(({ name }) => name))] }],
      config: { aria: false, legend: { orient: "bottom", columns: 2, labelLimit: 260 }, axis: { gridColor: "#eee" } },
      ...body,
    } as Parameters<typeof compile>[0],
  );
  const svg = await new View(parse(spec), { renderer: "none" }).toSVG();
  // The library escapes markup, but XML has no way at all to hold these characters.
  return svg.toWellFormed().replace(/[^\P{Cc}\t\n\r]|[\ufffe\uffff]/gu, "\ufffd");
}
