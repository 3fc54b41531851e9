/** Kernels as lists of instructions on one block of cells. Nothing here is specific to WebAssembly. */
import type { Formula } from "../../algebra/formula.ts";
import type { Sweep } from "../../algebra/operator.ts";
import { LANES } from "../storage.ts";

/** The bytes of one entry: a number for each cell of the block. */
export const ENTRY = 8 * LANES;

/** The bytes that tell a kernel where one list of boundary points starts and ends. */
export const LIST_BYTES = 8;

/** The parts of memory that a kernel is told the addresses of. All but the last three have a piece for each block. */
export const REGIONS = [
  "U",
  "J",
  "dU",
  "dJ",
  "q",
  "traces",
  "neighbours",
  "geometry",
  "cache",
  "patches",
  "factors",
  "stage",
  "allTraces",
] as const;

/** `scratch` is the calling thread's own. */
export type Region = typeof REGIONS[number] | "scratch";

/** The regions whose entries are the same in every lane. */
export const UNIFORM: readonly Region[] = ["factors", "stage"];

/** An array of entries. */
export interface Buffer {
  readonly size: number;
  /** Whether it is the same at every stage, so that it is computed once. */
  readonly constant: boolean;
  /** Temporary buffers get theirs when the kernels are linked. */
  place?: { readonly region: Region; readonly offset: number };
}

/** What each kind of instruction does to its `inputs` and `outputs`. */
export type Action =
  /** Applies a sweep to the first input, and adds the second if there is one. */
  | { readonly kind: "product"; readonly sweep: Sweep }
  /** Applies a formula to each entry. With `whole`, it is applied once, to all entries of each buffer in turn. */
  | { readonly kind: "map"; readonly formula: Formula; readonly whole?: boolean }
  /** Applies a formula at the boundary points of one of the block's lists. Inputs that are lacking are their data. */
  | { readonly kind: "patch"; readonly formula: Formula; readonly list: number }
  /** Reads the neighbours' traces at face points from `first` on. A trace has `stride` entries. */
  | { readonly kind: "gather"; readonly first: number; readonly stride: number }
  /** What lies between these two is repeated while the input of `while` is positive in any lane. */
  | { readonly kind: "while" | "end" };

/** A formula's input that it does not use is left out. */
export type Instruction = Action & {
  readonly inputs: readonly (Buffer | undefined)[];
  readonly outputs: readonly Buffer[];
};

/** The passes over a group's blocks: once, and twice per stage. */
export const PASSES = ["prepare", "traces", "update"] as const;
export type Pass = typeof PASSES[number];

export interface Program {
  readonly passes: Record<Pass, readonly Instruction[]>;
  /** The bytes of each block's piece of a region. */
  readonly strides: Partial<Record<Region, number>>;
  readonly scratchBytes: number;
}
