/** A plot of a quantity against h, and the runs that make it. */
import { referenceCells, type Shape, type Spec } from "../../mod.ts";
import { choiceOf, override, type Overrides } from "./overrides.ts";
import { describeSlot, fingerprint } from "./specs.ts";

export type Quantity = "energyChange" | "pressureError";

/** What sets one curve of a plot apart. */
export type Curve = Required<Pick<Overrides, "degree" | "massInverse">>;

export interface Plot {
  /** Its number in the paper, if it is there. */
  readonly number?: number;
  /** The problem, in a few words. */
  readonly name: string;
  readonly spec: Spec;
  /** Whether its data jump, which puts energy into the fastest modes. */
  readonly hasJump?: boolean;
  readonly quantity: Quantity;
  readonly curves: readonly Curve[];
  /** What is refined. The cells along each axis by default. */
  readonly refine?: "cells" | "spans";
  /** Their number at each level. */
  readonly levels: readonly number[];
  /** How many levels a default run takes. All by default. */
  readonly quick?: number;
  /** The order that theory gives a degree, if it gives one. */
  readonly order?: (degree: number) => number;
}

/** A weight-adjusted curve for each degree. */
export function weightAdjusted(...degrees: number[]): Curve[] {
  return degrees.map((degree) => ({ degree, massInverse: { type: "weight-adjusted" } }));
}

/** The curves of most of the paper's plots. */
export const ADJUSTED: Curve[] = weightAdjusted(2, 3, 4);

/** The same, with the exact mass inverse to compare. */
export const ADJUSTED_AND_EXACT: Curve[] = [...ADJUSTED, { degree: 2, massInverse: { type: "exact" } }];

export function dimensionOf({ spec }: Plot): number {
  return referenceCells[choiceOf(spec.mesh).shape as Shape].dimension;
}

/** The spec of one point, before its time stepping is chosen. */
export function specAt({ spec, refine }: Plot, curve: Curve, level: number): Spec {
  return override(spec, { ...curve, ...(refine === "spans" ? { spans: level } : { cells: [level] }) });
}

export function titleOf({ number, name, quantity }: Plot): string {
  return `${number ? `Plot ${number}. ` : ""}${name}: ${
    quantity === "energyChange" ? "energy change" : "pressure error"
  }`;
}

export function subtitleOf(plot: Plot): string {
  const { mesh, basis, flux } = plot.spec;
  return `${dimensionOf(plot)}D, ${choiceOf(basis).type} on ${choiceOf(mesh).shape} cells, ${describeSlot(flux)} flux`;
}

function distinct<T>(items: readonly T[], key: (item: T) => unknown): T[] {
  return [...new Map(items.map((item) => [fingerprint(key(item)), item])).values()];
}

function overridden(plot: Plot, { degree, massInverse, ...given }: Overrides): Plot {
  const { [plot.refine ?? "cells"]: levels, ...rest } = given;
  const spec = override(plot.spec, rest);
  const curves = plot.curves.map((curve) => ({
    degree: degree ?? curve.degree,
    massInverse: massInverse ?? curve.massInverse,
  }));
  return {
    ...plot,
    spec,
    number: fingerprint(spec) === fingerprint(plot.spec) ? plot.number : undefined,
    curves: distinct(curves, (curve) => curve),
    ...(levels && { levels: [levels].flat(), quick: undefined }),
  };
}

/**
 * Plots with the flags that change their problem applied. One that changes is no longer the paper's, and is dropped if
 * it has become another of the list: so `--flux central` picks the plots of that flux.
 */
export function overridePlots(plots: readonly Plot[], given: Overrides): Plot[] {
  const changed = plots.map((plot) => overridden(plot, given));
  const unchangedLast = changed.toSorted((a, b) => Number(!!a.number) - Number(!!b.number));
  const kept = distinct(unchangedLast, ({ spec, quantity }) => [spec, quantity]);
  return changed.filter((plot) => kept.includes(plot));
}
