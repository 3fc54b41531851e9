/** The points of a plot: each run, and judged against the paper. */
import { observedOrder, type Spec } from "../../mod.ts";
import { measure, type Store } from "./measure.ts";
import { choiceOf, override, type Overrides } from "./overrides.ts";
import { type Curve, type Plot, specAt, titleOf } from "./plot.ts";
import { boundsOf, CONSERVED, findPublished, type Published, reasonToDiffer, ROUND_OFF } from "./published.ts";
import { describeSlot } from "./specs.ts";
import { conserves, withSmallTimeError } from "./time_error.ts";

export type PlotPoint = {
  readonly mass: string;
  readonly degree: number;
  readonly h: number;
  readonly value: number;
  readonly order?: number;
  readonly published?: number;
  /** The value over the published one. */
  readonly ratio?: number;
  readonly independent?: number;
  /** Whether the value is in the range of a correct solver, where there is such a range. */
  readonly check?: "pass" | "MISS";
  readonly remark?: string;
};

/** The flags that change how a point is computed, but not its problem. */
export type Numerics = Pick<Overrides, "stepper" | "step" | "cfl" | "engine" | "threads">;

/** A value this close to the paper's needs no remark. */
const AGREEMENT = 0.05;

function checkOf(value: number, bounds?: readonly [number, number]): PlotPoint["check"] {
  return bounds && (value >= bounds[0] && value <= bounds[1] ? "pass" : "MISS");
}

/** The columns that compare a value with the paper's. A value that is only noise has no ratio. */
function judge(value: number, conserved: boolean, reference?: Published): Partial<PlotPoint> {
  const noise = value < ROUND_OFF ? "round-off" : conserved ? "zero but for the time error" : undefined;
  if (!reference) return { remark: noise };
  const { published, independent } = reference, ratio = value / published;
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

async function runCurve(plot: Plot, curve: Curve, numerics: Numerics, store: Store): Promise<PlotPoint[]> {
  const points: PlotPoint[] = [], mass = describeSlot(curve.massInverse)!;
  let before: { h: number; value: number } | undefined;
  for (const level of plot.levels) {
    const spec = override(withSmallTimeError(plot, specAt(plot, curve, level)), numerics), h = sizeOf(spec);
    const value = (await measure(spec, store, `${titleOf(plot)}, degree ${curve.degree}, h = ${h}`))[plot.quantity];
    if (value === undefined) throw new Error(`${titleOf(plot)} needs an equation with the field "p"`);
    const conserved = plot.quantity === "energyChange" && conserves(spec);
    const point = conserved || value < ROUND_OFF ? undefined : { h, value };
    const order = before && point && observedOrder(before, point);
    const verdict = judge(value, conserved, findPublished(plot, curve, level));
    points.push({ mass, degree: curve.degree, h, value, order, ...verdict });
    before = point;
  }
  return points;
}

/** Every point of a plot, curve by curve. */
export async function runPlot(plot: Plot, numerics: Numerics = {}, store: Store = new Map()): Promise<PlotPoint[]> {
  const points = [];
  for (const curve of plot.curves) points.push(...await runCurve(plot, curve, numerics, store));
  return points;
}
