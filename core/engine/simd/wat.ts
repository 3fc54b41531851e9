/** Prints a program as a WebAssembly module. */
import { MAX_ITERATIONS } from "../../algebra/algebra.ts";
import type { BandMatrix } from "../../algebra/band_matrix.ts";
import { memoized, times } from "../../lists.ts";
import { LANES } from "../storage.ts";
import {
  type Buffer,
  ENTRY,
  type Instruction,
  LIST_BYTES,
  type Pass,
  PASSES,
  type Program,
  REGIONS,
  UNIFORM,
} from "./program.ts";
import { Constants } from "./tiles.ts";
import { printFormula, ZERO } from "./wat_formula.ts";
import { printPrefetch } from "./wat_prefetch.ts";
import { printProduct } from "./wat_product.ts";
import { canChain, isSmall, printSmallProduct } from "./wat_small_product.ts";
import { advance, declare, get, HALVES, lines, plus, repeat, set } from "./wat_text.ts";

/** The bytes of a page of WebAssembly memory. */
export const PAGE = 2 ** 16;

/** A short formula is repeated within its loop, up to about this many operations. */
const NODES_PER_ROUND = 140;

type Of<Kind> = Extract<Instruction, { kind: Kind }>;

const address = ({ place }: Buffer, offset = 0) => plus(place!.region, place!.offset + offset);

/** Every entry of some buffers, as a buffer of its own. */
function entriesOf(buffers: readonly (Buffer | undefined)[]): Buffer[] {
  return buffers.flatMap((buffer) => {
    const { region, offset } = buffer!.place!;
    return times(buffer!.size, (i) => ({ ...buffer!, size: 1, place: { region, offset: offset + i * ENTRY } }));
  });
}

/** The instructions one by one, except that products which can keep their sum in registers stay together. */
function chainsOf(instructions: readonly Instruction[]): Instruction[][] {
  const chains: Instruction[][] = [];
  for (const next of instructions) {
    const [first] = chains.at(-1) ?? [];
    const joins = first?.kind === "product" && next.kind === "product" && canChain(first.sweep, next.sweep) &&
      next.inputs[1] === first.outputs[0] && next.outputs[0] === first.outputs[0];
    if (joins) chains.at(-1)!.push(next);
    else chains.push([next]);
  }
  return chains;
}

class Printer {
  /** Each function's name by its text, so that equal ones are printed once. */
  readonly functions = new Map<string, string>();
  /** Most products recur, and are long. */
  readonly #productTexts = new Map<string, string>();
  #matrices = 0;
  readonly #idOf = memoized((_: BandMatrix) => this.#matrices++);

  constructor(readonly constants: Constants) {}

  #call(text: string, ...args: string[]): string {
    if (!this.functions.has(text)) this.functions.set(text, `$f${this.functions.size}`);
    return `(call ${this.functions.get(text)} ${args.join(" ")})`;
  }

  /** Calls a function that gets the address of each region that it names. */
  #callWithRegions(...parts: Parameters<typeof lines>): string {
    const text = lines(...parts), regions = [...REGIONS, "scratch"].filter((region) => text.includes(get(region)));
    return this.#call(lines(declare("param", "i32", regions), text), ...regions.map(get));
  }

  #number = (value: number) => `(v128.load64_splat (i32.const ${this.constants.number(value)}))`;

  /** Products after the first add to its result. */
  #products(chain: readonly Of<"product">[]): string {
    const [{ sweep, inputs: [, z], outputs: [y] }] = chain, addend = z && (z === y ? "y" : "z");
    const key = [sweep.inner, sweep.outer, addend, ...chain.map(({ sweep }) => this.#idOf(sweep.matrix))].join();
    const text = this.#productTexts.get(key) ??
      (isSmall(sweep)
        ? printSmallProduct(chain.map(({ sweep }) => sweep), this.#number, addend)
        : printProduct(sweep, this.constants.tiles(sweep.matrix, z === y), addend));
    this.#productTexts.set(key, text);
    const buffers = [...chain.map(({ inputs: [x] }) => x!), y, ...addend === "z" ? [z!] : []];
    return this.#call(text, ...buffers.map((buffer) => address(buffer)));
  }

  #map({ formula, whole, ...buffers }: Of<"map">): string {
    const inputs = whole ? entriesOf(buffers.inputs) : buffers.inputs;
    const outputs = whole ? entriesOf(buffers.outputs) : buffers.outputs, all = [...inputs, ...outputs];
    const size = all.reduce((most, buffer) => Math.max(most, buffer?.size ?? 1), 1);
    const regions = [...new Set(all.flatMap((buffer) => buffer?.place?.region ?? []))];
    const move = (bytes: number) => regions.map((region) => advance(region, bytes));
    // An input with a single entry is read before the loop over the entries, once for each vector unless they are equal.
    const single = [...inputs.keys()].filter((k) => size > 1 && inputs[k]?.size === 1);
    const load = (k: number, offset = 0) => `(v128.load ${address(inputs[k]!, offset)})`;
    const evaluation = (offset: number) =>
      printFormula(formula, {
        number: this.#number,
        input: (k) => single.includes(k) ? get(`single${k}`) : load(k, offset),
        output: (k, value) => `(v128.store ${address(outputs[k], offset)} ${value})`,
      });
    const loop = (count: number, step: number) => {
      const most = Math.max(1, Math.floor(NODES_PER_ROUND / formula.nodes.length));
      const unrolled = times(most, (k) => k + 1).findLast((k) => count % k === 0)!;
      return repeat(
        "n",
        count / unrolled,
        times(unrolled, (k) => evaluation(k * step).body).flat(),
        move(unrolled * step),
      );
    };
    const singles = single.map((k) => set(`single${k}`, load(k)));
    return this.#callWithRegions(
      declare("local", "i32", ["n", "half"]),
      declare("local", "v128", [...evaluation(0).locals, ...single.map((k) => `single${k}`)]),
      single.every((k) => UNIFORM.includes(inputs[k]!.place!.region))
        ? lines(singles, loop(2 * size, 16))
        : repeat("half", 2, singles, loop(size, ENTRY), move(16 - size * ENTRY)),
    );
  }

  /** A list's item is a point's offset in the buffers and the address of its data. One lane is computed at a time. */
  #patch({ formula, list, inputs, outputs }: Of<"patch">): string {
    const at = (buffer: Buffer) => `(i32.add ${address(buffer)} ${get("point")})`;
    const { locals, body } = printFormula(formula, {
      number: this.#number,
      input: (k) => `(v128.load64_splat ${k < inputs.length ? at(inputs[k]!) : plus("data", 8 * (k - inputs.length))})`,
      output: (k, value) => `(f64.store ${at(outputs[k])} (f64x2.extract_lane 0 ${value}))`,
    });
    const [start, end] = [0, 4].map((offset) => `(i32.load ${plus("patches", list * LIST_BYTES + offset)})`);
    const item = ["point", "data"].map((name, k) => set(name, `(i32.load ${plus("item", 4 * k)})`));
    const call = this.#callWithRegions(
      declare("local", "i32", ["item", "point", "data"]),
      declare("local", "v128", locals),
      set("item", start),
      `(loop ${lines(item, body)} (br_if 0 (i32.ne (local.tee $item ${plus("item", 8)}) ${end})))`,
    );
    return `(if (i32.ne ${start} ${end}) (then ${call}))`;
  }

  /** It reads two lanes at a time. */
  #gather({ first, stride, outputs }: Of<"gather">): string {
    const locate = [0, 1].map((lane) => {
      const index = `(i32.load ${plus("neighbours", 4 * (first * LANES + lane))})`;
      return set(`from${lane}`, `(i32.add ${get("allTraces")} (i32.shl ${index} (i32.const 3)))`);
    });
    const copy = outputs.map((output, f) => {
      const [low, high] = ["from0", "from1"].map((name) => plus(name, f * stride * ENTRY));
      return `(v128.store ${address(output)} (v128.load64_lane 1 ${high} (v128.load64_zero ${low})))`;
    });
    return this.#callWithRegions(
      declare("local", "i32", ["n", "from0", "from1"]),
      repeat("n", outputs[0].size * LANES / 2, locate, copy, advance("neighbours", 8), advance("scratch", 16)),
    );
  }

  #instruction([instruction, ...chained]: readonly Instruction[]): string {
    switch (instruction.kind) {
      case "product":
        return this.#products([instruction, ...chained as Of<"product">[]]);
      case "map":
        return this.#map(instruction);
      case "patch":
        return this.#patch(instruction);
      case "gather":
        return this.#gather(instruction);
      case "while": {
        const positive = HALVES.map((half) =>
          `(f64x2.gt (v128.load ${address(instruction.inputs[0]!, half)}) ${ZERO})`
        );
        const open = `(loop $again (if (v128.any_true (v128.or ${lines(positive)})) (then`;
        return lines(set("rounds", `(i32.const ${MAX_ITERATIONS})`), open);
      }
      case "end":
        return `(br_if $again (local.tee $rounds ${plus("rounds", -1)})))))`;
    }
  }

  /** Exports a function of the address of a table of `REGIONS`, the scratch address, and a range of blocks. */
  pass(name: Pass, { passes, strides }: Program): string {
    const parameters = ["table", "scratch", "block"];
    const locate = REGIONS.map((region, k) => {
      const offset = `(i32.mul ${get("block")} (i32.const ${strides[region] ?? 0}))`;
      return set(region, `(i32.add (i32.load ${plus("table", 4 * k)}) ${offset})`);
    });
    const onBlock = (body: string[], block: string) => {
      const head = [declare("param", "i32", parameters), declare("local", "i32", ["rounds", "seen", ...REGIONS])];
      return this.#call(lines(head, locate, body), get("table"), get("scratch"), block);
    };
    const work = onBlock(chainsOf(passes[name]).map((chain) => this.#instruction(chain)), get("block"));
    const prefetch = onBlock(printPrefetch(passes[name], strides), get("next"));
    const loop = lines(
      `(if (i32.ne (local.tee $next ${plus("block", 1)}) ${get("end")}) (then ${prefetch}))`,
      work,
      `(br_if 0 (i32.ne (local.tee $block ${get("next")}) ${get("end")}))`,
    );
    const head = lines(declare("param", "i32", [...parameters, "end"]), declare("local", "i32", ["next"]));
    return `(func (export "${name}") ${head} (loop ${loop}))`;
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
  const printer = new Printer(new Constants(start)), passes = PASSES.map((name) => printer.pass(name, program));
  const functions = [...printer.functions].flatMap(([text, name]) => [`(func ${name}`, text, ")"]);
  const constants = printer.constants.bytes(), fewest = Math.ceil((start + constants.length) / PAGE);
  const limits = (pages?: number) => pages ? `${pages} ${pages} shared` : `${fewest} 65536`;
  return {
    constants,
    text: (pages) => lines(`(module (import "engine" "memory" (memory ${limits(pages)}))`, functions, passes, ")"),
  };
}
