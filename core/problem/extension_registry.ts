/** How extensions reach a run: through a spec key of their own, or attached to another plugin's value. */
import { isRecord, type Option } from "../basics/options.ts";
import type { Condition } from "../scheme/boundaries.ts";
import type { Context } from "../spec/registry.ts";
import { isCoreKey, type ParsedSpec } from "../spec/spec.ts";
import type { Extension } from "./problem.ts";

/** A key that a plugin adds to every spec. */
export interface SpecKey<T> {
  /** The key. */
  readonly name: string;
  /** The values that it takes. A spec may always leave it out. */
  readonly option: Option<T>;
  /** Makes the extensions for a value that has passed the option's check. It may give none, as for `false`. */
  create(value: T, context: Context, spec: ParsedSpec): readonly Extension[] | Promise<readonly Extension[]>;
}

const keys = new Map<string, SpecKey<unknown>>();

/** Adds a key to every spec. To give it a type, add it to the interface `SpecKeys` too. */
export function registerKey<T>(key: SpecKey<T>): void {
  if (keys.has(key.name) || isCoreKey(key.name)) throw new Error(`Cannot register the key "${key.name}": it is taken`);
  keys.set(key.name, key as SpecKey<unknown>);
}

export function addedOptions(): Record<string, Option<unknown>> {
  return Object.fromEntries(keys.values().map(({ name, option }) => [name, option.optional()]));
}

const ATTACHED = Symbol("extensions");

/** A copy of a plugin's value, which must be a plain object. It brings an extension to each run that uses it. */
export function withExtension<T extends object>(value: T, extension: Extension): T {
  return { ...value, [ATTACHED]: [...attachedTo(value), extension] };
}

/** The extensions that a plugin's value brings. */
export function attachedTo(value: unknown): Extension[] {
  return isRecord(value) && ATTACHED in value ? value[ATTACHED] as Extension[] : [];
}

/** The extensions of a run: those of its plugin `values`, and then those of the keys that plugins added. */
export async function extensionsOf(
  values: readonly unknown[],
  spec: ParsedSpec,
  context: Context,
): Promise<Extension[]> {
  const { added } = spec;
  const extensions = new Set(values.flatMap(attachedTo));
  for (const { name, create } of keys.values()) {
    if (added[name] !== undefined) {
      for (const extension of await create(added[name], context, spec)) extensions.add(extension);
    }
  }
  return [...extensions];
}

/** A condition of the spec, as the extensions want it. */
export function adaptCondition({ name, type, boundary }: Condition, extensions: readonly Extension[]): Condition {
  return { name, type, boundary: extensions.reduce((known, each) => each.changeBoundary?.(known) ?? known, boundary) };
}
