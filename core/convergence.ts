/** How a result changes as the mesh is refined. */
import { isRecord, option, parseOptions, show } from "./basics/options.ts";
import { referenceCells } from "./basics/shapes.ts";
import { type Result, simulate, type SimulateOptions } from "./simulate.ts";

/** One run of a study: a number for the `cells` option of the spec's mesh, or keys that replace the spec's own. */
export type Level<S> = number | Partial<S>;

/** What {@linkcode convergence} runs and measures. */
export interface ConvergenceOptions<S, R = Result> {
  /** The runs, from coarse to fine. */
  readonly levels: readonly Level<S>[];
  /** What should tend to zero, such as an error. Its sign is dropped. */
  readonly quantity: (result: R) => number;
}

/** One level of a study. */
export interface ConvergenceRow {
  /** The side of a square or cube of the mean size of a cell, or of a span. Two triangles or six tetrahedra make one. */
  readonly h: number;
  /** The size of the quantity. */
  readonly value: number;
  /** The observed order since the level before, if there is one. */
  readonly order: number | undefined;
  /** The run's number of unknowns. */
  readonly unknowns: number;
  /** The wall time of its stepping. */
  readonly seconds: number;
}

const OPTIONS = {
  levels: option.custom<readonly Level<object>[]>(
    "the runs",
    "a list of at least one level, each a whole number of cells or a part of a spec",
    (x) =>
      Array.isArray(x) && x.length > 0 && x.every((level) => isRecord(level) || Number.isInteger(level) && level > 0),
  ),
  quantity: option.function<ConvergenceOptions<object>["quantity"]>("what to measure in a result"),
};

/**
 * The power of `h` that leads from one value to the other. There is none if the sizes are equal or a value is zero.
 *
 * ```ts
 * import { observedOrder } from "@undula/undula";
 *
 * console.log(observedOrder({ h: 0.5, value: 8e-3 }, { h: 0.25, value: 1e-3 })); // 3
 * ```
 */
export function observedOrder(
  coarse: { readonly h: number; readonly value: number },
  fine: { readonly h: number; readonly value: number },
): number | undefined {
  const refinement = Math.log(coarse.h / fine.h);
  const order = Math.log(coarse.value / fine.value) / refinement;
  // Two runs on one mesh may differ in h by the round-off of its volume.
  return Math.abs(refinement) > 1e-6 && Number.isFinite(order) ? order : undefined;
}

function atLevel(spec: { mesh: unknown }, level: Level<object>): object {
  if (typeof level !== "number") return { ...spec, ...level };
  const mesh = spec?.mesh;
  if (isRecord(mesh) && mesh.type) return { ...spec, mesh: { ...mesh, cells: level } };
  throw new Error(
    `The level ${level} sets the "cells" option, which the mesh ${show(mesh)} lacks; give { mesh } instead`,
  );
}

function meshSize({ volume, snapshot: { dimension, groups } }: Result): number {
  const cubes = groups.reduce((sum, { shape, count, spans }) => {
    const perCube = referenceCells[shape].factors.length === 1 ? [1, 2, 6][dimension - 1] : 1;
    return sum + count * spans ** dimension / perCube;
  }, 0);
  return (volume / cubes) ** (1 / dimension);
}

export async function convergence<S extends { mesh: unknown }>(
  spec: S,
  options: ConvergenceOptions<S>,
  control?: SimulateOptions,
): Promise<ConvergenceRow[]> {
  const { levels, quantity } = parseOptions("the convergence study", OPTIONS, options);
  const rows: ConvergenceRow[] = [];
  for (const refined of levels.map((level) => atLevel(spec, level))) {
    const result = await simulate(refined, control);
    const measured = quantity(result);
    if (!Number.isFinite(measured)) {
      throw new Error(
        `The quantity of a convergence study must be a finite number; got ${show(measured)} at level ` +
          `${rows.length + 1}. A result has errors only if its spec has "exact"`,
      );
    }
    const point = { h: meshSize(result), value: Math.abs(measured) };
    const before = rows.at(-1);
    rows.push({
      ...point,
      order: before && observedOrder(before, point),
      unknowns: result.unknowns,
      seconds: result.seconds,
    });
  }
  return rows;
}
