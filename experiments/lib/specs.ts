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

/** Text that differs whenever two specs do, as far as the source of their functions shows. */
export function fingerprint(value: unknown): string {
  return JSON.stringify(value, (_, part) => {
    if (typeof part === "function") return String(part);
    if (part?.constructor !== Object) return part;
    const keys = Object.keys(part).sort();
    return keys.join() === "type" ? part.type : Object.fromEntries(keys.map((key) => [key, part[key]]));
  });
}
