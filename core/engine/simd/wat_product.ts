/**
 * Prints the matrix product, where most of a stage's time goes.
 *
 * Deno checks the bounds of every access to WebAssembly memory, except at a constant address. So a small matrix gets
 * a function of its own with the address of each entry written out, and only a large one is walked in loops.
 */
import type { Sweep } from "../../algebra/operator.ts";
import { times } from "../../lists.ts";
import { ENTRY } from "./program.ts";
import { tileBytes, type Tiles } from "./tiles.ts";

/** A matrix with more entries than this is walked in loops, to keep the code within the processor's caches. */
const MAX_UNROLLED = 1000;

/** The offsets of an entry's two vectors. */
const HALVES = [0, 16];

export const get = (name: string): string => `(local.get $${name})`;
export const plus = (name: string, bytes: number): string => `(i32.add ${get(name)} (i32.const ${bytes}))`;
export const advance = (name: string, bytes: number): string => `(local.set $${name} ${plus(name, bytes)})`;

/** Runs `body` `count` times, with the local `counter`. */
export function repeat(counter: string, count: number, body: string): string {
  if (count <= 1) return count ? body : "";
  return `(local.set $${counter} (i32.const ${count}))
    (loop ${body}
      (br_if 0 (local.tee $${counter} ${plus(counter, -1)})))`;
}

/** Prints the pieces of one tile's work. An address is a function from a further offset to an instruction's operands. */
type Address = (offset: number) => string;
const at = (name: string, start = 0): Address => (offset) => `offset=${start + offset} ${get(name)}`;

function eachSum(rows: number, print: (sum: string, row: number, half: number) => string): string {
  return times(rows, (row) => HALVES.map((half) => print(`s${row}_${half}`, row, half))).flat().join("\n");
}

/** Adds some columns to a tile's sums, or with `fresh` starts the sums. `step` is the bytes between entries of `x`. */
function columns(rows: number, count: number, step: number, x: Address, entries: Address, fresh: boolean): string {
  return times(count, (k) => [
    ...HALVES.map((half) => `(local.set $x${half} (v128.load ${x(k * step + half)}))`),
    eachSum(rows, (sum, row, half) => {
      const load = half ? "" : `(local.set $m (v128.load64_splat ${entries(8 * (k * rows + row))}))`;
      const factors = `${get("m")} ${get(`x${half}`)}`;
      return `${load} (local.set $${sum} (f64x2.${
        fresh && !k ? `mul ${factors}` : `relaxed_madd ${factors} ${get(sum)}`
      }))`;
    }),
  ]).flat().join("\n");
}

function tile(rows: number, step: number, addend: Address | undefined, products: string, y: Address): string {
  return `${
    addend ? eachSum(rows, (sum, row, half) => `(local.set $${sum} (v128.load ${addend(row * step + half)}))`) : ""
  }
    ${products}
    ${eachSum(rows, (sum, row, half) => `(v128.store ${y(row * step + half)} ${get(sum)})`)}`;
}

/** A function of the addresses of `x`, `y` and the addend, which may be `y` itself. */
export function printProduct(
  { matrix, inner, outer }: Sweep,
  runs: readonly Tiles[],
  addend: "none" | "y" | "z",
): string {
  const step = inner * ENTRY, fresh = addend === "none", moved = addend === "z" ? ["x", "y", "z"] : ["x", "y"];
  const along = (body: string, names: string[]) =>
    repeat("i", inner, body + names.map((name) => advance(name, ENTRY)).join(" "));

  function unrolled(run: Tiles): string {
    return run.corners.map(([column, row], t) => {
      const entries: Address = (offset) => `(i32.const ${run.address + t * tileBytes(run) + 8 + offset})`;
      const products = columns(run.rows, run.columns, step, at("x", column * step), entries, fresh);
      return tile(run.rows, step, fresh ? undefined : at(addend, row * step), products, at("y", row * step));
    }).join("\n");
  }

  function looped(run: Tiles): string {
    const { rows } = run, rounds = run.columns > 8 ? (run.columns - 1) >> 1 : 0, ahead = run.columns - 2 * rounds;
    const start = (name: string) =>
      `(local.set $${name}i (i32.add ${get(name)} (i32.mul (i32.load offset=${name === "x" ? 0 : 4} ${
        get("tile")
      }) (i32.const ${step}))))`;
    const products = `${columns(rows, ahead, step, at("xi"), at("tile", 8), fresh)}
      (local.set $xk ${plus("xi", ahead * step)}) (local.set $mk ${plus("tile", 8 + 8 * ahead * rows)})
      ${
      repeat(
        "k",
        rounds,
        columns(rows, 2, step, at("xk"), at("mk"), false) + advance("xk", 2 * step) + advance("mk", 16 * rows),
      )
    }`;
    const work = along(
      tile(rows, step, fresh ? undefined : at(`${addend}i`), products, at("yi")),
      moved.map((name) => `${name}i`),
    );
    return `(local.set $tile (i32.const ${run.address}))
      ${repeat("t", run.corners.length, moved.map(start).join(" ") + work + advance("tile", tileBytes(run)))}`;
  }

  // A slab's matrices are each used once, so code for each would cost more than it saves.
  const entries = runs.reduce((total, run) => total + run.corners.length * run.rows * run.columns, 0);
  const small = entries <= MAX_UNROLLED && matrix.rows.every(({ values }) => values.length === matrix.columns);
  const line = small ? along(runs.map(unrolled).join("\n"), moved) : runs.map(looped).join("\n");
  const next = moved.map((name) =>
    advance(name, (name === "x" ? matrix.columns : matrix.rows.length) * step - (small ? step : 0))
  );
  return `${moved.map((name) => `(param $${name} i32)`).join(" ")}
    ${["o", "t", "i", "k", "tile", "xi", "yi", "zi", "xk", "mk"].map((name) => `(local $${name} i32)`).join(" ")}
    (local $x0 v128) (local $x16 v128) (local $m v128) ${eachSum(runs[0].rows, (sum) => `(local $${sum} v128)`)}
    ${repeat("o", outer, line + next.join(" "))}`;
}
