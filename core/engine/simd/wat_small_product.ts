/**
 * Prints the product with a small dense matrix, where most of a stage's time goes.
 *
 * Deno checks the bounds of every access to WebAssembly memory, except at a constant address. So each matrix gets a
 * function of its own, which names the address of each entry and skips the zeros.
 */
import type { Sweep } from "../../algebra/operator.ts";
import { chunks, largest, sum, times } from "../../lists.ts";
import { ENTRY } from "./program.ts";
import { MAX_ROWS } from "./tiles.ts";
import { ZERO } from "./wat_formula.ts";
import { accumulate, advance, declare, get, HALVES, lines, plus, repeat, set } from "./wat_text.ts";

/** A matrix with more entries than this is walked in loops, to keep the code within the processor's caches. */
const MAX_ENTRIES = 1000;

type Rows = readonly (readonly number[])[];

export function isSmall({ matrix: { rows, columns, substitution } }: Sweep): boolean {
  return !substitution && rows.length * columns <= MAX_ENTRIES && rows.every(({ values }) => values.length === columns);
}

/** Whether two sweeps are worth adding up in registers: they run along the same axis of a tensor cell. */
export function canChain(a: Sweep, b: Sweep): boolean {
  return a.inner === b.inner && a.outer === b.outer && a.inner * a.outer > 1 && isSmall(a) && isSmall(b);
}

function withoutRoundOff(rows: Rows): Rows {
  const roundOff = 16 * Number.EPSILON * largest(rows.flat());
  return rows.map((row) => row.map((x) => Math.abs(x) > roundOff ? x : 0));
}

/**
 * The matrix between the even and odd parts of its arguments, which take the places `k` and `n − 1 − k`. Half of its
 * entries vanish if the points are symmetric (Solomonoff 1992).
 */
function folded(rows: Rows): Rows {
  const fold = (values: readonly number[]) =>
    values.map((x, k) => {
      const mirror = values.length - 1 - k;
      return (values[mirror] + (k <= mirror ? x : -x)) / 2;
    });
  const columns = rows[0].map((_, k) => fold(rows.map((row) => row[k])));
  return rows.map((_, i) => fold(columns.map((column) => column[i])));
}

/** The places from 0 to `count`: each alone, or with its mirror image. */
function groupsOf(count: number, mirrored: boolean): number[][] {
  return mirrored ? times(Math.ceil(count / 2), (k) => [...new Set([k, count - 1 - k])]) : times(count, (k) => [k]);
}

/** Groups of rows whose sums fit in the registers together. */
function tilesOf(count: number, mirrored: boolean): number[][][] {
  const groups = groupsOf(count, mirrored), tiles = Math.ceil(count / MAX_ROWS);
  if (!mirrored) return chunks(groups, Math.ceil(count / tiles));
  const fours = chunks(groups, 2), last = fours.slice(-2).flat();
  return last.flat().length <= MAX_ROWS ? [...fours.slice(0, -2), last] : fours;
}

const butterfly = (a: string, b: string) => ["add", "sub"].map((op) => `(f64x2.${op} ${a} ${b})`);

/**
 * A function of the addresses of each sweep's argument, of `y`, and of the addend unless that is `y` itself. It adds up
 * sweeps that satisfy `canChain`. `number` prints a constant.
 */
export function printSmallProduct(
  sweeps: readonly Sweep[],
  number: (value: number) => string,
  addend?: "y" | "z",
): string {
  const [{ inner, outer, matrix: { rows: { length: height } } }] = sweeps, step = inner * ENTRY;
  const plain = sweeps.map(({ matrix }) => matrix.rows.map(({ values }) => [...values]));
  const versions = [plain, plain.map(folded)].map((matrices) => matrices.map(withoutRoundOff));
  const [work, foldedWork] = versions.map((matrices) => sum(matrices.flat(2).map((x) => +!!x)));
  const mirrored = height > 1 && foldedWork <= 0.6 * work, matrices = versions[+mirrored];
  const at = (array: string, k: number, half: number) => plus(array, k * step + half);

  function tile(groups: number[][]): string[] {
    const rows = groups.flat(), started = new Set<number>();
    const sumOf = (row: number, half: number) => `s${rows.indexOf(row)}_${half}`;

    function multiply(row: number, entry: number, x: string): string[] {
      if (!entry) return [];
      const sums = HALVES.map((half) => accumulate(sumOf(row, half), "m", `${x}${half}`, !started.has(row)));
      started.add(row);
      return [set("m", number(entry)), ...sums];
    }

    function columns(matrix: Rows, x: string, group: number[]): string[] {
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
    const early = !mirrored && addend, load = (row: number, half: number) => `(v128.load ${at(addend!, row, half)})`;
    const starts = !early ? [] : rows.flatMap((row) => {
      started.add(row);
      return HALVES.map((half) => set(sumOf(row, half), load(row, half)));
    });
    const products = matrices.flatMap((matrix, n) =>
      groupsOf(matrix[0].length, mirrored).flatMap((group) => columns(matrix, `x${n}`, group))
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
  const line = repeat("i", inner, tilesOf(height, mirrored).flatMap(tile), arrays.map((name) => advance(name, ENTRY)));
  const skip = arrays.map((name, n) => advance(name, ((sweeps[n]?.matrix.columns ?? height) - 1) * step));
  const vectors = ["a", "b", ...times(MAX_ROWS, (k) => `s${k}_`)].flatMap((name) => HALVES.map((half) => name + half));
  return lines(
    declare("param", "i32", arrays),
    declare("local", "i32", ["o", "i"]),
    declare("local", "v128", ["m", ...vectors]),
    repeat("o", outer, line, skip),
  );
}
