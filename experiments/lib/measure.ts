/** Runs each point of a study once. */
import type { Spec } from "../../mod.ts";
import { carryOut, type Measurement, type Procedure } from "../as_published/procedure.ts";
import { progress } from "./progress.ts";
import { fingerprint } from "./specs.ts";

export type { Measurement };

/** Finished runs, by the fingerprint of their spec. A `Map` is one. */
export interface Store {
  get(key: string): Measurement | undefined;
  set(key: string, measurement: Measurement): unknown;
}

/** Runs a spec, unless the store has it: the plots of energy and of error share their runs. */
export async function measure(
  spec: Spec,
  store: Store,
  label: string,
  manner: Omit<Procedure, "spec"> = {},
): Promise<Measurement> {
  // The number of threads changes no bit of a result. The error's rule follows from the basis, and is long.
  const key = fingerprint({ ...spec, ...manner, threads: undefined, errorRule: manner.errorRule?.weights.length });
  const known = store.get(key);
  if (known) return known;
  const measurement = await carryOut({ ...manner, spec }, progress(label));
  await store.set(key, measurement);
  return measurement;
}
