/** The engine for a study's fine meshes. They have too few unknowns for "auto" to compile, but take very many steps. */
import { simulate, type Spec } from "../../mod.ts";

let found: Promise<Spec["engine"]> | undefined;

/** `"native"` if it works here, which the smallest of runs shows. Otherwise the choice is left to the library. */
export function engineForLongRuns(): Promise<Spec["engine"]> {
  return found ??= simulate({
    mesh: { type: "box", shape: "line", cells: 2, periodic: true },
    basis: { type: "polynomial", degree: 1 },
    time: { end: 0 },
    engine: "native",
    threads: 1,
  }, { onWarning() {} }).then(() => "native", () => undefined);
}
