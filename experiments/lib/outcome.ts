/** A plot with its points, and its picture. */
import type { Chart, Series } from "../../mod.ts";
import { type Plot, subtitleOf, titleOf } from "./plot.ts";
import type { PlotPoint } from "./points.ts";
import { ROUND_OFF } from "./published.ts";

export interface Outcome {
  readonly plot: Plot;
  readonly points: PlotPoint[];
}

/** An exact zero is drawn at one unit of round-off, since a logarithmic axis has no place for it. */
function height(value?: number): number {
  return value === undefined ? NaN : value || Number.EPSILON;
}

function seriesOf(name: string, curve: readonly PlotPoint[], reproduced: boolean): Series[] {
  const series = (column: "value" | "asPublished" | "published", style: Series["style"]): Series => ({
    name,
    x: curve.map(({ h }) => h),
    y: curve.map((point) => height(point[column])),
    style,
  });
  const computed = reproduced ? [series("asPublished", "dots"), series("value", "dashed")] : [series("value", "dots")];
  return [...computed, series("published", "rings")];
}

export function chartOf({ plot, points }: Outcome): Chart {
  const curves = [...Map.groupBy(points, ({ mass, degree }) => `${mass}, N = ${degree}`)];
  const reproduced = points.some(({ asPublished }) => asPublished !== undefined);
  const slopes = curves.filter(([, [{ mass }]]) => mass === points[0].mass).flatMap(([, curve]) => {
    const last = curve.findLast(({ order }) => order !== undefined);
    if (!last) return [];
    const order = plot.order?.(last.degree) ?? Number(last.order!.toFixed(1));
    return [{ x: last.h, y: Math.min(last.value, last.asPublished || Infinity), order }];
  });
  const marks = [
    points.some(({ published }) => published) && "Rings: the paper.",
    reproduced && "Dots: as published. Dashes: default scheme.",
  ];
  const notes = [
    `Slopes: ${plot.order ? "theory" : reproduced ? "observed, default scheme" : "observed"}.`,
    points.some(({ value }) => value < ROUND_OFF) && `Below ${ROUND_OFF}: round-off.`,
  ];
  return {
    title: titleOf(plot),
    subtitle: [subtitleOf(plot), ...[marks, notes].map((line) => line.filter(Boolean).join(" ")).filter(Boolean)],
    x: { title: "h", log: true },
    y: { title: plot.quantity === "energyChange" ? "|ΔE|" : "L² error of p", log: true },
    series: curves.flatMap(([name, curve]) => seriesOf(name, curve, reproduced)),
    // With a jump the curves lie close together and have one slope.
    slopes: plot.hasJump ? slopes.slice(-1) : slopes,
  };
}
