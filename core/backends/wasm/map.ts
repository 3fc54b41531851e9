/** Prints the loop that applies a formula to each entry. */
import { times } from "../../basics/lists.ts";
import type { Buffer, InstructionOf } from "../../program/program.ts";
import { printFormula } from "./formula.ts";
import { advance, declare, ENTRY, get, lines, plus, repeat, set } from "./text.ts";

/** A short formula is repeated within its loop, up to about this many operations. */
const NODES_PER_ROUND = 140;

/** What an instruction's printer knows of its module. */
export interface Scope {
  /** The local that holds the address of a region. */
  pointer(region: string): string;
  isGlobal(buffer: Buffer): boolean;
  /** Loads a constant. */
  number(value: number): string;
}

/** Every entry of some buffers, as a buffer of its own. */
function entriesOf(buffers: readonly Buffer[]): Buffer[] {
  return buffers.flatMap(({ size, constant, place }) =>
    times(size, (i) => ({ size: 1, constant, place: { region: place!.region, offset: place!.offset + i } }))
  );
}

/** The body of a function that has the address of each region that it names. */
export function printMap(instruction: InstructionOf<"map">, scope: Scope): string {
  const { formula, whole } = instruction;
  const inputs = whole ? entriesOf(instruction.inputs) : instruction.inputs;
  const outputs = whole ? entriesOf(instruction.outputs) : instruction.outputs;
  const points = [...inputs, ...outputs].reduce((most, { size }) => Math.max(most, size), 1);
  const faces = instruction.faces ?? { count: 1, inner: points };
  const pointerOf = ({ place }: Buffer) => scope.pointer(place!.region);

  // Inputs that stay the same over a face are read before the loop over its points, through pointers of their own.
  const isSteady = (buffer: Buffer) => scope.isGlobal(buffer) || buffer.size < points;
  const steady = inputs.filter(isSteady);
  const perLane = steady.filter((buffer) => !scope.isGlobal(buffer));
  const steadyPointer = (buffer: Buffer) => `${pointerOf(buffer)}_${buffer.size === 1 ? "cell" : "face"}`;
  const steadyPointers = new Map(perLane.map((buffer) => [steadyPointer(buffer), buffer]));
  const readSteady = steady.map((buffer, k) =>
    set(
      `steady${k}`,
      scope.isGlobal(buffer)
        ? `(v128.load64_splat ${plus(pointerOf(buffer), 8 * buffer.place!.offset)})`
        : `(v128.load ${plus(steadyPointer(buffer), ENTRY * buffer.place!.offset)})`,
    )
  );

  const pointers = new Set([...inputs, ...outputs].filter((buffer) => !isSteady(buffer)).map(pointerOf));
  const move = (bytes: number) => bytes ? [...pointers].map((pointer) => advance(pointer, bytes)) : [];
  const address = (buffer: Buffer, bytes: number) => plus(pointerOf(buffer), ENTRY * buffer.place!.offset + bytes);
  const evaluation = (bytes: number) =>
    printFormula(formula, {
      number: scope.number,
      input: (k) =>
        isSteady(inputs[k]) ? get(`steady${steady.indexOf(inputs[k])}`) : `(v128.load ${address(inputs[k], bytes)})`,
      output: (k, value) => `(v128.store ${address(outputs[k], bytes)} ${value})`,
    });

  function overPoints(count: number, step: number): string {
    const most = Math.max(1, Math.floor(NODES_PER_ROUND / formula.nodes.length));
    const unrolled = times(most, (k) => k + 1).findLast((k) => count % k === 0)!;
    return repeat(
      "n",
      count / unrolled,
      times(unrolled, (k) => evaluation(k * step).body).flat(),
      move(unrolled * step),
    );
  }

  /** Each of an entry's two vectors gets a sweep of its own, so that the steady inputs take half the registers. */
  function overFaces(): string {
    const runs = points / (faces.count * faces.inner);
    const overFace = repeat("run", runs, overPoints(faces.inner, ENTRY), move((faces.count - 1) * faces.inner * ENTRY));
    const toNextHalf = [...move(16 - points * ENTRY), ...steadyPointers.keys().map((name) => advance(name, 16))];
    const rewind = [...steadyPointers].flatMap(([name, { size }]) => size === 1 ? advance(name, -ENTRY) : []);
    return lines(
      [...steadyPointers].map(([name, buffer]) => set(name, get(pointerOf(buffer)))),
      repeat(
        "face",
        faces.count,
        repeat("half", 2, readSteady, overFace, toNextHalf),
        move((faces.inner - 1) * ENTRY),
        rewind,
      ),
    );
  }

  return lines(
    declare("local", "i32", ["n", "run", "half", "face", ...steadyPointers.keys()]),
    declare("local", "v128", [...evaluation(0).locals, ...steady.map((_, k) => `steady${k}`)]),
    perLane.length ? overFaces() : lines(readSteady, overPoints(2 * points, 16)),
  );
}
