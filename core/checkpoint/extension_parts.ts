/** What extensions add to the fingerprint and to its samples. */
import { partsOf } from "../basics/expression.ts";
import { largest } from "../basics/lists.ts";
import type { Identity } from "../problem/problem.ts";
import { labelOf } from "./differences.ts";
import { digestOf, joined, keyOf } from "./digest.ts";
import type { Fingerprint } from "./header.ts";
import type { Places } from "./places.ts";
import type { Subject } from "./subject.ts";

/** A point's position has this relative error from one engine to another, and so may what depends on it. */
const ERROR = 1e-10;

export function extensionParts({ identities, ranks, topology }: Subject): Fingerprint {
  return Object.fromEntries(
    identities.entries().map(([name, { given, numbers = [], formulas = [], cells = [] }]) => {
      const digest = digestOf((tally) => {
        for (const id of cells) if (topology.owns(id)) tally.add(keyOf(2, id.group, topology.wholeCell(id)), [1]);
        if (ranks.rank > 0) return;
        tally.add(keyOf(0), [1, ...numbers]);
        formulas.forEach(({ entries }, k) => tally.add(keyOf(1, k), entries.map((x) => partsOf(x).value)));
      });
      return [name, { label: labelOf(given), digest: joined(ranks, digest) }];
    }),
  );
}

/** What one sample of an extension asks on this rank, as keys with functions. The cells take `turns`. */
export function* extensionQuestions(
  places: Places,
  { atTime, atPoint, cells }: Identity,
  turns: number,
  index: number,
  time: number,
): Iterable<[key: number, ask: () => readonly number[], errorOf: typeof largest]> {
  const errorOf = (values: ArrayLike<number>) => ERROR * largest(values);
  const { ranks, topology } = places.subject;
  if (atTime && ranks.rank === 0) yield [keyOf(index), () => atTime(time), errorOf];
  if (!atPoint || !cells) return;
  const spots = places.spaces.map(({ size }, group) => places.inside(group, size));
  for (const id of cells) {
    const cell = topology.wholeCell(id);
    if (cell % turns !== index % turns || !topology.owns(id)) continue;
    const spot = spots[id.group][Math.floor(index / turns) % spots[id.group].length];
    yield [keyOf(id.group, cell, index), () => atPoint(places.atRest(id, spot), time), errorOf];
  }
}
