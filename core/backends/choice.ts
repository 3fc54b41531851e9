/** Which back end a spec's `engine` stands for. */
import type { Backend } from "../program/backend.ts";
import { reference } from "./reference.ts";
import { wasm } from "./wasm/backend.ts";

export function chooseBackend(name: "simd" | "reference"): Backend {
  return name === "reference" ? reference : wasm;
}
