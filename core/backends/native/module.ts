/** Prints a program as C. Regions and passes go by their numbers, so none of a user's text gets into it. */
import type { BandMatrix } from "../../algebra/band_matrix.ts";
import { memoized, times } from "../../basics/lists.ts";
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
import { printGather, printPatch } from "./exchange.ts";
import { printMap } from "./map.ts";
import { LINE, type Share, shareOut, streamsOf } from "./prefetch.ts";
import { printProduct } from "./product.ts";
import { addendOf, addressOf, type Call, PREFETCH, type Routine, type Scope } from "./routine.ts";
import { isWrittenOut, printSmallProduct } from "./small_product.ts";
import { lines, prelude } from "./text.ts";
import { printWholeMap } from "./whole_map.ts";

/**
 * The one function that a module exports. It takes a frame, the number of a pass, and a range of blocks. The frame
 * lists the addresses of the alarm, the constants, the scratch memory, and then each region.
 */
export const ENTRY_POINT = "run_pass";

class Printer implements Scope {
  readonly lanes: number;
  readonly registers: number;
  /** Each function's name by its text, so that equal ones are printed once. */
  readonly functions = new Map<string, string>();
  readonly constants: number[] = [];
  readonly #program: Program;
  /** Most products recur, and are long. */
  readonly #products = new Map<string, Routine>();
  #matrices = 0;
  readonly #idOf = memoized((_: BandMatrix) => this.#matrices++);
  readonly #constantsOf = memoized(({ constants }: Routine) => {
    const start = this.constants.length;
    for (const value of constants) this.constants.push(value);
    return start;
  });

  constructor(program: Program, { lanes, registers }: Target) {
    this.#program = program;
    this.lanes = lanes;
    this.registers = registers;
  }

  pointer(region: string): string {
    return region === SCRATCH ? "scratch" : `r${this.#program.regions.findIndex(({ name }) => name === region)}`;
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
    return { routine, values: buffers.map((buffer) => addressOf(buffer, this)) };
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
      case "patch":
        return printPatch(instruction, this);
      case "while": {
        const goesOn = `any((Mask)(*(${addressOf(instruction.inputs[0], this)}) > 0.0))`;
        return `for (int round = 0; round < ${MAX_ITERATIONS} && ${goesOn}; round++) {`;
      }
      case "end":
        return "}";
    }
  }

  #call({ routine, values }: Call, share?: Share): string {
    const parameters = Object.entries(routine.parameters).map(([name, type]) => type + name);
    const args = [`constants + ${this.#constantsOf(routine)}`, ...values];
    let body = routine.body;
    if (body.includes("*alarm")) {
      parameters.push("int *alarm");
      args.push("alarm");
    }
    if (share) {
      const fetches = times(share.lines, (k) => `__builtin_prefetch(ahead + ${k * LINE}, 0, 2);`);
      body = body.replaceAll(PREFETCH, `${fetches.join(" ")} ahead += ${share.lines * LINE};`);
      parameters.push("const char *ahead");
      args.push(`${this.pointer(share.region)} + ${share.offset}`);
    }
    const text = lines(`(${["const double *k", ...parameters].join(", ")}) {`, body, "}");
    if (!this.functions.has(text)) this.functions.set(text, `${routine.name}_${this.functions.size}`);
    return `${this.functions.get(text)}(${args.join(", ")});`;
  }

  /** A function of a frame and a block. */
  pass(steps: readonly Step[], index: number): string {
    const { regions } = this.#program;
    const parts = steps.map((step) => this.#step(step));
    const calls = parts.filter((part) => typeof part !== "string");
    const shares = shareOut(streamsOf(steps.flat(), regions, this.lanes), calls.map(({ routine }) => routine));
    return lines(
      `ROUTINE pass${index}(char *const *frame, long block) {`,
      "int *alarm = (int *)frame[0];",
      "const double *constants = (double *)frame[1];",
      "char *scratch = frame[2];",
      regions.map((region, k) => `char *r${k} = frame[${3 + k}] + block * ${blockBytes(region, this.lanes)};`),
      parts.map((part) => typeof part === "string" ? part : this.#call(part, shares.shift())),
      "}",
    );
  }
}

export interface PrintedModule {
  /** It does not depend on the size of the mesh, so one library serves a whole study. */
  readonly source: string;
  readonly constants: Float64Array;
  /** The entries of scratch memory that a thread needs. */
  readonly scratch: number;
}

export function printModule(program: Program, target: Target): PrintedModule {
  const printer = new Printer(program, target);
  const scheduled = program.passes.map(({ instructions }) => schedule(instructions, isWrittenOut));
  const passes = scheduled.map(({ steps }, index) => printer.pass(steps, index));
  const source = lines(
    prelude(target),
    [...printer.functions].map(([text, name]) => `ROUTINE ${name}${text}`),
    passes,
    `static void (*const passes[])(char *const *, long) = {${passes.map((_, index) => `pass${index}`)}};`,
    `void ${ENTRY_POINT}(char *const *frame, unsigned pass, unsigned from, unsigned to) {`,
    "for (long block = from; block < to; block++) passes[pass](frame, block);",
    "}\n",
  );
  const scratch = Math.max(...scheduled.map(({ scratch }) => scratch));
  return { source, constants: Float64Array.from(printer.constants), scratch };
}
