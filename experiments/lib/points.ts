/** The points of a plot: each run, and judged against the paper. */
import { observedOrder, type Spec } from "../../mod.ts";
import { causeOf, hasHigherExponent, UNEXPLAINED } from "../as_published/causes.ts";
import { asPublished, choicesOf } from "../as_published/choices.ts";
import type { Procedure } from "../as_published/procedure.ts";
import { SMALLEST_REFERENCE } from "../as_published/values.ts";
import { engineForLongRuns } from "./long_runs.ts";
import { measure, type Store } from "./measure.ts";
import { choiceOf, override, type Overrides } from "./overrides.ts";
import { type Curve, dimensionOf, type Plot, specAt, titleOf } from "./plot.ts";
import { boundsOf, CONSERVED, findPublished, type Published, ROUND_OFF } from "./published.ts";
import { describeSlot } from "./specs.ts";
import { conserves, withSmallTimeError } from "./time_error.ts";

export type PlotPoint = {
  readonly mass: string;
  readonly degree: number;
  readonly h: number;
  /** The value with the default scheme. */
  readonly value: number;
  readonly order?: number;
  readonly published?: number;
  /** The value over the published one. */
  readonly ratio?: number;
  readonly independent?: number;
  /** Whether the value is in the range of a correct solver, where there is such a range. */
  readonly check?: "pass" | "MISS";
  readonly remark?: string;
  /** The value with the paper's own choices. */
  readonly asPublished?: number;
  /** That value over the published one, where the published one is large enough to compare with. */
  readonly asPublishedRatio?: number;
  /** Why that ratio is more than 1% from 1. */
  readonly cause?: string;
};

/** The flags that change how a point is computed, but not its problem. */
export type Numerics = Pick<Overrides, "stepper" | "step" | "cfl" | "engine" | "threads">;

/** How the points of a plot are computed. */
export interface Method extends Numerics {
  /** Whether each of the paper's points is also computed with the paper's own choices. */
  readonly asPublished?: boolean;
}

/** A value this close to the paper's needs no remark. */
const AGREEMENT = 0.05;

function checkOf(value: number, bounds?: readonly [number, number]): PlotPoint["check"] {
  return bounds && (value >= bounds[0] && value <= bounds[1] ? "pass" : "MISS");
}

function reasonToDiffer(reference: Published): string {
  if (reference.published <= SMALLEST_REFERENCE) return "its value is near round-off";
  const reasons = [...choicesOf(reference), ...hasHigherExponent(reference) ? ["its exponent is one higher"] : []];
  return reasons.join(", ") || UNEXPLAINED;
}

/** The columns that compare a value with the paper's. A value that is only noise has no ratio. */
function judge(value: number, conserved: boolean, reference?: Published): Partial<PlotPoint> {
  const noise = value < ROUND_OFF ? "round-off" : conserved ? "zero but for the time error" : undefined;
  if (!reference) return { remark: noise };
  const { published, independent } = reference;
  const ratio = value / published;
  return {
    published,
    ratio: noise ? undefined : ratio,
    independent,
    check: checkOf(value, conserved ? [0, CONSERVED] : boundsOf(reference)),
    remark: noise ??
      (Math.abs(ratio - 1) > AGREEMENT ? `differs from the paper: ${reasonToDiffer(reference)}` : undefined),
  };
}

/** The size of a cell or a span of [−1, 1]^d. */
function sizeOf({ mesh, basis }: Spec): number {
  return 2 / Math.min(...[choiceOf(mesh).cells as number | number[]].flat()) / Number(choiceOf(basis).spans ?? 1);
}

/** The columns of a point that is computed with the paper's own choices. */
function judgeAsPublished(value: number, reference: Published): Partial<PlotPoint> {
  if (reference.published <= SMALLEST_REFERENCE) return { asPublished: value };
  return { asPublished: value, asPublishedRatio: value / reference.published, cause: causeOf(reference, value) };
}

async function runCurve(plot: Plot, curve: Curve, method: Method, store: Store): Promise<PlotPoint[]> {
  const { asPublished: reproduces, ...numerics } = method;

  async function valueOf({ spec, ...manner }: Procedure, remark = ""): Promise<number> {
    const label = `${titleOf(plot)}${remark}, degree ${curve.degree}, h = ${sizeOf(spec)}`;
    const isLong = dimensionOf(plot) > 1 && sizeOf(spec) <= (plot.refine === "spans" ? 1 / 16 : 1 / 8);
    const engine = numerics.engine ?? (isLong ? await engineForLongRuns() : undefined);
    const value = (await measure(override(spec, { ...numerics, engine }), store, label, manner))[plot.quantity];
    if (value === undefined) throw new Error(`${titleOf(plot)} needs an equation with the field "p"`);
    return value;
  }

  const points: PlotPoint[] = [];
  let before: { h: number; value: number } | undefined;
  for (const level of plot.levels) {
    const spec = withSmallTimeError(plot, specAt(plot, curve, level));
    const reference = findPublished(plot, curve, level);
    const h = sizeOf(spec);
    const value = await valueOf({ spec });
    const conserved = plot.quantity === "energyChange" && conserves(spec);
    const point = conserved || value < ROUND_OFF ? undefined : { h, value };
    points.push({
      mass: describeSlot(curve.massInverse)!,
      degree: curve.degree,
      h,
      value,
      order: before && point && observedOrder(before, point),
      ...judge(value, conserved, reference),
      ...reproduces && reference &&
        judgeAsPublished(await valueOf(asPublished(spec, reference), ", as published"), reference),
    });
    before = point;
  }
  return points;
}

/** Every point of a plot, curve by curve. */
export async function runPlot(plot: Plot, method: Method = {}, store: Store = new Map()): Promise<PlotPoint[]> {
  const points = [];
  for (const curve of plot.curves) points.push(...await runCurve(plot, curve, method, store));
  return points;
}
