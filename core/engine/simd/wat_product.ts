/** Prints the matrix product, where most of a stage's time goes. */
import type { Sweep } from "../../algebra/operator.ts";
import { times } from "../../lists.ts";
import { ENTRY } from "./program.ts";
import type { Tiles } from "./tiles.ts";

/** A tile with more columns than this takes them in a loop. */
const UNROLL = 8;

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

/** A function of the addresses of `x`, `y`, the tiles and, if it has one, the addend. */
export function printProduct(
  { matrix, inner, outer }: Sweep,
  { rows, columns, count }: Tiles,
  addend: boolean,
): string {
  const step = inner * ENTRY, halves = [0, 16];
  const sums = (print: (sum: string, offset: number) => string) =>
    times(rows, (r) => halves.map((half) => print(`s${r}_${half}`, r * step + half))).flat().join("\n");
  const column = (x: string, m: string, k: number, starts = false) =>
    [
      ...halves.map((half) => `(local.set $x${half} (v128.load offset=${k * step + half} ${get(x)}))`),
      ...times(rows, (r) => [
        `(local.set $m (v128.load64_splat offset=${8 + 8 * (k * rows + r)} ${get(m)}))`,
        ...halves.map((half) => {
          const factors = `${get("m")} ${get(`x${half}`)}`, sum = `s${r}_${half}`;
          return `(local.set $${sum} ${
            starts ? `(f64x2.mul ${factors})` : `(f64x2.relaxed_madd ${factors} ${get(sum)})`
          })`;
        }),
      ]).flat(),
    ].join("\n");

  const rounds = columns > UNROLL ? Math.floor((columns - 1) / 2) : 0, ahead = columns - 2 * rounds;
  const tile = `
    ${
    addend
      ? sums((sum, offset) =>
        `(local.set $${sum} (v128.load offset=${offset} (i32.add ${get("to")} ${get("addend")})))`
      )
      : ""
  }
    ${times(ahead, (k) => column("from", "tile", k, k === 0 && !addend)).join("\n")}
    ${rounds ? `(local.set $xk ${plus("from", ahead * step)}) (local.set $mk ${plus("tile", 8 * ahead * rows)})` : ""}
    ${
    repeat(
      "k",
      rounds,
      `${column("xk", "mk", 0)} ${column("xk", "mk", 1)} ${advance("xk", 2 * step)} ${advance("mk", 16 * rows)}`,
    )
  }
    ${sums((sum, offset) => `(v128.store offset=${offset} ${get("to")} ${get(sum)})`)}`;
  const start = (base: string, offset: number) =>
    `(i32.add ${get(base)} (i32.mul (i32.load offset=${offset} ${get("tile")}) (i32.const ${step})))`;

  return `(param $x i32) (param $y i32) (param $tiles i32) ${addend ? "(param $addend i32)" : ""}
    ${["o", "t", "i", "k", "tile", "from", "to", "xk", "mk"].map((name) => `(local $${name} i32)`).join(" ")}
    (local $x0 v128) (local $x16 v128) (local $m v128) ${sums((sum) => `(local $${sum} v128)`)}
    ${addend ? `(local.set $addend (i32.sub ${get("addend")} ${get("y")}))` : ""}
    ${
    repeat(
      "o",
      outer,
      `(local.set $tile ${get("tiles")})
      ${
        repeat(
          "t",
          count,
          `(local.set $from ${start("x", 0)}) (local.set $to ${start("y", 4)})
        ${repeat("i", inner, `${tile} ${advance("from", ENTRY)} ${advance("to", ENTRY)}`)}
        ${advance("tile", 8 + 8 * rows * columns)}`,
        )
      }
      ${advance("x", matrix.columns * step)} ${advance("y", matrix.rows.length * step)}`,
    )
  }`;
}
