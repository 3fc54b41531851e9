/** Makes sure that all ranks were given the same problem. Each would otherwise solve its part of another. */
import { times } from "../basics/lists.ts";
import { list } from "../basics/options.ts";
import type { Point } from "../basics/shapes.ts";
import type { Ranks } from "../ranks/ranks.ts";
import type { Condition } from "../scheme/boundaries.ts";
import type { Problem } from "./problem.ts";

/** Objects are followed to this depth. */
const DEEPEST = 8;

/** The users' functions are compared at this many times and places. */
const TRIALS = 64;

/** A hash of a value's data and of its functions' text, after Fowler, Noll and Vo. */
function hashOf(value: unknown, hash = 0x811c9dc5, depth = 0): number {
  const mix = (byte: number) => hash = Math.imul(hash ^ byte, 0x01000193);
  if (ArrayBuffer.isView(value)) {
    new Uint8Array(value.buffer, value.byteOffset, value.byteLength).forEach(mix);
  } else if (typeof value !== "object" || value === null || value instanceof URL) {
    for (const letter of `${String(value)};`) mix(letter.codePointAt(0)!);
  } else if (depth < DEEPEST) {
    for (const [key, entry] of value instanceof Map ? value : Object.entries(value)) {
      hash = hashOf(entry, hashOf(key, hash, depth + 1), depth + 1);
    }
  }
  return hash;
}

/** Throws unless every rank has the same values under the same keys. */
export function requireSame(ranks: Ranks, values: object): void {
  if (ranks.count === 1) return;
  const given = Object.entries(values).filter(([, value]) => value !== undefined);
  const [first, ...others] = ranks.gather(new Map(given.map(([key, value]) => [key, hashOf(value)])));
  others.forEach((other, k) => {
    const unlike = new Set([...first.keys(), ...other.keys()].filter((key) => first.get(key) !== other.get(key)));
    if (!unlike.size) return;
    throw new Error(
      `With "mpi", every rank must have the same spec, but ranks 0 and ${k + 1} differ in: ${list(unlike)}. ` +
        "Start all with the same script, flags and files, and let nothing depend on the rank or on chance",
    );
  });
}

/** What each function gives for each list of arguments. Entries that are no functions are left out. */
function hashesOf(functions: readonly unknown[], calls: readonly unknown[][]): number[][] {
  return functions.filter((given) => typeof given === "function").map((given) =>
    calls.map((values) => {
      try {
        return hashOf(given(...values));
      } catch {
        // A function's faults are for the run to report, if it ever asks about that place.
        return 0;
      }
    })
  );
}

/** Functions with the same text can still hold other numbers, so this compares what they give near some points. */
export function requireSameFunctions(
  problem: Problem,
  points: readonly Point[],
  conditions: readonly Condition[],
): void {
  const { ranks, spec, sources, receivers, engine, plugins: { motion } } = problem;
  if (ranks.count === 1) return;
  const trials = times(TRIALS, (k) => ({ x: points[k % points.length], t: spec.time.end * (k * Math.SQRT2 % 1) }));
  const alongX = points[0].map((_, axis) => Number(axis === 0));
  const inTime = (...functions: unknown[]) => hashesOf(functions, trials.map(({ t }) => [t]));
  const inSpace = (...functions: unknown[]) => hashesOf(functions, trials.map(({ x, t }) => [[...x], t, [...alongX]]));
  const member = (name: string) => Reflect.get(motion, name)?.bind(motion);
  const paths = "bind" in motion ? [...motion.boundaryPaths?.values() ?? []] : [];
  const ofExtensions = [...problem.extensions].map((
    [{ name }, { identity }],
  ) => [name, identity && [identity.numbers, inTime(identity.atTime), inSpace(identity.atPoint)]]);
  requireSame(ranks, {
    ...Object.fromEntries(ofExtensions),
    "the engine that could be started": engine.name,
    initial: inSpace(spec.initial),
    exact: inSpace(spec.exact),
    sources: inTime(...sources.flatMap(({ at, signal }) => [at, signal])),
    receivers: inTime(...Object.values(receivers)),
    boundaries: inSpace(...conditions.map(({ boundary: { data } }) => data?.at.bind(data))),
    motion: [inSpace(member("position"), member("shapes"), ...paths), inTime(member("directions"))],
  });
}
