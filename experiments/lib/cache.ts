/** Finished runs on disk, so that an interrupted study goes on. */
import type { Measurement, Store } from "./measure.ts";

/** The layout of the file. One of another version is started afresh. */
const VERSION = 1;

/** What a point's value depends on. A spec's functions may call any in the experiments' scripts, so those count too. */
const SOURCES = [
  /^(mod\.ts|deno\.json|deno\.lock)$/,
  /^(core|plugins|experiments\/as_published)(\/.*)?$/,
  /^experiments(\/[^/]*)?$/,
  /^experiments\/(lib\/(measure|specs|dormand_prince)\.ts|data\/triangle_rules\.csv)$/,
];

async function sha256(content: string): Promise<string> {
  const digest = await crypto.subtle.digest("SHA-256", new TextEncoder().encode(content));
  return Array.from(new Uint8Array(digest), (byte) => byte.toString(16).padStart(2, "0")).join("");
}

async function sourcesIn(root: URL, folder = ""): Promise<string[]> {
  const sources = [];
  const at = (path: string) => new URL(path.split("/").map(encodeURIComponent).join("/"), root);
  for await (const { name } of Deno.readDir(at(folder))) {
    const path = folder + name;
    if (!SOURCES.some((pattern) => pattern.test(path)) || name.startsWith(".")) continue;
    if ((await Deno.stat(at(path))).isDirectory) sources.push(...await sourcesIn(root, `${path}/`));
    else sources.push(`${path} ${await sha256(await Deno.readTextFile(at(path)))}`);
  }
  return sources;
}

/** A hash of the solver's source, its dependencies and the runtime. */
export async function solverHash(root = new URL("../../", import.meta.url)): Promise<string> {
  return await sha256([Deno.version.deno, ...(await sourcesIn(root)).sort()].join("\n"));
}

async function readRuns(path: string, solver: string): Promise<Record<string, Measurement>> {
  try {
    const file = JSON.parse(await Deno.readTextFile(path));
    const usable = file?.version === VERSION && file.solver === solver;
    return usable && file.checksum === await sha256(JSON.stringify(file.runs)) ? file.runs : {};
  } catch (error) {
    // Whatever a missing or damaged file held is computed again.
    if (error instanceof Deno.errors.NotFound || error instanceof SyntaxError) return {};
    throw error;
  }
}

/** A store that knows what it holds. */
export interface Cache extends Store {
  /** The runs that were asked for and found in the file. */
  readonly reused: ReadonlySet<Measurement>;
}

/** Opens a file of runs. Those that another solver made are dropped. */
export async function openCache(path: string, solver: string): Promise<Cache> {
  const runs = new Map(Object.entries(await readRuns(path, solver)));
  const found = new Set(runs.values());
  const reused = new Set<Measurement>();
  return {
    reused,
    get(key) {
      const run = runs.get(key);
      if (run && found.has(run)) reused.add(run);
      return run;
    },
    async set(key, measurement) {
      const all = Object.fromEntries(runs.set(key, measurement));
      const checksum = await sha256(JSON.stringify(all));
      // An interruption leaves the old file or the new one.
      await Deno.writeTextFile(`${path}.partial`, JSON.stringify({ version: VERSION, solver, checksum, runs: all }));
      await Deno.rename(`${path}.partial`, path);
    },
  };
}
