/** The chart of a room's decay curves. */
import { parseOptions } from "../../core/mod.ts";
import type { Decay, Reverberation } from "../analysis/reverberation.ts";
import { chart, type Series } from "./line.ts";
import { titleOptions, type Titles } from "./render.ts";

/** The level at the bottom of the chart, in decibels. */
const LOWEST = -60;

function seriesOf(name: string, { time, level, t30, t20 }: Decay): Series {
  const [label, seconds] = Number.isNaN(t30) ? ["T20", t20] : ["T30", t30];
  // One point below the chart lets the curve run out through its edge.
  const count = level.findIndex((value) => value < LOWEST) + 1 || level.length;
  return {
    name: Number.isNaN(seconds) ? name : `${name}: ${label} = ${seconds.toPrecision(3)} s`,
    x: time.slice(0, count),
    y: level.slice(0, count),
  };
}

/**
 * Draws the decay curves that `reverberation` gives, with each one's T30 in the legend, as the text of an SVG file.
 *
 * ```ts
 * import { decayChart, reverberation } from "@undula/undula";
 *
 * const time = Array.from({ length: 4000 }, (_, k) => k / 4000);
 * const values = time.map((t) => Math.exp(-10 * t) * Math.sin(3000 * t));
 * export const svg = await decayChart(reverberation(time, values, { frequencies: [500] }), { title: "The office" });
 * ```
 */
export async function decayChart(decays: Reverberation, titles: Titles = {}): Promise<string> {
  if (!decays?.overall || !Array.isArray(decays.bands)) throw new Error("decayChart needs the result of reverberation");
  const bands = decays.bands.filter(({ time }) => time.length > 0);
  return await chart({
    ...parseOptions("decayChart", titleOptions, titles),
    x: { title: "time (s)" },
    y: { title: "energy still to come (dB)", range: [LOWEST, 0] },
    series: [
      ...bands.map((band) => seriesOf(`${band.frequency} Hz`, band)),
      { ...seriesOf("overall", decays.overall), style: "dashed" },
    ],
  });
}
