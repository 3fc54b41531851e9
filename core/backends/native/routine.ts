/** One C function of a module, with the arguments of one call of it. */
import type { Buffer, Instruction } from "../../program/program.ts";
import type { Target } from "./compiler.ts";

/** What an instruction's printer knows of its module. */
export interface Scope extends Target {
  isGlobal(buffer: Buffer): boolean;
  /** Whether the program is so long that compiling it matters more than the last bit of speed. */
  readonly isLong: boolean;
}

/** A routine has this mark once, in its main loop. Prefetches for the next block may take its place. */
export const PREFETCH = "/* prefetch */";

/** Calls that have the same body share one function. */
export interface Routine {
  /** What a profiler calls it, before a serial number. */
  readonly name: string;
  /** It may use `alarm`, and `k`, which points at its constants. */
  readonly body: string;
  /** Numbers stay out of the text, so that one library serves every sound speed, and compiles sooner. */
  readonly constants: readonly number[];
  /** The C type of each parameter, by its name. All are pointers. */
  readonly parameters: Readonly<Record<string, string>>;
  /** How often it passes its {@linkcode PREFETCH} mark. */
  readonly rounds: number;
  /** About how many vector operations it takes. */
  readonly work: number;
}

/** A place in the block's piece of a region. */
export interface Address {
  readonly region: string;
  readonly bytes: number;
}

export interface Call {
  readonly routine: Routine;
  /** Where each parameter points, in their order. */
  readonly addresses: readonly Address[];
  /** A whole number that the routine sees as `count`. */
  readonly count?: number;
}

export function addressOf(buffer: Buffer, scope: Scope): Address {
  const { region, offset } = buffer.place!;
  return { region, bytes: 8 * offset * (scope.isGlobal(buffer) ? 1 : scope.lanes) };
}

/** What a product adds to: nothing, its own result `y`, or another buffer `z`. */
export type Addend = "y" | "z" | undefined;

export function addendOf({ inputs: [, z], outputs: [y] }: Instruction): Addend {
  return z && (z === y ? "y" : "z");
}

/** Parameters that all point at vectors. */
export function vectorParameters(names: readonly string[]): Record<string, string> {
  return Object.fromEntries(names.map((name) => [name, "V *"]));
}

/** Collects a routine's constants. */
export class Numbers {
  readonly values: number[] = [];
  readonly #places = new Map<number, number>();

  /** The place of a number among the constants. */
  place(value: number): number {
    if (!this.#places.has(value)) this.#places.set(value, this.values.push(value) - 1);
    return this.#places.get(value)!;
  }
}
