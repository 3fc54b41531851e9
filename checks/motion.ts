import { equationContext } from "../core/problem/local_equations.ts";
import { survey } from "../core/run/survey.ts";
import { type Filling, resolvePlugin } from "../core/spec/registry.ts";
import type { Choice } from "../core/spec/spec.ts";
import type { Plugins } from "../plugins/mod.ts";
import { type CheckOptions, problemWith } from "./setting.ts";
import { checkStatefulMotion } from "./stateful_motion.ts";

/**
 * Checks that a motion's velocity is the derivative of its position, that it is finite, and that it inverts no cell and
 * keeps any periodicity. A motion with a state is watched during a run with a weak pulse. There its `rate` must also
 * leave the state alone, its `beforeStep` must move no node, and it must remember nothing outside its state.
 *
 * ```ts
 * import { checkMotion } from "@undula/undula";
 *
 * Deno.test("my motion keeps the contract", () =>
 *   checkMotion({ position: ([x, y], t) => [x + t * y, y], velocity: ([, y]) => [y, 0] }, { time: { end: 2 } }));
 * ```
 */
export async function checkMotion(motion: Choice<Plugins, "motion">, setting: CheckOptions = {}): Promise<void> {
  const atRest = await problemWith({ ...setting, motion: "static" });
  const { physics, bounds } = atRest;
  const context = { dimension: physics.dimension, bounds, ...equationContext(physics) };
  const resolved = await resolvePlugin("motion", motion, context) as Filling<"motion">;
  if ("stateSize" in resolved) return checkStatefulMotion(resolved, setting, atRest);
  const problem = await problemWith({ ...setting, motion });
  survey(problem, 0, problem.spec.time.end);
}
