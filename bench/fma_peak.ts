/** The most arithmetic that WebAssembly and C get out of one core. */
import { compilerWords, findCompiler } from "../core/backends/native/compiler.ts";
import { loadLibrary } from "../core/backends/native/libraries.ts";
import { prelude } from "../core/backends/native/text.ts";
import { times } from "../core/basics/lists.ts";
import { wabt } from "../tools/wabt.ts";
import { BATCHES } from "./cases.ts";

/** There are enough independent sums to hide the latency of each, and few enough to stay in registers. */
const SUMS = 12;
const UNROLL = 4;
const ROUNDS = 1e6;
/** A batch has this many calls, and so is about as long as a batch of steps. */
const CALLS = 15;

const each = (print: (sum: string) => string) => times(SUMS, (k) => print(`s${k}`)).join("\n");
const fma = (sum: string) =>
  `(local.set $${sum} (f64x2.relaxed_madd (local.get $x) (local.get $x) (local.get $${sum})))`;

/** Independent fused multiply-adds in registers. The sums start apart, so that the compiler cannot merge them. */
const WASM = `(module (func (export "run") (param $n i32) (param $seed f64) (result f64)
  (local $x v128) ${each((sum) => `(local $${sum} v128)`)}
  (local.set $x (f64x2.splat (local.get $seed)))
  ${each((sum) => `(local.set $${sum} (local.tee $x (f64x2.sqrt (local.get $x))))`)}
  (loop ${each(fma).repeat(UNROLL)} (br_if 0 (local.tee $n (i32.sub (local.get $n) (i32.const 1)))))
  ${each((sum) => `(local.set $x (f64x2.add (local.get $x) (local.get $${sum})))`)}
  (f64x2.extract_lane 0 (local.get $x))))`;

/** The same in C. Each sum is a factor too, or the compiler would take the product out of the loop. */
const C = `
double run(int rounds, double seed) {
  V x = SPLAT(seed);
  ${each((sum) => `V ${sum} = x = root(x);`)}
  ROLLED
  for (int n = 0; n < rounds; n++) { ${each((sum) => `${sum} = ${sum} * x + x;`).repeat(UNROLL)} }
  ${each((sum) => `x += ${sum};`)}
  return root(x)[0];
}`;

/** The GFLOP/s of each batch. */
function rates(run: (rounds: number, seed: number) => number, lanes: number): number[] {
  return times(BATCHES, () => {
    const start = performance.now();
    for (let call = 0; call < CALLS; call++) run(ROUNDS, 0.5);
    return CALLS * ROUNDS * UNROLL * SUMS * 2 * lanes / (performance.now() - start) / 1e6;
  });
}

/** WebAssembly's GFLOP/s in the best batch. */
export async function fmaPeak(): Promise<number> {
  const { instance } = await WebAssembly.instantiate(await wabt(WASM));
  return Math.max(...rates(instance.exports.run as (rounds: number, seed: number) => number, 2));
}

/** The GFLOP/s of each batch, with the native engine's compiler and vectors. */
export async function nativeFmaPeak(): Promise<number[]> {
  const compiler = await findCompiler(compilerWords());
  const { run } = await loadLibrary(compiler, prelude(compiler) + C, ["run"]);
  const signature = { parameters: ["i32", "f64"], result: "f64" } as const;
  const code = new Deno.UnsafeFnPointer(Deno.UnsafePointer.create<typeof signature>(run)!, signature);
  return rates((rounds, seed) => code.call(rounds, seed), compiler.lanes);
}
