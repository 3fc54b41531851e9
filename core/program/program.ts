/**
 * Kernels as lists of instructions on one block of cells or faces. An entry holds a number for each member of the
 * block, one to a lane. Sizes and offsets count entries, so a program fits any number of lanes and any back end.
 */
import type { FaceLayout } from "../algebra/algebra.ts";
import type { Formula } from "../algebra/formula.ts";
import type { Sweep } from "../algebra/operator.ts";

/** A part of memory whose address a kernel is told. */
export interface Region {
  /** It may be a user's text, so a printer goes by the region's place in the list instead. */
  readonly name: string;
  /**
   * - `entries`: each block has `size` entries of doubles.
   * - `links`: each block has `size` entries of 32-bit unsigned indices into {@linkcode EXCHANGE}.
   * - `ranges`: each block has `size` pairs of 32-bit unsigned numbers: a first item of {@linkcode OVERRIDE_ITEMS}, and
   *   the one after the last.
   * - `global`: all blocks share it. A buffer there has one plain double, which counts for every lane.
   */
  readonly kind: "entries" | "links" | "ranges" | "global";
  readonly size: number;
}

/** The calling thread's own memory, for temporary buffers. It is not among a program's regions. */
export const SCRATCH = "scratch";
/** The constant buffers that the `prepare` pass leaves for the others. */
export const CACHE = "cache";
/** The doubles that one block may read from another. */
export const EXCHANGE = "exchange";
/** For each block, the range of items in each of its lists of overrides. */
export const OVERRIDE_RANGES = "override ranges";
/** Pairs of 32-bit unsigned numbers: an index among a buffer's doubles, and an index into {@linkcode EXCHANGE}. */
export const OVERRIDE_ITEMS = "override items";

/** The pass that computes the constant buffers. Every program has it, though it may be empty. */
export const PREPARE = "prepare";

/** No loop goes on for longer than this. */
export const MAX_ITERATIONS = 1000;

/** Where a buffer starts. */
export interface Place {
  readonly region: string;
  readonly offset: number;
}

/** An array of entries. */
export interface Buffer {
  readonly size: number;
  /** Whether it is the same at every stage, so that it is computed once. */
  readonly constant: boolean;
  /** Temporary buffers get theirs when the passes are linked. */
  place?: Place;
}

/** Applies a sweep to the first input, and adds the second if there is one. That one may be the output itself. */
export interface Product {
  readonly kind: "product";
  readonly sweep: Sweep;
}

/**
 * Applies a formula to each entry. An input with one entry counts for all, and with `faces`, one with an entry per face
 * counts for that face's points. An output may be an input on which it depends. A failed guard raises the alarm.
 */
export interface MapAction {
  readonly kind: "map";
  readonly formula: Formula;
  readonly faces?: FaceLayout;
  /** The formula is applied once instead, to all entries of each buffer in turn. */
  readonly whole?: boolean;
}

/** In each lane, entry `i` of output `f` is read from the exchange at `links[first + i] + f·stride·lanes`. */
export interface Gather {
  readonly kind: "gather";
  readonly links: string;
  readonly first: number;
  readonly stride: number;
}

/**
 * Overwrites single numbers of its outputs, which are also its inputs. For each item `[to, from]` in one of the block's
 * lists, double `to` of output `f` is read from the exchange at `from + f·stride·lanes`.
 */
export interface Override {
  readonly kind: "override";
  readonly list: number;
  readonly stride: number;
}

/** What lies between these two is repeated while the input of `while` is positive in any lane. Loops do not nest. */
export interface Loop {
  readonly kind: "while" | "end";
}

export type Action = Product | MapAction | Gather | Override | Loop;

export type Instruction = Action & {
  readonly inputs: readonly Buffer[];
  readonly outputs: readonly Buffer[];
};

/** The instructions of one kind. */
export type InstructionOf<Kind> = Extract<Instruction, { kind: Kind }>;

/** One sweep over a range of blocks. */
export interface Pass {
  readonly name: string;
  readonly instructions: readonly Instruction[];
}

/** All that is computed for one class of cells or faces. */
export interface Program {
  readonly regions: readonly Region[];
  readonly passes: readonly Pass[];
  /** The entries of scratch memory that a thread needs. */
  readonly scratch: number;
}

/** The bytes from one block's piece of a region to the next. */
export function blockBytes({ kind, size }: Region, lanes: number): number {
  return size * { entries: 8 * lanes, links: 4 * lanes, ranges: 8, global: 0 }[kind];
}

/** The names of the regions that an instruction reads or writes. */
export function regionsOf(instruction: Instruction): string[] {
  const named = [...instruction.inputs, ...instruction.outputs].flatMap(({ place }) => place?.region ?? []);
  if (instruction.kind === "gather") named.push(instruction.links, EXCHANGE);
  if (instruction.kind === "override") named.push(OVERRIDE_RANGES, OVERRIDE_ITEMS, EXCHANGE);
  return named;
}
