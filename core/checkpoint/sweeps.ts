/**
 * Digests of the sources, the boundary data and the motion over time. They have a sample for each step, so that no burst
 * that the run can feel falls between two. A long run cannot afford them all at its start, so it takes a head start and
 * then keeps up, which leaves nothing to do when a checkpoint is wanted at once.
 */
import { alike, type Digest, joined, Tally } from "./digest.ts";
import type { Sweep } from "./header.ts";
import type { Sampler } from "./samplers.ts";
import type { Ranks } from "../ranks/ranks.ts";
import { onAnyRank } from "../ranks/reductions.ts";

/** A head start computes at most this many values, and takes at most this long if the user's functions are slow. */
const HEAD_START = { values: 1e6, milliseconds: 2000 };
/** The rest of the time to come gets a glance of this many samples. So does a run with fewer steps. */
const FEWEST_SAMPLES = 8;
/** Placing the whole mesh costs much of a stage, so beyond what a head start affords it is done less often. */
const STEPS_PER_PLACING = 4;
/** Where a sample lies in its interval. It is irrational, so that it falls on no zero of a signal with a round period. */
const OFFSET = Math.SQRT2 - 1;

/** A sweep in the making. */
class GrowingSweep {
  count = 0;
  readonly #tally = new Tally();

  constructor(
    readonly ranks: Ranks,
    readonly sampler: Sampler,
    readonly from: number,
    readonly spacing: number,
    readonly coarse = false,
  ) {}

  get nextTime(): number {
    return this.from + (this.count + OFFSET) * this.spacing;
  }

  /** Takes the next sample. If it must be valid and is not, it is left out, and the result is false. */
  grow(mustBeValid = false): boolean {
    const tally = new Tally();
    const valid = this.sampler.sample(this.count, this.nextTime, tally);
    if (mustBeValid && onAnyRank(this.ranks, !valid)) return false;
    this.#tally.include(tally.digest);
    this.count++;
    return true;
  }

  get sweep(): Sweep {
    const { sampler: { part }, from, spacing, count, coarse } = this;
    return { part, from, spacing, count, coarse, digest: joined(this.ranks, this.#tally.digest) };
  }
}

function endOf({ from, spacing, count }: Sweep): number {
  return from + count * spacing;
}

/**
 * Samples ahead of the run, and tells whether all was valid. It stops before a fault in a user's function, so that the
 * checkpoint of a run that ends there still fits once the function is mended.
 */
function lookAhead(growing: GrowingSweep, end: number, samples: number): boolean {
  const deadline = performance.now() + HEAD_START.milliseconds;
  for (let k = 0; k < samples && growing.nextTime < end; k++) {
    if (onAnyRank(growing.ranks, performance.now() > deadline)) break;
    if (!growing.grow(true)) return false;
  }
  return true;
}

/** The span of time that a run has before it, and its steps. */
export interface Course {
  readonly time: number;
  readonly end: number;
  readonly step: number;
}

/** The sweeps of one run. */
export class Sweeps {
  readonly #finished: Sweep[];
  readonly #growing: GrowingSweep[] = [];

  /** `earlier` are those of the checkpoint that the run goes on from. */
  constructor(readonly ranks: Ranks, samplers: readonly Sampler[], earlier: readonly Sweep[], course: Course) {
    this.#finished = earlier.filter(({ coarse }) => !coarse);
    for (const sampler of samplers) this.#begin(sampler, course);
  }

  #begin(sampler: Sampler, { time, end, step }: Course): void {
    const from = Math.max(0, ...this.#finished.filter(({ part }) => part === sampler.part).map(endOf));
    if (end - from <= 1e-9 * end) return;
    const affordable = HEAD_START.values / sampler.cost;
    const stride = sampler.placesMesh && (end - from) / step > affordable ? STEPS_PER_PLACING : 1;
    const fine = new GrowingSweep(this.ranks, sampler, from, Math.min(stride * step, (end - from) / FEWEST_SAMPLES));
    this.#growing.push(fine);
    while (fine.nextTime < time) fine.grow();
    if (!lookAhead(fine, end, affordable) || fine.nextTime >= end) return;
    const glance = new GrowingSweep(this.ranks, sampler, fine.nextTime, (end - fine.nextTime) / FEWEST_SAMPLES, true);
    lookAhead(glance, end, FEWEST_SAMPLES);
    this.#finished.push(glance.sweep);
  }

  /** Takes the samples up to a time that the run has reached. */
  catchUp(time: number): void {
    for (const growing of this.#growing) {
      while (growing.nextTime < time) growing.grow();
    }
  }

  get all(): Sweep[] {
    return [...this.#finished, ...this.#growing.map(({ sweep }) => sweep)].filter(({ count }) => count > 0);
  }
}

function repeat(ranks: Ranks, { from, spacing, count }: Sweep, sampler?: Sampler): Digest {
  if (!sampler) return [0, 0, 0];
  const again = new GrowingSweep(ranks, sampler, from, spacing);
  while (again.count < count) again.grow();
  return again.sweep.digest;
}

/** Whether a part does over time what stored sweeps say. */
export function sweepsAgree(
  ranks: Ranks,
  part: string,
  stored: readonly Sweep[],
  samplers: readonly Sampler[],
): boolean {
  const sampler = samplers.find((candidate) => candidate.part === part);
  return stored.every((sweep) => sweep.part !== part || alike(sweep.digest, repeat(ranks, sweep, sampler)));
}
