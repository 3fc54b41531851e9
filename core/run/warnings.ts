/** A run's warnings. Each is shown once, and by the first rank alone. */
import type { Ranks } from "../ranks/ranks.ts";
import { onAnyRank } from "../ranks/reductions.ts";

export class Warnings {
  readonly all: string[] = [];
  /** Those that the other ranks have not heard of. */
  #unshared: string[] = [];

  constructor(readonly ranks: Ranks, readonly show: (message: string) => void) {}

  #keep(message: string): boolean {
    if (this.all.includes(message)) return false;
    this.all.push(message);
    if (this.ranks.rank === 0) this.show(message);
    return true;
  }

  readonly add = (message: string): void => {
    if (this.#keep(message)) this.#unshared.push(message);
  };

  /** All ranks must call it at once. */
  share(): void {
    if (!onAnyRank(this.ranks, this.#unshared.length > 0)) return;
    for (const message of this.ranks.gather(this.#unshared.splice(0)).flat()) this.#keep(message);
  }
}
