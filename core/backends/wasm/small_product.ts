/**
 * Prints the product with a small dense matrix, where most of a stage's time goes.
 *
 * Deno checks the bounds of every access to WebAssembly memory, except at a constant address. So each matrix gets a
 * function of its own, which names the address of each entry and skips the zeros.
 */
import type { Sweep } from "../../algebra/operator.ts";
import { times } from "../../basics/lists.ts";
import { planSmallProduct, type Rows } from "../../program/small_products.ts";
import { accumulate, advance, declare, ENTRY, get, HALVES, lines, MAX_ROWS, plus, repeat, set, ZERO } from "./text.ts";

const butterfly = (a: string, b: string) => ["add", "sub"].map((op) => `(f64x2.${op} ${a} ${b})`);

/**
 * A function of the addresses of each sweep's argument, of `y`, and of the addend unless that is `y` itself. It adds up
 * a chain of sweeps. `number` prints a constant.
 */
export function printSmallProduct(
  sweeps: readonly Sweep[],
  number: (value: number) => string,
  addend?: "y" | "z",
): string {
  const [{ inner, outer, matrix: { rows: { length: height } } }] = sweeps;
  const step = inner * ENTRY;
  const { mirrored, matrices, columns: columnGroups, tiles } = planSmallProduct(sweeps, MAX_ROWS);
  const at = (array: string, k: number, half: number) => plus(array, k * step + half);

  function tile(groups: readonly (readonly number[])[]): string[] {
    const rows = groups.flat();
    const started = new Set<number>();
    const sumOf = (row: number, half: number) => `s${rows.indexOf(row)}_${half}`;

    function multiply(row: number, entry: number, x: string): string[] {
      if (!entry) return [];
      if (entry === 1 && !started.has(row)) {
        started.add(row);
        return HALVES.map((half) => set(sumOf(row, half), get(`${x}${half}`)));
      }
      const sums = HALVES.map((half) => accumulate(sumOf(row, half), "m", `${x}${half}`, !started.has(row)));
      started.add(row);
      return [set("m", number(entry)), ...sums];
    }

    function columns(matrix: Rows, x: string, group: readonly number[]): string[] {
      const products = group.flatMap((k, n) => rows.flatMap((row) => multiply(row, matrix[row][k], "ab"[n])));
      const loads = HALVES.flatMap((half) => {
        const [first, second] = group.map((k) => `(v128.load ${at(x, k, half)})`);
        if (!second) return set(`a${half}`, first);
        const [even, odd] = butterfly(get("m"), get(`b${half}`));
        return [set("m", first), set(`b${half}`, second), set(`a${half}`, even), set(`b${half}`, odd)];
      });
      return products.length ? [...loads, ...products] : [];
    }

    // Without mirroring, the sums can start from the addend.
    const early = !mirrored && addend;
    const load = (row: number, half: number) => `(v128.load ${at(addend!, row, half)})`;
    const starts = !early ? [] : rows.flatMap((row) => {
      started.add(row);
      return HALVES.map((half) => set(sumOf(row, half), load(row, half)));
    });
    const products = matrices.flatMap((matrix, n) =>
      columnGroups[n].flatMap((group) => columns(matrix, `x${n}`, group))
    );
    const stores = groups.flatMap((group) =>
      HALVES.flatMap((half) => {
        const [first, second] = group.map((row) => started.has(row) ? get(sumOf(row, half)) : ZERO);
        return (second ? butterfly(first, second) : [first]).map((value, n) => {
          const total = addend && !early ? `(f64x2.add ${value} ${load(group[n], half)})` : value;
          return `(v128.store ${at("y", group[n], half)} ${total})`;
        });
      })
    );
    return [...starts, ...products, ...stores];
  }

  const arrays = [...sweeps.map((_, n) => `x${n}`), "y", ...addend === "z" ? ["z"] : []];
  const line = repeat("i", inner, tiles.flatMap(tile), arrays.map((name) => advance(name, ENTRY)));
  const skip = arrays.map((name, n) => advance(name, ((sweeps[n]?.matrix.columns ?? height) - 1) * step));
  const vectors = ["a", "b", ...times(MAX_ROWS + 1, (k) => `s${k}_`)].flatMap((name) =>
    HALVES.map((half) => name + half)
  );
  return lines(
    declare("param", "i32", arrays),
    declare("local", "i32", ["o", "i"]),
    declare("local", "v128", ["m", ...vectors]),
    repeat("o", outer, line, skip),
  );
}
