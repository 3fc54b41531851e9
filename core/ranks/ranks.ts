/** The processes that share one problem. A plain run is the case of a single one. */

/** The numbers that go to another rank in each exchange, and those that come from it. */
export interface Partner {
  readonly rank: number;
  readonly outgoing: Float64Array;
  readonly incoming: Float64Array;
}

/** Messages between neighbours, which travel while the caller does other work. */
export interface Exchange {
  start(): void;
  /** Lets them move on. Some networks make no progress by themselves. */
  progress(): void;
  finish(): void;
}

/**
 * Every rank must call these methods in the same order. Once one rank has failed within `together`, the next call
 * throws its error on all the others.
 */
export interface Ranks {
  /** This process's number, from 0. */
  readonly rank: number;
  /** How many there are. */
  readonly count: number;
  /** How many of them share this machine's memory. */
  readonly onMachine: number;
  /** How many of them may run on the same cores as this one. */
  readonly onCores: number;
  /** Replaces each number by the largest that any rank has in its place. A NaN may become infinity. */
  keepLargest(numbers: Float64Array): void;
  /** Replaces each number by the sum over the ranks. That is exact for whole numbers, and where all but one have 0. */
  addUp(numbers: Float64Array): void;
  /** Each rank's value, in the order of the ranks. A value is plain data, and may hold typed arrays and maps. */
  gather<T>(value: T): T[];
  /** The same for rank 0 alone. The others get an empty list. */
  gatherAtFirst<T>(value: T): T[];
  /** Prepares an exchange. It replaces the one before. */
  connect(partners: readonly Partner[]): Exchange;
  /** Runs an action, which may be asynchronous. If it throws on any rank, this throws on all. */
  together<T>(action: () => T): T;
  /** Gives unused memory back to the system, where many ranks may share a machine. It involves no other rank. */
  releaseMemory(): void;
}

/** A process that has the problem to itself. */
export const ALONE: Ranks = {
  rank: 0,
  count: 1,
  onMachine: 1,
  onCores: 1,
  keepLargest() {},
  addUp() {},
  gather: (value) => [value],
  gatherAtFirst: (value) => [value],
  connect: () => ({ start() {}, progress() {}, finish() {} }),
  together: (action) => action(),
  releaseMemory() {},
};
