/** A run's warnings. Each is shown once, and by the first rank alone. */
import type { Problem } from "../problem/problem.ts";
import type { Ranks } from "../ranks/ranks.ts";
import { onAnyRank } from "../ranks/reductions.ts";

export class Warnings {
  /** After `share`, it is the same on every rank. */
  readonly all: string[] = [];
  /** The topics of those in `all`. A warning without a topic is its own. */
  readonly #topics = new Set<string>();
  /** Those that the other ranks have not heard of, by topic. */
  readonly #unshared = new Map<string, string>();

  constructor(readonly ranks: Ranks, readonly show: (message: string) => void) {}

  #keep(topic: string, message: string): void {
    if (this.#topics.has(topic)) return;
    this.#topics.add(topic);
    this.all.push(message);
    if (this.ranks.rank === 0) this.show(message);
  }

  readonly add: Problem["warn"] = (message, about) => {
    const topic = about?.topic ?? message;
    if (this.#topics.has(topic) || this.#unshared.has(topic)) return;
    this.#unshared.set(topic, message);
    // The other ranks wait for `share`, where those of the first rank come first.
    if (this.ranks.rank === 0) this.#keep(topic, message);
  };

  /** All ranks must call it at once. */
  share(): void {
    if (!onAnyRank(this.ranks, this.#unshared.size > 0)) return;
    const gathered = this.ranks.gather([...this.#unshared]).flat();
    this.#unshared.clear();
    for (const [topic, message] of gathered) this.#keep(topic, message);
  }
}
