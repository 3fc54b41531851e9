/** Prints a program as a WebAssembly module. */
import { MAX_ITERATIONS } from "../../algebra/algebra.ts";
import { times } from "../../lists.ts";
import { LANES } from "../storage.ts";
import { LIST_BYTES } from "./kernels.ts";
import {
  type Buffer,
  ENTRY,
  type Instruction,
  type Pass,
  PASSES,
  type Program,
  type Region,
  REGIONS,
} from "./program.ts";
import { Constants } from "./tiles.ts";
import { printFormula, ZERO } from "./wat_formula.ts";
import { advance, get, plus, printProduct, repeat } from "./wat_product.ts";

type Of<Kind> = Extract<Instruction, { kind: Kind }>;

const address = ({ place }: Buffer) => plus(place!.region, place!.offset);

/** Every entry of some buffers, as a buffer of its own. */
function entriesOf(buffers: readonly (Buffer | undefined)[]): Buffer[] {
  return buffers.flatMap((buffer) => {
    const { region, offset } = buffer!.place!;
    return times(buffer!.size, (i) => ({ ...buffer!, size: 1, place: { region, offset: offset + i * ENTRY } }));
  });
}

class Printer {
  /** Each function's name by its text, so that equal ones are printed once. */
  readonly functions = new Map<string, string>();

  constructor(readonly constants: Constants) {}

  #call(text: string, ...args: string[]): string {
    if (!this.functions.has(text)) this.functions.set(text, `$f${this.functions.size}`);
    return `(call ${this.functions.get(text)} ${args.join(" ")})`;
  }

  /** Calls a function that gets the address of each region that it names. */
  #callWithRegions(text: string): string {
    const regions = [...REGIONS, "scratch"].filter((region) => text.includes(get(region)));
    return this.#call(`${regions.map((region) => `(param $${region} i32)`).join(" ")}\n${text}`, ...regions.map(get));
  }

  #number = (value: number) => `(v128.load64_splat (i32.const ${this.constants.number(value)}))`;

  #product({ sweep, inputs: [x, z], outputs: [y] }: Of<"product">): string {
    const addend = !z ? "none" : z === y ? "y" : "z", buffers = addend === "z" ? [x!, y, z!] : [x!, y];
    return this.#call(
      printProduct(sweep, this.constants.tiles(sweep.matrix, z === y), addend),
      ...buffers.map(address),
    );
  }

  #map({ formula, whole, ...buffers }: Of<"map">): string {
    const [inputs, outputs] = whole
      ? [entriesOf(buffers.inputs), entriesOf(buffers.outputs)]
      : [buffers.inputs, buffers.outputs];
    const size = [...inputs, ...outputs].reduce((most, buffer) => Math.max(most, buffer?.size ?? 1), 1);
    const at = ({ place }: Buffer) => `offset=${place!.offset} (i32.add ${get(place!.region)} ${get("i")})`;
    // An input with a single entry is read before the loop over the entries, once for each of its two vectors.
    const single = [...inputs.keys()].filter((k) => size > 1 && inputs[k]?.size === 1);
    const { locals, body } = printFormula(formula, {
      number: this.#number,
      input: (k) => single.includes(k) ? get(`single${k}`) : `(v128.load ${at(inputs[k]!)})`,
      output: (k, value) => `(v128.store ${at(outputs[k]!)} ${value})`,
    });
    const vectors = !single.length ? repeat("n", 2 * size, body + advance("i", 16)) : repeat(
      "half",
      2,
      `${single.map((k) => `(local.set $single${k} (v128.load ${at(inputs[k]!)}))`).join("\n")}
      ${repeat("n", size, body + advance("i", ENTRY))} (local.set $i (i32.const 16))`,
    );
    return this.#callWithRegions(`(local $i i32) (local $n i32) (local $half i32) ${locals}
      ${single.map((k) => `(local $single${k} v128)`).join(" ")} ${vectors}`);
  }

  /** A list's item is a point's offset in the buffers and the address of its data. One lane is computed at a time. */
  #patch({ formula, list, inputs, outputs }: Of<"patch">): string {
    const at = ({ place }: Buffer) => `offset=${place!.offset} (i32.add ${get(place!.region)} ${get("point")})`;
    const data = (k: number) => `offset=${8 * k} (i32.load offset=4 ${get("item")})`;
    const { locals, body } = printFormula(formula, {
      number: this.#number,
      input: (k) => `(v128.load64_splat ${k < inputs.length ? at(inputs[k]!) : data(k - inputs.length)})`,
      output: (k, value) => `(f64.store ${at(outputs[k])} (f64x2.extract_lane 0 ${value}))`,
    });
    const [start, end] = [0, 4].map((offset) => `(i32.load offset=${list * LIST_BYTES + offset} ${get("patches")})`);
    const call = this.#callWithRegions(`(local $item i32) (local $point i32) ${locals}
      (local.set $item ${start})
      (loop (local.set $point (i32.load ${get("item")}))
        ${body}
        (br_if 0 (i32.ne (local.tee $item ${plus("item", 8)}) ${end})))`);
    return `(if (i32.ne ${start} ${end}) (then ${call}))`;
  }

  #gather({ first, stride, outputs }: Of<"gather">): string {
    const locate = (lane: number) =>
      `(local.set $from${lane} (i32.add ${get("allTraces")}
        (i32.shl (i32.load offset=${4 * (first * LANES + lane)} ${get("neighbours")}) (i32.const 3))))`;
    const copy = ({ place }: Buffer, f: number) =>
      `(v128.store offset=${place!.offset} ${get("scratch")} (v128.load64_lane offset=${f * stride * ENTRY} 1 ${
        get("from1")
      }
        (v128.load64_zero offset=${f * stride * ENTRY} ${get("from0")})))`;
    const pair = [locate(0), locate(1), ...outputs.map(copy), advance("neighbours", 8), advance("scratch", 16)].join(
      "\n",
    );
    return this.#callWithRegions(
      `(local $n i32) (local $from0 i32) (local $from1 i32) ${repeat("n", outputs[0].size * LANES / 2, pair)}`,
    );
  }

  instruction(instruction: Instruction): string {
    switch (instruction.kind) {
      case "product":
        return this.#product(instruction);
      case "map":
        return this.#map(instruction);
      case "patch":
        return this.#patch(instruction);
      case "gather":
        return this.#gather(instruction);
      case "while": {
        const positive = (half: number) =>
          `(f64x2.gt (v128.load offset=${half} ${address(instruction.inputs[0]!)}) ${ZERO})`;
        return `(local.set $rounds (i32.const ${MAX_ITERATIONS}))
          (loop $again (if (v128.any_true (v128.or ${positive(0)} ${positive(16)})) (then`;
      }
      case "end":
        return `(br_if $again (local.tee $rounds ${plus("rounds", -1)})))))`;
    }
  }

  /** Exports a function of the address of a table of `REGIONS`, the scratch address, and a range of blocks. */
  pass(name: Pass, { passes, strides }: Program): string {
    const locate = (region: Region, k: number) =>
      `(local.set $${region} (i32.add (i32.load offset=${4 * k} ${get("table")})
        (i32.mul ${get("block")} (i32.const ${strides[region] ?? 0}))))`;
    const block = `(param $table i32) (param $scratch i32) (param $block i32)
      (local $rounds i32) ${REGIONS.map((region) => `(local $${region} i32)`).join(" ")}
      ${REGIONS.map(locate).join("\n")}
      ${passes[name].map((instruction) => this.instruction(instruction)).join("\n")}`;
    return `(func (export "${name}") (param $table i32) (param $scratch i32) (param $block i32) (param $end i32)
      (loop ${this.#call(block, get("table"), get("scratch"), get("block"))}
        (br_if 0 (i32.ne (local.tee $block ${plus("block", 1)}) ${get("end")}))))`;
  }
}

/** The constants go at `start`. The text does not depend on the size of the mesh, so one module serves a whole study. */
export function printModule(program: Program, start: number, shared: boolean): { text: string; constants: Uint8Array } {
  const printer = new Printer(new Constants(start)), passes = PASSES.map((name) => printer.pass(name, program));
  const functions = [...printer.functions].map(([text, name]) => `(func ${name} ${text})`);
  const constants = printer.constants.bytes(), pages = Math.ceil((start + constants.length) / 2 ** 16);
  const memory = `(import "engine" "memory" (memory ${pages} 65536${shared ? " shared" : ""}))`;
  return { text: `(module ${[memory, ...functions, ...passes].join("\n")})`, constants };
}
