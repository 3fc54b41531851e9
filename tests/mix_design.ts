// @ts-nocheck: specs are built from plain values here.
// Draws mixes until every pair of features has either run together or been refused by both names.
import * as fc from "fast-check";
import { CHOICES, NEEDS } from "./mix_specs.ts";

const ROWS = Object.keys(CHOICES);
const choicesIn = (row) => Object.keys(CHOICES[row]);
const plainIn = (row) => choicesIn(row)[0];

/** The mix with nothing special in it. */
export const PLAIN = Object.fromEntries(ROWS.map((row) => [row, plainIn(row)]));

/** What is special about a mix, for a test's message. */
export const describe = (mix) =>
  JSON.stringify(Object.fromEntries(Object.entries(mix).filter(([row, choice]) => choice !== plainIn(row))));

/** The part of a mix that an error's message names. */
export const namedIn = (message, mix) =>
  Object.fromEntries(Object.entries(mix).filter(([row, choice]) => CHOICES[row][choice]?.test(message)));

const needsOf = (part) =>
  Object.entries(part).flatMap(([row, choice]) => Object.entries(NEEDS[`${row}: ${choice}`] ?? {}));
const canBeWritten = (mix) => needsOf(mix).every(([row, choices]) => choices.includes(mix[row]));
const contains = (mix, part) => Object.keys(part).every((row) => mix[row] === part[row]);

/** The plainest mix that has a part, if there is one. */
function around(part) {
  const mix = { ...PLAIN, ...part };
  const needs = needsOf(part);
  for (const [row] of needs.filter(([row]) => !(row in part))) {
    mix[row] = choicesIn(row).find((choice) => needs.every(([other, all]) => other !== row || all.includes(choice)));
  }
  return canBeWritten(mix) ? mix : undefined;
}

/** Every two features of different rows that can be written down together. */
function allPairs() {
  const featuresIn = (row) => choicesIn(row).filter((choice) => !["none", "uniform"].includes(choice));
  const features = (rows) => rows.flatMap((row) => featuresIn(row).map((choice) => ({ [row]: choice })));
  return ROWS.flatMap((row, k) =>
    features([row]).flatMap((first) => features(ROWS.slice(k + 1)).map((second) => ({ ...first, ...second })))
  ).filter(around);
}

/**
 * A greedy covering design that learns from refusals. A mix that is refused tries none of its other pairs, so those
 * stay open, and later mixes keep clear of the clash unless it is the very pair that they are drawn for.
 */
export class Design {
  #seed;
  #clashes = [];
  /** The pairs that have neither run nor been refused. */
  open;

  /** The design for a seed. */
  static async seeded(seed) {
    const design = new Design();
    design.#seed = seed * 1e6;
    design.open = await design.#shuffled(allPairs());
    return design;
  }

  async #shuffled(list) {
    const orders = fc.shuffledSubarray(list, { minLength: list.length });
    return (await fc.sample(orders, { seed: this.#seed++, numRuns: 1, unbiased: true }))[0];
  }

  #clashesIn(mix) {
    return this.#clashes.filter((clash) => contains(mix, clash));
  }

  /** A mix with the first open pair, with no known clash if that can be, and with as many other open pairs as fit. */
  async draw() {
    const [pair] = this.open;
    const rows = await this.#shuffled(ROWS.filter((row) => !(row in pair)));
    let mix = around(pair);
    for (const row of [...rows, ...rows]) {
      const atStake = this.open.filter((pair) => row in pair);
      const worth = (mix) => atStake.filter((pair) => contains(mix, pair)).length - 1e3 * this.#clashesIn(mix).length;
      const choices = await this.#shuffled(choicesIn(row));
      const candidates = choices.map((choice) => ({ ...mix, [row]: choice })).filter(canBeWritten);
      mix = candidates.reduce((best, other) => worth(other) > worth(best) ? other : best);
    }
    // If the pair is likely to be refused, no other feature must stand in the way of that answer.
    return this.#clashesIn(mix).length ? around(pair) : mix;
  }

  /** Notes that a mix has run. */
  accept(mix) {
    this.open = this.open.filter((pair) => !contains(mix, pair));
    this.#clashes = this.#clashes.filter((clash) => !contains(mix, clash));
  }

  /** Notes that a mix was refused for the features in `clash`. Returns the pair that this settles, if any. */
  refuse(mix, clash) {
    const isSettled = contains(this.open[0], clash) || this.#clashesIn(mix).length > 0;
    this.#clashes.push(clash);
    if (isSettled) return this.open.shift();
  }
}
