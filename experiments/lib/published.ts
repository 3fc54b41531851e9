/** How close the default scheme must come to the reference values. */
import { PUBLISHED, type Published, SMALLEST_REFERENCE } from "../as_published/values.ts";
import type { Curve, Plot } from "./plot.ts";

export { PUBLISHED, type Published };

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
