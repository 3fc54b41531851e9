/**
 * Prints the matrix product, where most of a stage's time goes.
 *
 * Deno checks the bounds of every access to WebAssembly memory, except at a constant address. So a small matrix gets
 * a function of its own with the address of each entry written out, and only a large one is walked in loops.
 */
import type { Sweep } from "../../algebra/operator.ts";
import { largest, sum, times } from "../../lists.ts";
import { ENTRY } from "./program.ts";
import { tileBytes, type Tiles } from "./tiles.ts";
import { advance, declare, get, lines, plus, repeat, set } from "./wat_text.ts";

/** A matrix with more entries than this is walked in loops, to keep the code within the processor's caches. */
const MAX_UNROLLED = 1000;

/** The offsets of an entry's two vectors. */
const HALVES = [0, 16];

/** Prints an address from a further offset. A sum is checked faster than an instruction's own `offset=` is. */
type Address = (offset: number) => string;
const at = (name: string, start = 0): Address => (offset) => plus(name, start + offset);

/** A tile's rows, the bytes from one entry of an array to the next, and where its operands are. */
interface Operands {
  readonly rows: number;
  readonly step: number;
  readonly x: Address;
  readonly entries: Address;
}

const sumOf = (row: number, half: number) => `s${row}_${half}`;

function eachSum(rows: number, print: (row: number, half: number) => string): string[] {
  return times(rows, (row) => HALVES.map((half) => print(row, half))).flat();
}

/** Adds some columns to a tile's sums, or with `fresh` starts the sums. Entries that `vanish` are skipped. */
function columns(
  { rows, step, x, entries }: Operands,
  count: number,
  fresh: boolean,
  vanish: (row: number, column: number) => boolean = () => false,
): string[] {
  const started = times(rows, () => !fresh);
  function multiply(row: number, k: number): string[] {
    const sums = HALVES.map((half) => {
      const name = sumOf(row, half), factors = `${get("m")} ${get(`x${half}`)}`;
      return set(name, started[row] ? `(f64x2.relaxed_madd ${factors} ${get(name)})` : `(f64x2.mul ${factors})`);
    });
    started[row] = true;
    return [set("m", `(v128.load64_splat ${entries(8 * (k * rows + row))})`), ...sums];
  }
  return times(count, (k) => {
    const used = [...started.keys()].filter((row) => !vanish(row, k) || k === count - 1 && !started[row]);
    const loads = HALVES.map((half) => set(`x${half}`, `(v128.load ${x(k * step + half)})`));
    return used.length ? [...loads, ...used.flatMap((row) => multiply(row, k))] : [];
  }).flat();
}

/** Wraps a tile's products: its sums start from the addend, if there is one, and end in `y`. */
function tile({ rows, step }: Operands, addend: Address | undefined, products: string[], y: Address): string {
  return lines(
    addend ? eachSum(rows, (row, half) => set(sumOf(row, half), `(v128.load ${addend(row * step + half)})`)) : [],
    products,
    eachSum(rows, (row, half) => `(v128.store ${y(row * step + half)} ${get(sumOf(row, half))})`),
  );
}

/** A function of the addresses of `x`, `y` and the addend, which may be `y` itself. */
export function printProduct({ matrix, inner, outer }: Sweep, runs: readonly Tiles[], addend?: "y" | "z"): string {
  const step = inner * ENTRY, arrays = addend === "z" ? ["x", "y", "z"] : ["x", "y"];

  /** Orthonormal bases have modes that are constant along an axis, so their derivatives have many zeros. */
  function unrolled(run: Tiles): string[] {
    const roundOff = Number.EPSILON * largest(matrix.rows.map(({ values }) => largest(values)));
    return run.corners.map(([column, row], t) => {
      const entries: Address = (offset) => `(i32.const ${run.address + t * tileBytes(run) + 8 + offset})`;
      const operands = { rows: run.rows, step, x: at("x", column * step), entries };
      const vanish = (i: number, k: number) => Math.abs(matrix.get(row + i, column + k)) <= roundOff;
      const products = columns(operands, run.columns, !addend, vanish);
      return tile(operands, addend && at(addend, row * step), products, at("y", row * step));
    });
  }

  function looped(run: Tiles): string {
    const { rows } = run, pairs = run.columns > 8 ? (run.columns - 1) >> 1 : 0, ahead = run.columns - 2 * pairs;
    const operands = { rows, step, x: at("xi"), entries: at("tile", 8) };
    const pair = columns({ rows, step, x: at("xk"), entries: at("mk") }, 2, false);
    const products = [
      ...columns(operands, ahead, !addend),
      set("xk", plus("xi", ahead * step)),
      set("mk", plus("tile", 8 + 8 * ahead * rows)),
      repeat("k", pairs, pair, advance("xk", 2 * step), advance("mk", 16 * rows)),
    ];
    const starts = arrays.map((name) => {
      const corner = `(i32.load ${plus("tile", name === "x" ? 0 : 4)})`;
      return set(`${name}i`, `(i32.add ${get(name)} (i32.mul ${corner} (i32.const ${step})))`);
    });
    const work = tile(operands, addend && at(`${addend}i`), products, at("yi"));
    const along = repeat("i", inner, work, arrays.map((name) => advance(`${name}i`, ENTRY)));
    const tiles = repeat("t", run.corners.length, starts, along, advance("tile", tileBytes(run)));
    return lines(set("tile", `(i32.const ${run.address})`), tiles);
  }

  // Banded matrices are walked in loops too: a patch has one for each slab, which is used just once.
  const small = sum(runs.map((run) => run.corners.length * run.rows * run.columns)) <= MAX_UNROLLED &&
    matrix.rows.every(({ values }) => values.length === matrix.columns);
  const line = small
    ? repeat("i", inner, runs.flatMap(unrolled), arrays.map((name) => advance(name, ENTRY)))
    : runs.map(looped);
  const length = (name: string) => name === "x" ? matrix.columns : matrix.rows.length;
  return lines(
    declare("param", "i32", arrays),
    declare("local", "i32", ["o", "t", "i", "k", "tile", "xi", "yi", "zi", "xk", "mk"]),
    declare("local", "v128", ["x0", "x16", "m", ...eachSum(runs[0].rows, sumOf)]),
    repeat("o", outer, line, arrays.map((name) => advance(name, (length(name) - +small) * step))),
  );
}
