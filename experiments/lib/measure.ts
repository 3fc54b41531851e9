/** What a study reads from a run. */
import { simulate, type Spec } from "../../mod.ts";
import { progress } from "./progress.ts";
import { fingerprint } from "./specs.ts";

export interface Measurement {
  readonly energyChange: number;
  readonly pressureError?: number;
  readonly steps: number;
  readonly seconds: number;
}

/** Finished runs, by the fingerprint of their spec. A `Map` is one. */
export interface Store {
  get(key: string): Measurement | undefined;
  set(key: string, measurement: Measurement): unknown;
}

/** Runs a spec, unless the store has it: the plots of energy and of error share their runs. */
export async function measure(spec: Spec, store: Store, label: string): Promise<Measurement> {
  // The number of threads changes no bit of a result.
  const key = fingerprint({ ...spec, threads: undefined }), known = store.get(key);
  if (known) return known;
  const { energy, error, steps, seconds } = await simulate(spec, progress(label));
  const measurement = { energyChange: Math.abs(energy.change), pressureError: error.p, steps, seconds };
  await store.set(key, measurement);
  return measurement;
}
