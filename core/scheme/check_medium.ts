/** What an equation's varying medium must be like. */
import { isPoint, show } from "../basics/options.ts";
import type { Equation } from "../slots/equation.ts";

/**
 * The places of the two weights that every wave joins, which may be the same one. The waves' speeds go as one over the
 * root of their product. There are none without a medium, or without waves.
 */
export function wavePairOf({ fields, matrices, medium, flow }: Equation): readonly number[] {
  if (!medium) return [];
  if (flow) throw new Error('An equation cannot have both a "flow" and a "medium" that is fixed in space');
  const { weightOf } = medium;
  const isNumbered = isPoint(weightOf, fields.length) &&
    [...new Set(weightOf)].sort((a, b) => a - b).every((place, k) => place === k);
  if (!isNumbered) {
    throw new Error(
      `The "weightOf" of an equation's medium must give each of its ${fields.length} fields the place of a weight, ` +
        `counted from 0 without gaps; got ${show(weightOf)}`,
    );
  }
  const entries = matrices.flatMap((A) => A.flatMap((row, a) => row.flatMap((entry, b) => entry ? [[a, b]] : [])));
  const pairOf = (entry: number[]) => entry.map((field) => weightOf[field]).sort();
  const odd = entries.find((entry) => String(pairOf(entry)) !== String(pairOf(entries[0])));
  if (!odd) return entries.length ? pairOf(entries[0]) : [];
  const describe = ([a, b]: number[]) => `${fields[a]} with ${fields[b]}`;
  throw new Error(
    "An equation's medium must change the speeds of all its waves alike, so every entry of its matrices must join the " +
      `same two weights. Those that join ${describe(entries[0])} and ${describe(odd)} do not`,
  );
}
