import { survey } from "../core/run/survey.ts";
import type { Choice } from "../core/spec/spec.ts";
import type { Plugins } from "../plugins/mod.ts";
import { type CheckOptions, problemWith } from "./setting.ts";

/**
 * Checks that a motion's velocity is the derivative of its position, that it is finite, and that it inverts no cell and
 * keeps any periodicity.
 *
 * ```ts
 * import { checkMotion } from "@undula/undula";
 *
 * Deno.test("my motion keeps the contract", () =>
 *   checkMotion({ position: ([x, y], t) => [x + t * y, y], velocity: ([, y]) => [y, 0] }, { time: { end: 2 } }));
 * ```
 */
export async function checkMotion(motion: Choice<Plugins, "motion">, setting: CheckOptions = {}): Promise<void> {
  const problem = await problemWith({ ...setting, motion });
  survey(problem, 0, problem.spec.time.end);
}
