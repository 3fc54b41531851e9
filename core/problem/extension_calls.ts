/** Questions that are put to all of a run's extensions at once. */
import type { Problem } from "./problem.ts";

/** The only one of some rivals, if there is any. A second is refused, with both names and what each `does`. */
export function atMostOne<T extends { readonly name: string }>(
  rivals: readonly T[],
  does: () => string,
): T | undefined {
  const [first, second] = rivals;
  if (second) throw new Error(`${first.name} and ${second.name} cannot both ${does()}`);
  return first;
}

/** Throws if the mesh at time `t` is one that an extension cannot serve. */
export function checkMeshForExtensions({ extensions }: Problem, t: number): void {
  for (const run of extensions.values()) run.checkMesh?.(t);
}
