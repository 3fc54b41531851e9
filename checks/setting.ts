/** The small problem in which a plugin is checked. */
import { largest } from "../core/basics/lists.ts";
import { formatNumbers } from "../core/basics/options.ts";
import type { Problem } from "../core/problem/problem.ts";
import { setUp } from "../core/problem/set_up.ts";
import type { SpecOf } from "../core/spec/spec.ts";
import type { Plugins } from "../plugins/mod.ts";

/** What a plugin is checked with. By default: acoustics on a 2 × 2 box of cubic triangles, up to time 1. */
export type CheckOptions = Partial<Pick<SpecOf<Plugins>, "equation" | "mesh" | "basis" | "flux" | "time">>;

export const SMALL_PROBLEM = {
  mesh: { type: "box", shape: "triangle", cells: 2 },
  basis: { type: "polynomial", degree: 3 },
  motion: "sinusoidal",
  boundaries: { default: { close: ({ A, inner }) => A(inner) } },
  time: { end: 1 },
  engine: "reference",
} satisfies SpecOf<Plugins>;

export function problemWith(keys: Partial<SpecOf<Plugins>>): Promise<Problem> {
  return setUp({ ...SMALL_PROBLEM, ...keys });
}

/** Throws `failure` unless two lists agree to a share of the larger one's size, or of `scale`. */
export function requireEqual(
  a: ArrayLike<number>,
  b: ArrayLike<number>,
  failure: string,
  share = 1e-9,
  scale = 0,
): void {
  const gap = largest(Array.from(a, (x, i) => x - b[i]));
  if (!(gap <= share * Math.max(largest(a), largest(b), scale))) {
    throw new Error(`${failure} (off by ${formatNumbers(gap)})`);
  }
}
