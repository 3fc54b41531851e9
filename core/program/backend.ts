/** What the engine asks of a back end: its lanes, its memory, and code for some programs. */
import type { Program } from "../program/program.ts";

/** Runs pass number `pass` of program number `program` on the blocks from `from` up to `to`, which is not empty. */
export type Runner = (program: number, pass: number, from: number, to: number) => void;

/** What a back end is given. */
export interface Workload {
  readonly programs: readonly Program[];
  /** For each program, where each of its regions starts, in bytes from the start of the storage. */
  readonly addresses: readonly (readonly number[])[];
  /** The size of the storage. */
  readonly bytes: number;
  /** The most threads that will run it. */
  readonly threads: number;
}

/** How a worker gets its runner. The function travels as text, so it may use nothing from outside itself. */
export interface Connection {
  readonly connect: (data: never) => Runner;
  readonly data: unknown;
}

/** Programs that are ready to run, with their memory. */
export interface Machine {
  /** It holds the storage, which is zero at first. */
  readonly buffer: ArrayBufferLike;
  /** Where the storage starts. Its address is a multiple of 64. */
  readonly start: number;
  /** The size of the storage and of all that the back end has added. */
  readonly bytes: number;
  /** Runs on the calling thread. */
  readonly run: Runner;
  /** One for each further thread that it has room for. */
  readonly workers: readonly Connection[];
  /** Whether a guard has failed since the last call. */
  takeAlarm(): boolean;
}

export interface Backend {
  /** Its name in a spec. */
  readonly name: string;
  /** The number of cells in a block. */
  readonly lanes: number;
  /**
   * Throws unless a storage of this size fits, in each of some `processes` on this machine. Each needs `besides` more
   * bytes, outside the storage.
   */
  requireFit(bytes: number, processes?: number, besides?: number): void;
  load(workload: Workload): Machine | Promise<Machine>;
}
