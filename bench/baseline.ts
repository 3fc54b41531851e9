/** The earlier release that the speed on real meshes is measured against. */
import type { Result, Spec } from "../mod.ts";
import { outputOf } from "./cases.ts";

/** The last commit at which every cell took the same path. */
export const BASELINE = "a62812d";

export type Simulate = (spec: Spec) => Promise<Result>;

let unpacked: Promise<string> | undefined;

async function unpack(): Promise<string> {
  const folder = await Deno.makeTempDir();
  globalThis.addEventListener("unload", () => Deno.removeSync(folder, { recursive: true }));
  const archive = `${folder}/baseline.tar`;
  const root = `${import.meta.dirname}/..`;
  await outputOf("git", "-C", root, "archive", "--output", archive, BASELINE, "mod.ts", "core", "plugins", "checks");
  await outputOf("tar", "-xf", archive, "-C", folder);
  return `${folder}/mod.ts`;
}

/** The path of its main module. It is taken from the git history, into a folder that lasts as long as this process. */
export function baselineModule(): Promise<string> {
  return unpacked ??= unpack();
}

export async function baselineSimulate(): Promise<Simulate> {
  return (await import(await baselineModule())).simulate;
}
