/** Says in words how two problems differ. */
import { show } from "../basics/options.ts";
import type { Fingerprint } from "./header.ts";

/** The parts that each part's digest depends on. It says nothing if one of those differs. */
const DEPENDS_ON: Record<string, string[]> = {
  basis: ["mesh"],
  motion: ["equation", "mesh", "basis"],
  massInverse: ["equation", "mesh", "basis"],
  flux: ["equation", "mesh", "motion"],
  boundaries: ["equation", "mesh", "basis", "motion", "flux"],
  "sources' signals": ["sources"],
};

/** How messages show what the spec gave for a part. */
export function labelOf(given: unknown): string {
  return given === undefined ? "the default" : show(given);
}

/** Describes the parts whose digests are unlike, without those that only follow from another. */
export function describeDifferences(
  unlike: readonly string[],
  stored: Fingerprint<unknown>,
  now: Fingerprint<unknown>,
): string[] {
  return unlike.flatMap((part) => {
    const before = stored[part]?.label ?? "absent";
    const after = now[part]?.label ?? "absent";
    if (before !== after) return `${part} (was ${before}, is ${after})`;
    return DEPENDS_ON[part]?.some((other) => unlike.includes(other)) ? [] : `${part} (other values)`;
  });
}
