/** Prints the product with a large or banded matrix, as loops over its tiles. */
import type { Sweep } from "../../algebra/operator.ts";
import { times } from "../../basics/lists.ts";
import { type StoredTiles, tileBytes } from "./constants.ts";
import { accumulate, advance, declare, ENTRY, get, HALVES, lines, plus, repeat, set } from "./text.ts";

const sumOf = (row: number, half: number) => `s${row}_${half}`;

function eachSum(rows: number, print: (row: number, half: number) => string): string[] {
  return times(rows, (row) => HALVES.map((half) => print(row, half))).flat();
}

/** A function of the addresses of `x`, `y` and the addend, which may be `y` itself. */
export function printProduct(
  { matrix, inner, outer }: Sweep,
  runs: readonly StoredTiles[],
  addend?: "y" | "z",
): string {
  const step = inner * ENTRY;
  const arrays = addend === "z" ? ["x", "y", "z"] : ["x", "y"];
  const at = (array: string, k: number, half: number) => plus(array, k * step + half);

  /** Adds columns to a tile's sums, or with `fresh` starts the sums. `x` and `mk` point at the first column. */
  function columns(rows: number, count: number, x: string, fresh: boolean): string[] {
    const multiply = (row: number, k: number) =>
      HALVES.map((half) => accumulate(sumOf(row, half), "m", `x${half}`, fresh && !k));
    const entry = (row: number, k: number) => set("m", `(v128.load64_splat ${plus("mk", 8 * (k * rows + row))})`);
    return times(count, (k) => [
      ...HALVES.map((half) => set(`x${half}`, `(v128.load ${at(x, k, half)})`)),
      ...times(rows, (row) => [entry(row, k), ...multiply(row, k)]).flat(),
    ]).flat();
  }

  function tiles(run: StoredTiles): string {
    const { rows } = run;
    const pairs = run.columns > 8 ? (run.columns - 1) >> 1 : 0;
    const ahead = run.columns - 2 * pairs;
    const work = lines(
      addend ? eachSum(rows, (row, half) => set(sumOf(row, half), `(v128.load ${at(`${addend}i`, row, half)})`)) : [],
      set("mk", plus("tile", 8)),
      columns(rows, ahead, "xi", !addend),
      set("xk", plus("xi", ahead * step)),
      advance("mk", 8 * ahead * rows),
      repeat("k", pairs, columns(rows, 2, "xk", false), advance("xk", 2 * step), advance("mk", 16 * rows)),
      eachSum(rows, (row, half) => `(v128.store ${at("yi", row, half)} ${get(sumOf(row, half))})`),
    );
    const starts = arrays.map((name) => {
      const corner = `(i32.load ${plus("tile", name === "x" ? 0 : 4)})`;
      return set(`${name}i`, `(i32.add ${get(name)} (i32.mul ${corner} (i32.const ${step})))`);
    });
    const along = repeat("i", inner, work, arrays.map((name) => advance(`${name}i`, ENTRY)));
    return lines(
      set("tile", `(i32.const ${run.address})`),
      repeat("t", run.tiles.length, starts, along, advance("tile", tileBytes(run))),
    );
  }

  const length = (name: string) => name === "x" ? matrix.columns : matrix.rows.length;
  return lines(
    declare("param", "i32", arrays),
    declare("local", "i32", ["o", "t", "i", "k", "tile", "xi", "yi", "zi", "xk", "mk"]),
    declare("local", "v128", ["x0", "x16", "m", ...eachSum(runs[0].rows, sumOf)]),
    repeat("o", outer, runs.map(tiles), arrays.map((name) => advance(name, length(name) * step))),
  );
}
