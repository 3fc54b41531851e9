/** Prints a program as a WebAssembly module. */
import type { BandMatrix } from "../../algebra/band_matrix.ts";
import { memoized } from "../../basics/lists.ts";
import {
  blockBytes,
  type Buffer,
  type Instruction,
  type InstructionOf,
  MAX_ITERATIONS,
  type Program,
  SCRATCH,
} from "../../program/program.ts";
import { chainsOf, isSmall } from "../../program/small_products.ts";
import { Constants } from "./constants.ts";
import { printGather, printOverride } from "./exchange.ts";
import { printMap, type Scope } from "./map.ts";
import { printPrefetch } from "./prefetch.ts";
import { printProduct } from "./product.ts";
import { printSmallProduct } from "./small_product.ts";
import { declare, ENTRY, get, HALVES, LANES, lines, plus, set, ZERO } from "./text.ts";

/** The bytes of a page of WebAssembly memory. */
export const PAGE = 2 ** 16;

class Printer implements Scope {
  /** Each function's name by its text, so that equal ones are printed once. */
  readonly functions = new Map<string, string>();
  /** Most products recur, and are long. */
  readonly #productTexts = new Map<string, string>();
  #matrices = 0;
  readonly #idOf = memoized((_: BandMatrix) => this.#matrices++);

  constructor(readonly program: Program, readonly constants: Constants) {}

  pointer = (region: string): string =>
    region === SCRATCH ? "scratch" : `r${this.program.regions.findIndex(({ name }) => name === region)}`;

  isGlobal = ({ place }: Buffer): boolean =>
    this.program.regions.some(({ name, kind }) => kind === "global" && name === place!.region);

  number = (value: number): string => `(v128.load64_splat (i32.const ${this.constants.number(value)}))`;

  get #pointers(): string[] {
    return this.program.regions.map(({ name }) => this.pointer(name));
  }

  #address({ place }: Buffer, bytes = 0): string {
    return plus(this.pointer(place!.region), ENTRY * place!.offset + bytes);
  }

  #call(text: string, ...args: string[]): string {
    if (!this.functions.has(text)) this.functions.set(text, `$f${this.functions.size}`);
    return `(call ${this.functions.get(text)} ${args.join(" ")})`;
  }

  /** Calls a function that gets the address of each region that it names. */
  #callWithRegions(text: string): string {
    const pointers = [...this.#pointers, "scratch"].filter((pointer) => text.includes(get(pointer)));
    return this.#call(lines(declare("param", "i32", pointers), text), ...pointers.map(get));
  }

  /** Products after the first add to its result. */
  #products(chain: readonly InstructionOf<"product">[]): string {
    const [{ sweep, inputs: [, z], outputs: [y] }] = chain;
    const addend = z && (z === y ? "y" : "z");
    const key = [sweep.inner, sweep.outer, addend, ...chain.map(({ sweep }) => this.#idOf(sweep.matrix))].join();
    const text = this.#productTexts.get(key) ??
      (isSmall(sweep)
        ? printSmallProduct(chain.map(({ sweep }) => sweep), this.number, addend)
        : printProduct(sweep, this.constants.tiles(sweep.matrix, z === y), addend));
    this.#productTexts.set(key, text);
    const buffers = [...chain.map(({ inputs: [x] }) => x), y, ...addend === "z" ? [z] : []];
    return this.#call(text, ...buffers.map((buffer) => this.#address(buffer)));
  }

  #instruction([instruction, ...chained]: readonly Instruction[]): string {
    switch (instruction.kind) {
      case "product":
        return this.#products([instruction, ...chained as InstructionOf<"product">[]]);
      case "map":
        return this.#callWithRegions(printMap(instruction, this));
      case "override":
        return this.#callWithRegions(printOverride(instruction, this));
      case "gather":
        return this.#callWithRegions(printGather(instruction, this));
      case "while": {
        const positive = HALVES.map((half) =>
          `(f64x2.gt (v128.load ${this.#address(instruction.inputs[0], half)}) ${ZERO})`
        );
        const open = `(loop $again (if (v128.any_true (v128.or ${lines(positive)})) (then`;
        return lines(set("rounds", `(i32.const ${MAX_ITERATIONS})`), open);
      }
      case "end":
        return `(br_if $again (local.tee $rounds ${plus("rounds", -1)})))))`;
    }
  }

  /** Exports a function of the address of a list of the regions' addresses, the scratch address, and a range of blocks. */
  pass(index: number): string {
    const { regions, passes } = this.program;
    const { instructions } = passes[index];
    const parameters = ["addresses", "scratch", "block"];
    const locate = regions.map((region, k) => {
      const offset = `(i32.mul ${get("block")} (i32.const ${blockBytes(region, LANES)}))`;
      return set(this.pointer(region.name), `(i32.add (i32.load ${plus("addresses", 4 * k)}) ${offset})`);
    });
    const onBlock = (body: string[], block: string) => {
      const locals = declare("local", "i32", ["rounds", "seen", ...this.#pointers]);
      const text = lines(declare("param", "i32", parameters), locals, locate, body);
      return this.#call(text, get("addresses"), get("scratch"), block);
    };
    const work = onBlock(chainsOf(instructions).map((chain) => this.#instruction(chain)), get("block"));
    const prefetch = onBlock(printPrefetch(instructions, regions, this.pointer), get("next"));
    const loop = lines(
      `(if (i32.ne (local.tee $next ${plus("block", 1)}) ${get("end")}) (then ${prefetch}))`,
      work,
      `(br_if 0 (i32.ne (local.tee $block ${get("next")}) ${get("end")}))`,
    );
    const head = lines(declare("param", "i32", [...parameters, "end"]), declare("local", "i32", ["next"]));
    return `(func (export "pass${index}") ${head} (loop ${loop}))`;
  }
}

export interface PrintedModule {
  readonly constants: Uint8Array;
  /**
   * For a plain memory, the text does not depend on the size of the mesh, so one module serves a whole study. A shared
   * one states its size in pages: if it could grow, the runtime would look the size up at every access.
   */
  text(sharedPages?: number): string;
}

/** The constants go at `start`. */
export function printModule(program: Program, start: number): PrintedModule {
  const printer = new Printer(program, new Constants(start));
  const passes = program.passes.map((_, index) => printer.pass(index));
  const functions = [...printer.functions].flatMap(([text, name]) => [`(func ${name}`, text, ")"]);
  const constants = printer.constants.bytes();
  const fewestPages = Math.ceil((start + constants.length) / PAGE);
  const limits = (pages?: number) => pages ? `${pages} ${pages} shared` : `${fewestPages} 65536`;
  return {
    constants,
    text: (pages) => lines(`(module (import "engine" "memory" (memory ${limits(pages)}))`, functions, passes, ")"),
  };
}
