/** Prints the two instructions that read what other blocks have written. Each gives the body of a function. */
import { type Buffer, EXCHANGE, type InstructionOf, OVERRIDE_ITEMS, OVERRIDE_RANGES } from "../../program/program.ts";
import type { Scope } from "./map.ts";
import { advance, declare, ENTRY, get, LANES, lines, plus, repeat, set } from "./text.ts";

/** The address of the double or the pair whose index is stored at `index`, in the region that `base` points at. */
function indexed(base: string, index: string): string {
  return `(i32.add ${get(base)} (i32.shl (i32.load ${index}) (i32.const 3)))`;
}

function addressOf({ place }: Buffer, scope: Scope): string {
  return plus(scope.pointer(place!.region), ENTRY * place!.offset);
}

/** It reads two lanes at a time. */
export function printGather({ links, first, stride, outputs }: InstructionOf<"gather">, scope: Scope): string {
  const locate = [0, 1].map((lane) =>
    set(`from${lane}`, indexed(scope.pointer(EXCHANGE), plus(scope.pointer(links), 4 * (first * LANES + lane))))
  );
  const copy = outputs.map((output, f) => {
    const [low, high] = ["from0", "from1"].map((name) => plus(name, f * stride * ENTRY));
    return `(v128.store ${addressOf(output, scope)} (v128.load64_lane 1 ${high} (v128.load64_zero ${low})))`;
  });
  const targets = new Set(outputs.map(({ place }) => scope.pointer(place!.region)));
  const next = [advance(scope.pointer(links), 8), ...targets.values().map((pointer) => advance(pointer, 16))];
  return lines(
    declare("local", "i32", ["n", "from0", "from1"]),
    repeat("n", outputs[0].size * LANES / 2, locate, copy, next),
  );
}

export function printOverride({ list, stride, outputs }: InstructionOf<"override">, scope: Scope): string {
  const bound = (offset: number) =>
    indexed(scope.pointer(OVERRIDE_ITEMS), plus(scope.pointer(OVERRIDE_RANGES), 8 * list + offset));
  const copy = outputs.map((output, f) =>
    `(f64.store (i32.add ${addressOf(output, scope)} ${get("to")}) (f64.load ${plus("from", f * stride * ENTRY)}))`
  );
  const item = lines(
    set("to", `(i32.shl (i32.load ${get("item")}) (i32.const 3))`),
    set("from", indexed(scope.pointer(EXCHANGE), plus("item", 4))),
    copy,
    `(br_if 0 (i32.ne (local.tee $item ${plus("item", 8)}) ${get("end")}))`,
  );
  return lines(
    declare("local", "i32", ["item", "end", "to", "from"]),
    set("item", bound(0)),
    set("end", bound(4)),
    `(if (i32.ne ${get("item")} ${get("end")}) (then (loop ${item})))`,
  );
}
