/** Prints the product with a small matrix along the lines of a tensor cell, with its entries in registers. */
import type { BandMatrix } from "../../algebra/band_matrix.ts";
import type { Sweep } from "../../algebra/operator.ts";
import { memoized } from "../../basics/lists.ts";
import { isSmall, planSmallProduct, type Rows } from "../../program/small_products.ts";
import type { Target } from "./compiler.ts";
import { type Addend, Numbers, PREFETCH, type Routine, vectorParameters } from "./routine.ts";
import { lines, repeat } from "./text.ts";

/** The registers that the arguments of a product and their sums and differences take. */
const OPERAND_REGISTERS = 4;

/** A matrix with more entries than this is faster in tiles, unless its symmetry halves the work. */
const MAX_PLAIN_ENTRIES = 64;

const isMirrored = memoized((matrix: BandMatrix) =>
  planSmallProduct([{ matrix, inner: 1, outer: 1 }], matrix.rows.length + 2).mirrored
);

/** Whether a sweep is printed here. A plain matrix that serves only one line gains nothing from staying in registers. */
export function isWrittenOut(sweep: Sweep): boolean {
  const { matrix, inner, outer } = sweep;
  const picks = matrix.rows.every(({ values }) => values.length === 1);
  const staysInRegisters = inner * outer > 1 && matrix.rows.length * matrix.columns <= MAX_PLAIN_ENTRIES;
  return isSmall(sweep) && (picks || staysInRegisters || isMirrored(matrix));
}

/** Adds up a chain of sweeps. Its parameters are each sweep's argument, `y`, and the addend unless that is `y` itself. */
export function printSmallProduct(sweeps: readonly Sweep[], addend: Addend, { registers }: Target): Routine {
  const [{ inner, outer, matrix }] = sweeps;
  const height = matrix.rows.length;
  const { mirrored, matrices, columns: columnGroups, tiles } = planSmallProduct(sweeps, registers - OPERAND_REGISTERS);
  const at = (array: string, k: number) => `${array}[${k * inner}]`;
  const spare = inner * outer > 1 ? registers - OPERAND_REGISTERS - height : 0;
  const numbers = new Numbers();
  let work = 0;

  /** The size of an entry. Its sign goes into the operation, so that equal sizes share a register. */
  function factor(entry: number): string {
    const place = numbers.place(Math.abs(entry));
    return place < spare ? `m${place}` : `k[${place}]`;
  }

  function tile(groups: readonly (readonly number[])[]): string {
    const rows = groups.flat();
    // Without mirroring, the sums can start from the addend.
    const early = !mirrored && addend;
    const started = new Set(early ? rows : []);

    function multiply(row: number, entry: number, x: string): string[] {
      if (!entry) return [];
      const term = Math.abs(entry) === 1 ? x : `${factor(entry)} * ${x}`;
      const sign = entry < 0 ? "-" : "+";
      const statement = started.has(row) ? `s${row} ${sign}= ${term};` : `s${row} = ${sign}${term};`;
      started.add(row);
      work++;
      return [statement];
    }

    function columns(entries: Rows, x: string, group: readonly number[]): string[] {
      const products = group.flatMap((k, n) => rows.flatMap((row) => multiply(row, entries[row][k], "ab"[n])));
      const [first, second] = group.map((k) => at(x, k));
      const loads = second ? `V c = ${first}, d = ${second}, a = c + d, b = c - d;` : `V a = ${first};`;
      work += 2;
      return products.length ? [`{ ${loads} ${products.join(" ")} }`] : [];
    }

    const starts = rows.map((row) => `V s${row} = ${early ? at(addend, row) : "{0}"};`);
    const products = matrices.flatMap((entries, n) =>
      columnGroups[n].flatMap((group) => columns(entries, `x${n}`, group))
    );
    const stores = groups.flatMap(([first, second]) => {
      const values = second === undefined ? [`s${first}`] : [`s${first} + s${second}`, `s${first} - s${second}`];
      return values.map((value, n) => {
        const row = n ? second : first;
        return `${at("y", row)} = ${value}${addend && !early ? ` + ${at(addend, row)}` : ""};`;
      });
    });
    work += stores.length;
    return lines("{", starts, products, stores, "}");
  }

  const arrays = [...sweeps.map((_, n) => `x${n}`), "y", ...addend === "z" ? ["z"] : []];
  const line = repeat("i", inner, PREFETCH, tiles.map(tile), arrays.map((name) => `${name}++;`));
  const skip = arrays.map((name, n) => `${name} += ${((sweeps[n]?.matrix.columns ?? height) - 1) * inner};`);
  const kept = numbers.values.slice(0, Math.max(0, spare)).map((_, place) => `V m${place} = SPLAT(k[${place}]);`);
  return {
    name: `small_product_${height}x${sweeps.map(({ matrix }) => matrix.columns).join("_")}`,
    body: lines(kept, repeat("o", outer, line, skip)),
    constants: numbers.values,
    parameters: vectorParameters(arrays),
    rounds: inner * outer,
    work: work * inner * outer,
  };
}
