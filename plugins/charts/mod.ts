/** Charts as SVG. */
export { decayChart } from "./decay.ts";
export { type Chart, chart, type ChartAxis, type Series } from "./line.ts";
export { type PolarChart, polarChart, type PolarSeries } from "./polar.ts";
export type { SeriesStyle, Titles } from "./render.ts";
