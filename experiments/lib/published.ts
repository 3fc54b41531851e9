/** The paper's values, and how close a correct solver comes to them. */
import text from "../data/paper_values.csv" with { type: "text" };
import type { Curve, Plot } from "./plot.ts";

export interface Published {
  readonly plot: number;
  readonly degree: number;
  readonly mass: string;
  readonly cells: number;
  readonly spans: number;
  readonly published: number;
  /** The value from a separate implementation of the same scheme. */
  readonly independent?: number;
}

const [header, ...lines] = text.trim().split(/\r?\n/).map((line) => line.split(","));

export const PUBLISHED: readonly Published[] = lines.map((cells) =>
  Object.fromEntries(header.map((key, i) => [key, Number(cells[i]) || cells[i] || undefined])) as unknown as Published
);

export function findPublished({ number, refine = "cells" }: Plot, curve: Curve, level: number): Published | undefined {
  return PUBLISHED.find((point) =>
    point.plot === number && point.degree === curve.degree && point.mass === curve.massInverse.type &&
    point[refine] === level
  );
}

/** Below this, an energy change is lost in the round-off of an energy near 1. */
export const ROUND_OFF = 1e-13;

/** An energy change up to this counts as none. */
export const CONSERVED = 1e-10;

/** Reference values below this hold too much of their own round-off and time error to set a bound. */
const SMALLEST_REFERENCE = 1e-11;

const TRIANGLE_PLOTS = [2, 3, 4, 5, 6, 8, 10, 12];

/** The range that a correct solver's value lies in. The one curve with a misprint has none. */
export function boundsOf({ plot, degree, published, independent }: Published): [number, number] | undefined {
  if ((independent ?? published) <= SMALLEST_REFERENCE) return [0, CONSERVED];
  if (independent) {
    // Plot 10's reference keeps some time error, and the inner nodes of a quartic triangle are a free choice.
    const share = plot === 10 || degree === 4 && TRIANGLE_PLOTS.includes(plot) ? 0.3 : 0.03;
    return [independent * (1 - share), independent * (1 + share)];
  }
  if (plot === 15 && degree === 2) return undefined;
  const factor = plot === 10 || plot === 12 ? 10 : 3;
  return [published / factor, published * factor];
}

/** Why a value may be far from the paper's. */
export function reasonToDiffer({ plot, degree, spans, published }: Published): string {
  if (published < ROUND_OFF) return "its value is round-off";
  if ([2, 3, 8].includes(plot) && degree === 3) return "depends on the triangle rule; its rule is likely another";
  if (plot === 15 && degree === 2 && spans >= 4) return "its exponent looks one too high";
  if (plot === 10 || plot === 12) return "cause unknown; it calls the walls only “reflective”";
  return "cause unknown; it gives no nodes, spline rule or penalty scaling";
}
