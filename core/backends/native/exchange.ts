/** Prints the two instructions that read what other blocks have written. */
import { times } from "../../basics/lists.ts";
import { EXCHANGE, type InstructionOf, OVERRIDE_ITEMS, OVERRIDE_RANGES } from "../../program/program.ts";
import { addressOf, type Call, PREFETCH, type Scope, vectorParameters } from "./routine.ts";
import { lines, repeat } from "./text.ts";

/** Plain loads serve as well as a processor's own gather, which some microcode makes very slow. */
export function printGather({ links, first, stride, outputs }: InstructionOf<"gather">, scope: Scope): Call {
  const { lanes } = scope;
  const targets = outputs.map((_, f) => `y${f}`);
  const points = outputs[0].size;
  const body = repeat(
    "p",
    points,
    PREFETCH,
    times(lanes, (lane) => `const double *from${lane} = exchange + links[${lanes} * p + ${lane}];`),
    targets.map((y, f) => `${y}[p] = (V){${times(lanes, (lane) => `from${lane}[${f * stride * lanes}]`)}};`),
  );
  const parameters = { exchange: "const double *", links: "const unsigned *", ...vectorParameters(targets) };
  return {
    routine: {
      name: "gather",
      body,
      constants: [],
      parameters,
      rounds: points,
      work: points * lanes * (outputs.length + 1),
    },
    addresses: [
      { region: EXCHANGE, bytes: 0 },
      { region: links, bytes: 4 * first * lanes },
      ...outputs.map((buffer) => addressOf(buffer, scope)),
    ],
  };
}

export function printOverride({ list, stride, outputs }: InstructionOf<"override">, scope: Scope): Call {
  const targets = outputs.map((_, f) => `y${f}`);
  const body = lines(
    "for (unsigned long item = range[0]; item < range[1]; item++) {",
    "const double *from = exchange + items[2 * item + 1];",
    targets.map((y, f) => `((double *)${y})[items[2 * item]] = from[${f * stride * scope.lanes}];`),
    "}",
  );
  const indices = "const unsigned *";
  const parameters = { exchange: "const double *", items: indices, range: indices, ...vectorParameters(targets) };
  return {
    routine: { name: "override", body, constants: [], parameters, rounds: 0, work: 0 },
    addresses: [
      { region: EXCHANGE, bytes: 0 },
      { region: OVERRIDE_ITEMS, bytes: 0 },
      { region: OVERRIDE_RANGES, bytes: 8 * list },
      ...outputs.map((buffer) => addressOf(buffer, scope)),
    ],
  };
}
