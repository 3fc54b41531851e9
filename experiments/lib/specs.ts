/** Small helpers for writing and showing specs. */
import type { Simplex, Spec } from "../../mod.ts";
import { choiceOf } from "./overrides.ts";
import type { Row } from "./table.ts";

export function simplexOf(dimension: number): Simplex {
  return (["line", "triangle", "tetrahedron"] as const)[dimension - 1];
}

/** What a slot holds, in a few words. */
export function describeSlot(slot: unknown): string | undefined {
  if (slot === undefined) return undefined;
  const { type, ...options } = choiceOf(slot);
  if (!type) return "custom";
  const plain = Object.entries(options).filter(([, value]) => Array.isArray(value) || Object(value) !== value);
  return plain.length ? `${type} (${plain.map(([key, value]) => `${key} ${value}`).join(", ")})` : type;
}

/** The choices that a spec makes, to head a summary. */
export function describe({ mesh, basis, motion, flux, massInverse, time }: Spec): Row {
  const slots = Object.entries({ mesh, basis, motion, flux, massInverse, stepper: time.stepper });
  return { ...Object.fromEntries(slots.map(([key, slot]) => [key, describeSlot(slot)])), endTime: time.end };
}
