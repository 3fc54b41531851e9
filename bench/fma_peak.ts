/** The most arithmetic that WebAssembly gets out of one core. */
import { wabt } from "../tools/wabt.ts";
import { BATCHES } from "./cases.ts";

const SUMS = 12, UNROLL = 4, ROUNDS = 1e6;

const each = (print: (sum: string) => string) => Array.from({ length: SUMS }, (_, k) => print(`$s${k}`)).join("\n");
const fma = (sum: string) => `(local.set ${sum} (f64x2.relaxed_madd (local.get $x) (local.get $x) (local.get ${sum})))`;

/** Independent fused multiply-adds in registers. The sums start apart, so that the compiler cannot merge them. */
const TEXT = `(module (func (export "run") (param $n i32) (param $seed f64) (result f64)
  (local $x v128) ${each((sum) => `(local ${sum} v128)`)}
  (local.set $x (f64x2.splat (local.get $seed)))
  ${each((sum) => `(local.set ${sum} (local.tee $x (f64x2.sqrt (local.get $x))))`)}
  (loop ${each(fma).repeat(UNROLL)} (br_if 0 (local.tee $n (i32.sub (local.get $n) (i32.const 1)))))
  ${each((sum) => `(local.set $x (f64x2.add (local.get $x) (local.get ${sum})))`)}
  (f64x2.extract_lane 0 (local.get $x))))`;

/** GFLOP/s in the best of some batches, each about as long as a batch of steps. */
export async function fmaPeak(): Promise<number> {
  const { instance } = await WebAssembly.instantiate(await wabt(TEXT));
  const run = instance.exports.run as (rounds: number, seed: number) => number;
  const calls = 15,
    durations = Array.from({ length: BATCHES }, () => {
      const start = performance.now();
      for (let call = 0; call < calls; call++) run(ROUNDS, 0.5);
      return performance.now() - start;
    });
  return calls * ROUNDS * UNROLL * SUMS * 4 / Math.min(...durations) / 1e6;
}
