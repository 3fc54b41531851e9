/** Computes something that is written against `Algebra` on one cell's numbers, outside any engine. */
import type { Algebra } from "../algebra/algebra.ts";
import type { Vector } from "../basics/expression.ts";
import { times } from "../basics/lists.ts";
import { Interpreter } from "./interpreter.ts";
import { record } from "./recorder.ts";

/** A number of arrays of equal size. */
export interface Arrays {
  readonly arrays: number;
  readonly size: number;
}

/** Its results are valid until it is called again. */
export type CellFunction = (inputs: readonly ArrayLike<number>[]) => Float64Array[];

export function cellFunction(
  takes: Arrays,
  gives: Arrays,
  define: (algebra: Algebra, inputs: Vector) => Vector,
): CellFunction {
  const program = record({
    tables: [{ name: "inputs", role: "given", ...takes }, { name: "results", role: "derived", ...gives }],
    passes: { compute: (algebra) => algebra.write("results", define(algebra, algebra.read("inputs"))) },
  });
  const inputLength = takes.arrays * takes.size;
  const memory = new Float64Array(inputLength + gives.arrays * gives.size);
  const addresses = program.regions.map(({ name }) => name === "results" ? 8 * inputLength : 0);
  const interpreter = new Interpreter(program, memory.buffer, addresses);
  const results = times(gives.arrays, (k) => memory.subarray(inputLength + k * gives.size).subarray(0, gives.size));
  return (inputs) => {
    inputs.forEach((values, k) => memory.set(values, k * takes.size));
    interpreter.run(program.passes.length - 1, 0, 1);
    return results;
  };
}
