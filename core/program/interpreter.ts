/** Carries out a program in plain TypeScript, on blocks of one lane. */
import { evaluateFormula } from "../algebra/formula_evaluation.ts";
import { sweep } from "../algebra/operator.ts";
import { times } from "../basics/lists.ts";
import {
  blockBytes,
  type Buffer,
  EXCHANGE,
  type Instruction,
  type InstructionOf,
  MAX_ITERATIONS,
  OVERRIDE_ITEMS,
  OVERRIDE_RANGES,
  type Program,
  SCRATCH,
} from "./program.ts";

/** One instruction, ready to run on a block. */
type Step = (block: number) => void;

export class Interpreter {
  /** Set when a formula's guard fails. */
  alarm = false;
  readonly #program: Program;
  readonly #addresses: readonly number[];
  readonly #doubles: Float64Array;
  readonly #indices: Uint32Array;
  readonly #scratch: Float64Array;
  readonly #passes: Step[];

  /** `addresses` tells where each of the program's regions starts in `memory`, in bytes. */
  constructor(program: Program, memory: ArrayBufferLike, addresses: readonly number[]) {
    this.#program = program;
    this.#addresses = addresses;
    this.#doubles = new Float64Array(memory);
    this.#indices = new Uint32Array(memory);
    this.#scratch = new Float64Array(program.scratch);
    this.#passes = program.passes.map(({ instructions }) => this.#sequence(instructions));
  }

  run(pass: number, from: number, to: number): void {
    for (let block = from; block < to; block++) this.#passes[pass](block);
  }

  /** Where a block's piece of a region starts, counted in numbers of `width` bytes. */
  #start(name: string, width: number): (block: number) => number {
    const k = this.#program.regions.findIndex((region) => region.name === name);
    const first = this.#addresses[k] / width;
    const stride = blockBytes(this.#program.regions[k], 1) / width;
    return (block) => first + block * stride;
  }

  #view({ place, size }: Buffer): (block: number) => Float64Array {
    const { region, offset } = place!;
    if (region === SCRATCH) {
      const fixed = this.#scratch.subarray(offset, offset + size);
      return () => fixed;
    }
    const start = this.#start(region, 8);
    return (block) => this.#doubles.subarray(start(block) + offset, start(block) + offset + size);
  }

  #sequence(instructions: readonly Instruction[]): Step {
    const steps: Step[] = [];
    for (let n = 0; n < instructions.length; n++) {
      const instruction = instructions[n];
      if (instruction.kind === "product") steps.push(this.#product(instruction));
      if (instruction.kind === "map") steps.push(this.#map(instruction));
      if (instruction.kind === "gather") steps.push(this.#gather(instruction));
      if (instruction.kind === "override") steps.push(this.#override(instruction));
      if (instruction.kind !== "while") continue;
      const end = instructions.findIndex(({ kind }, k) => k > n && kind === "end");
      steps.push(this.#loop(instruction.inputs[0], instructions.slice(n + 1, end)));
      n = end;
    }
    return (block) => {
      for (const step of steps) step(block);
    };
  }

  #loop(condition: Buffer, instructions: readonly Instruction[]): Step {
    const goesOn = this.#view(condition);
    const body = this.#sequence(instructions);
    return (block) => {
      for (let round = 0; round < MAX_ITERATIONS && goesOn(block)[0] > 0; round++) body(block);
    };
  }

  #product(instruction: InstructionOf<"product">): Step {
    const [x, addend] = instruction.inputs.map((buffer) => this.#view(buffer));
    const y = this.#view(instruction.outputs[0]);
    if (!addend) return (block) => sweep(instruction.sweep, x(block), y(block));
    const product = new Float64Array(instruction.outputs[0].size);
    return (block) => {
      sweep(instruction.sweep, x(block), product);
      const before = addend(block);
      const after = y(block);
      for (let i = 0; i < product.length; i++) after[i] = before[i] + product[i];
    };
  }

  #map({ formula, faces, whole, inputs, outputs }: InstructionOf<"map">): Step {
    const split = (buffers: readonly Buffer[]) =>
      !whole
        ? buffers
        : buffers.flatMap(({ size, constant, place }) =>
          times(size, (i) => ({ size: 1, constant, place: { region: place!.region, offset: place!.offset + i } }))
        );
    const points = whole ? 1 : Math.max(...[...inputs, ...outputs].map(({ size }) => size));
    const results = split(outputs).map((buffer) => this.#view(buffer));
    const operands = split(inputs).map((buffer) => {
      const view = this.#view(buffer);
      if (buffer.size === 1 || buffer.size === points) return view;
      const spread = new Float64Array(points);
      return (block: number) => {
        const perFace = view(block);
        for (let p = 0; p < points; p++) spread[p] = perFace[Math.floor(p / faces!.inner) % faces!.count];
        return spread;
      };
    });
    return (block) => {
      const held = evaluateFormula(formula, operands.map((x) => x(block)), results.map((y) => y(block)), points);
      this.alarm ||= !held;
    };
  }

  #gather({ links, first, stride, outputs }: InstructionOf<"gather">): Step {
    const linksStart = this.#start(links, 4);
    const exchange = this.#start(EXCHANGE, 8)(0);
    const results = outputs.map((buffer) => this.#view(buffer));
    return (block) =>
      results.forEach((result, f) => {
        const values = result(block);
        const link = linksStart(block) + first;
        for (let i = 0; i < values.length; i++) {
          values[i] = this.#doubles[exchange + this.#indices[link + i] + f * stride];
        }
      });
  }

  #override({ list, stride, outputs }: InstructionOf<"override">): Step {
    const rangesStart = this.#start(OVERRIDE_RANGES, 4);
    const items = this.#start(OVERRIDE_ITEMS, 4)(0);
    const exchange = this.#start(EXCHANGE, 8)(0);
    const results = outputs.map((buffer) => this.#view(buffer));
    return (block) => {
      const range = rangesStart(block) + 2 * list;
      for (let item = this.#indices[range]; item < this.#indices[range + 1]; item++) {
        const to = this.#indices[items + 2 * item];
        const from = this.#indices[items + 2 * item + 1];
        results.forEach((result, f) => result(block)[to] = this.#doubles[exchange + from + f * stride]);
      }
    };
  }
}
