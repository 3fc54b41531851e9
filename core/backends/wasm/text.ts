/** Small pieces of WebAssembly text. */

/** The number of cells in a block. Two vectors of two doubles share each constant that is loaded. */
export const LANES = 4;

/** The bytes of one entry. */
export const ENTRY = 8 * LANES;

/** The offsets of an entry's two vectors. */
export const HALVES = [0, 16];

/** With two vectors per row, this many rows of a product leave registers for the operands. */
export const MAX_ROWS = 5;

export const ZERO = "(v128.const f64x2 0 0)";

export const get = (name: string): string => `(local.get $${name})`;
export const set = (name: string, value: string): string => `(local.set $${name} ${value})`;
/** As an address, a sum is checked faster than an instruction's own `offset=` is. */
export const plus = (name: string, bytes: number): string => `(i32.add ${get(name)} (i32.const ${bytes}))`;
export const advance = (name: string, bytes: number): string => set(name, plus(name, bytes));

/** Adds the product of two locals to the local `sum`, or with `fresh` starts the sum. */
export function accumulate(sum: string, a: string, b: string, fresh: boolean): string {
  const factors = `${get(a)} ${get(b)}`;
  return set(sum, fresh ? `(f64x2.mul ${factors})` : `(f64x2.relaxed_madd ${factors} ${get(sum)})`);
}

export function lines(...parts: (string | readonly string[])[]): string {
  return parts.flat().join("\n");
}

export function declare(kind: "param" | "local", type: "i32" | "v128", names: readonly string[]): string {
  return names.map((name) => `(${kind} $${name} ${type})`).join(" ");
}

/** Runs a body `count` times, with the local `counter`. */
export function repeat(counter: string, count: number, ...body: Parameters<typeof lines>): string {
  if (count <= 1) return count ? lines(...body) : "";
  const again = `(br_if 0 (local.tee $${counter} ${plus(counter, -1)}))`;
  return lines(set(counter, `(i32.const ${count})`), `(loop ${lines(...body, again)})`);
}
