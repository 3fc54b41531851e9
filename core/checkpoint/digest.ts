/**
 * Digests: weighted sums of many numbers. Unlike hashes, they can be compared up to round-off. Each weight follows from
 * a key, such as a cell or a name, so the terms can be added in any order and by several processes.
 */
import type { Ranks } from "../ranks/ranks.ts";

/** The weighted sum, the sum of the numbers' sizes, and the sum of the squares of their known errors. */
export type Digest = readonly [sum: number, size: number, variance: number];

/** Larger numbers could make a sum overflow, which JSON cannot hold. */
const LARGEST = 1e150;

/** Stirs a whole number into a 32-bit key, with the finishing rounds of MurmurHash3. */
function stir(key: number, part: number): number {
  let bits = Math.imul(key, 0x01000193) + part + 0x9e3779b9 | 0;
  bits = Math.imul(bits ^ bits >>> 16, 0x85ebca6b);
  bits = Math.imul(bits ^ bits >>> 13, 0xc2b2ae35);
  return bits ^ bits >>> 16;
}

/** The key of up to four whole numbers, such as a group, a cell and a point. */
export function keyOf(first: number, second = 0, third = 0, fourth = 0): number {
  return stir(stir(stir(stir(0, first), second), third), fourth);
}

/** The key of a name. */
export function keyOfName(name: string): number {
  return new TextEncoder().encode(name).reduce(stir, 0);
}

/** Whether a value can be a term of a digest. */
export function isSummable(value: unknown): boolean {
  return typeof value === "number" && Math.abs(value) < LARGEST;
}

/** A digest in the making. */
export class Tally {
  #sum = 0;
  #size = 0;
  #variance = 0;

  /** Adds the numbers that belong to a key. Each may be off by `error` in another engine. */
  add(key: number, values: ArrayLike<number>, error = 0): void {
    for (let i = 0; i < values.length; i++) {
      if (!isSummable(values[i])) continue;
      const random = stir(key, i) / 2 ** 32;
      // No weight is near zero, so that every number counts.
      this.#sum += values[i] * (random < 0 ? random - 0.5 : random + 0.5);
      this.#size += Math.abs(values[i]);
      this.#variance += error * error;
    }
  }

  /** Adds the terms of another digest. */
  include([sum, size, variance]: Digest): void {
    this.#sum += sum;
    this.#size += size;
    this.#variance += variance;
  }

  get digest(): Digest {
    return [this.#sum, this.#size, this.#variance];
  }
}

/** The digest of what `fill` adds. */
export function digestOf(fill: (tally: Tally) => void): Digest {
  const tally = new Tally();
  fill(tally);
  return tally.digest;
}

/** The digest of the terms that the ranks have among them. Every rank gets the same. */
export function joined(ranks: Ranks, own: Digest): Digest {
  const tally = new Tally();
  for (const digest of ranks.gather(own)) tally.include(digest);
  return tally.digest;
}

/** Whether two digests are of the same numbers, up to round-off. */
export function alike([sum, size, variance]: Digest, [otherSum]: Digest): boolean {
  return Math.abs(sum - otherSum) <= 1e-13 * size + 8 * Math.sqrt(variance);
}
