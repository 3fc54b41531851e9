/** Prints a program as C. Regions and passes go by their numbers, so none of a user's text gets into it. */
import type { BandMatrix } from "../../algebra/band_matrix.ts";
import { memoized, sum } from "../../basics/lists.ts";
import {
  blockBytes,
  type Buffer,
  type Instruction,
  type InstructionOf,
  MAX_ITERATIONS,
  type Program,
  SCRATCH,
} from "../../program/program.ts";
import { schedule, type Step } from "../../program/schedule.ts";
import type { Target } from "./compiler.ts";
import { printGather, printOverride } from "./exchange.ts";
import { printMap } from "./map.ts";
import { shareOut, streamsOf, withPrefetch } from "./prefetch.ts";
import { printProduct } from "./product.ts";
import { addendOf, type Address, addressOf, type Call, type Routine, type Scope } from "./routine.ts";
import { isWrittenOut, printSmallProduct } from "./small_product.ts";
import { lines, prelude } from "./text.ts";
import { printWholeMap } from "./whole_map.ts";

/** The one function that a module exports. It takes a frame, the number of a pass, and a range of blocks. */
export const ENTRY_POINT = "run_pass";

/** A frame lists the addresses of these, and then that of each region. */
export const FRAME_START = ["alarm", "constants", "table", "scratch"] as const;

/** A program with more instructions than this integrates in many parts, which all do the same on other buffers. */
const LONG_PROGRAM = 1000;

class Printer implements Scope {
  readonly lanes: number;
  readonly registers: number;
  readonly isLong: boolean;
  /** By their text, so that equal ones are printed once. */
  readonly routines = new Map<string, { name: string; number: number }>();
  readonly constants: number[] = [];
  /**
   * All calls, which as text would take most of the time of compiling. Each is the number of its routine, its count,
   * and its addresses. An address is a place in the frame, and a distance from there in units of 4 bytes.
   */
  readonly table: number[] = [];
  readonly #program: Program;
  /** Most products recur, and are long. */
  readonly #products = new Map<string, Routine>();
  #matrices = 0;
  readonly #idOf = memoized((_: BandMatrix) => this.#matrices++);
  readonly #startOf = memoized((constants: readonly number[]) => {
    const start = this.constants.length;
    for (const value of constants) this.constants.push(value);
    return start;
  });

  constructor(program: Program, { lanes, registers }: Target) {
    this.#program = program;
    this.lanes = lanes;
    this.registers = registers;
    this.isLong = sum(program.passes.map(({ instructions }) => instructions.length)) > LONG_PROGRAM;
  }

  isGlobal({ place }: Buffer): boolean {
    return this.#program.regions.some(({ name, kind }) => kind === "global" && name === place!.region);
  }

  #product(products: readonly InstructionOf<"product">[]): Call {
    const [{ sweep }] = products;
    const sweeps = products.map(({ sweep }) => sweep);
    const addends = products.map(addendOf);
    const chained = isWrittenOut(sweep);
    const key = [sweep.inner, sweep.outer, ...addends, ...sweeps.map(({ matrix }) => this.#idOf(matrix))].join();
    const routine = this.#products.get(key) ??
      (chained ? printSmallProduct(sweeps, addends[0], this) : printProduct(sweep, addends, this));
    this.#products.set(key, routine);
    const results = (
      product: Instruction,
    ) => [...product.outputs, ...addendOf(product) === "z" ? [product.inputs[1]] : []];
    const buffers = chained
      ? [...products.map(({ inputs }) => inputs[0]), ...results(products[0])]
      : products.flatMap((product) => [product.inputs[0], ...results(product)]);
    return { routine, addresses: buffers.map((buffer) => addressOf(buffer, this)) };
  }

  /** A call, or the text that opens or closes a loop. */
  #step(step: Step): Call | string {
    const [instruction] = step;
    switch (instruction.kind) {
      case "product":
        return this.#product(step as InstructionOf<"product">[]);
      case "map":
        return instruction.whole ? printWholeMap(instruction, this) : printMap(instruction, this);
      case "gather":
        return printGather(instruction, this);
      case "override":
        return printOverride(instruction, this);
      case "while": {
        const [place, words] = this.#locate(addressOf(instruction.inputs[0], this));
        const goesOn = `any((Mask)(*(V *)(r[${place}] + ${4 * words}) > 0.0))`;
        return `for (int round = 0; round < ${MAX_ITERATIONS} && ${goesOn}; round++) {`;
      }
      case "end":
        return "}";
    }
  }

  /** The two numbers of an address in the table. */
  #locate({ region, bytes }: Address): [number, number] {
    const place = region === SCRATCH
      ? FRAME_START.indexOf("scratch")
      : FRAME_START.length + this.#program.regions.findIndex(({ name }) => name === region);
    return [place, bytes / 4];
  }

  /** Adds a call to the table. A routine returns the place of the call after its own. */
  #call({ routine, addresses, count = 0 }: Call): void {
    const parameters = Object.entries({ k: "const double *", ...routine.parameters })
      .map(([name, type], k) => `${type}${name} = (${type})(r[at[${2 * k + 2}]] + 4L * at[${2 * k + 3}]);`);
    const text = lines(
      "(char *const *r, const unsigned *at) {",
      "const long count = at[1];",
      parameters,
      routine.body,
      `return at + ${2 * parameters.length + 2};`,
      "}",
    );
    if (!this.routines.has(text)) this.routines.set(text, { name: routine.name, number: this.routines.size });
    this.table.push(this.routines.get(text)!.number, count);
    this.table.push(FRAME_START.indexOf("constants"), 2 * this.#startOf(routine.constants));
    for (const address of addresses) this.table.push(...this.#locate(address));
  }

  /** A function of a frame and a block. Its routines get `r`, which is the frame moved on to that block. */
  pass(steps: readonly Step[], index: number): string {
    const { regions } = this.#program;
    const parts = steps.map((step) => this.#step(step));
    const calls = parts.filter((part) => typeof part !== "string");
    const shares = shareOut(streamsOf(steps.flat(), regions, this.lanes), calls.map(({ routine }) => routine));
    const strides = [...FRAME_START.map(() => 0), ...regions.map((region) => blockBytes(region, this.lanes))];
    const statements: string[] = [];
    let start = this.table.length;
    for (const part of [...parts, "}"]) {
      if (typeof part !== "string") this.#call(withPrefetch(part, shares.shift()));
      else {
        statements.push(`follow(r, table + ${start}, table + ${this.table.length});`, part);
        start = this.table.length;
      }
    }
    return lines(
      `static void pass${index}(char *const *frame, long block) {`,
      `char *r[] = {${strides.map((stride, k) => `frame[${k}] + block * ${stride}`)}};`,
      `const unsigned *table = (unsigned *)r[${FRAME_START.indexOf("table")}];`,
      statements,
    );
  }
}

export interface PrintedModule {
  /** It does not depend on the size of the mesh, so one library serves a whole study. */
  readonly source: string;
  readonly constants: Float64Array;
  readonly table: Uint32Array;
  /** The entries of scratch memory that a thread needs. */
  readonly scratch: number;
}

export function printModule(program: Program, target: Target): PrintedModule {
  const printer = new Printer(program, target);
  const scheduled = program.passes.map(({ instructions }) => schedule(instructions, isWrittenOut));
  const passes = scheduled.map(({ steps }, index) => printer.pass(steps, index));
  const names = [...printer.routines.values()].map(({ name, number }) => `${name}_${number}`);
  const source = lines(
    prelude(target),
    `#define alarm ((int *)r[${FRAME_START.indexOf("alarm")}])`,
    [...printer.routines.keys()].map((text, k) => `static const unsigned *${names[k]}${text}`),
    `static const unsigned *(*const routines[])(char *const *, const unsigned *) = {${[...names, 0]}};`,
    "INLINE void follow(char *const *r, const unsigned *at, const unsigned *end) {",
    "while (at < end) at = routines[*at](r, at);",
    "}",
    passes,
    `static void (*const passes[])(char *const *, long) = {${passes.map((_, index) => `pass${index}`)}};`,
    `void ${ENTRY_POINT}(char *const *frame, unsigned pass, unsigned from, unsigned to) {`,
    "for (long block = from; block < to; block++) passes[pass](frame, block);",
    "}\n",
  );
  const scratch = Math.max(...scheduled.map(({ scratch }) => scratch));
  return { source, constants: Float64Array.from(printer.constants), table: Uint32Array.from(printer.table), scratch };
}
