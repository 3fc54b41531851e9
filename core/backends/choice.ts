/** Which back end a spec's `engine` stands for. */
import type { Backend } from "../program/backend.ts";
import { nativeBackend } from "./native/backend.ts";
import { NativeUnavailable } from "./native/compiler.ts";
import { reference } from "./reference.ts";
import { wasm } from "./wasm/backend.ts";

/**
 * From this many unknowns on, a run of the usual length saves more time than compiling takes. The size alone decides, so
 * that the bits of a result do not depend on the end time, the threads or the ranks.
 */
const UNKNOWNS_FOR_NATIVE = 50_000;

/** A back end, with the one that takes its place if it turns out not to work. */
export interface BackendChoice {
  /** Throws unless a storage of this size fits, in each of some processes on this machine. */
  requireFit(bytes: number, processes: number): void;
  /** Builds something on the back end, and if need be once more on the other. */
  use<T>(build: (backend: Backend) => Promise<T>): Promise<T>;
}

function only(backend: Backend): BackendChoice {
  return { requireFit: (bytes, processes) => backend.requireFit(bytes, processes), use: (build) => build(backend) };
}

/** WebAssembly, which mentions why the native engine is missing only if the problem is too large without it. */
function insteadOfNative(failure: unknown): BackendChoice {
  if (!(failure instanceof NativeUnavailable)) throw failure;
  return only({
    ...wasm,
    requireFit(bytes) {
      try {
        wasm.requireFit(bytes);
      } catch (error) {
        throw new Error(`${(error as Error).message}. It is not available here: ${failure.reason}`);
      }
    },
  });
}

/** `unknowns` are those of the whole problem. `earlier` is the engine that wrote the checkpoint of a resumed run. */
export async function chooseBackend(
  name: "auto" | "native" | "simd" | "reference",
  unknowns: number,
  earlier?: string,
): Promise<BackendChoice> {
  if (name === "native") return only(await nativeBackend());
  const wanted = name === "auto" ? earlier : name;
  if (wanted === "reference") return only(reference);
  if (wanted === "simd" || wanted !== "native" && unknowns < UNKNOWNS_FOR_NATIVE) return only(wasm);
  try {
    const native = only(await nativeBackend());
    return { ...native, use: (build) => native.use(build).catch((failure) => insteadOfNative(failure).use(build)) };
  } catch (failure) {
    return insteadOfNative(failure);
  }
}
