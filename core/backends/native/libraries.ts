/**
 * Turns C into loaded code, by way of a cache in the user's own folder.
 *
 * Each source has a folder there, named by a hash of it and of the compiler. The library in it is named by the hash of
 * its own bytes, so a damaged one is noticed before it is loaded. It gets that name by a rename, so two runs at once
 * never see each other's half-written files.
 */
import { compile, type Compiler, NativeUnavailable } from "./compiler.ts";

/** What it takes to build a library, and to know it again. */
type Builder = Pick<Compiler, "command" | "identity">;

/** The variables that tell where the user's cache is, in order of preference, with the path from each. */
export const CACHE_VARIABLES: Readonly<Record<string, string>> = {
  XDG_CACHE_HOME: "undula",
  HOME: Deno.build.os === "darwin" ? "Library/Caches/undula" : ".cache/undula",
};

/** It is undefined for a user without a home. */
export function cacheFolder(): string | undefined {
  for (const [name, path] of Object.entries(CACHE_VARIABLES)) {
    const base = Deno.env.get(name);
    if (base?.startsWith("/")) return `${base}/${path}`;
  }
}

async function hash(bytes: Uint8Array<ArrayBuffer>): Promise<string> {
  const digest = new Uint8Array(await crypto.subtle.digest("SHA-256", bytes), 0, 16);
  return Array.from(digest, (byte) => byte.toString(16).padStart(2, "0")).join("");
}

async function properName(path: string): Promise<string> {
  return `${await hash(await Deno.readFile(path))}.so`;
}

/** The path of a whole library in a folder, if there is one. */
async function findWhole(folder: string): Promise<string | undefined> {
  for (const { name } of await Array.fromAsync(Deno.readDir(folder))) {
    const path = `${folder}/${name}`;
    if (name.endsWith(".so") && await properName(path).catch(() => "") === name) return path;
  }
}

async function build(compiler: Builder, source: string, folder: string): Promise<string> {
  const draft = await Deno.makeTempFile({ dir: folder, suffix: ".draft" });
  try {
    await compile(compiler, source, draft);
    const path = `${folder}/${await properName(draft)}`;
    await Deno.rename(draft, path);
    return path;
  } finally {
    await Deno.remove(draft).catch(() => {});
  }
}

/** The address of each function, by its name. */
export type Functions = Readonly<Record<string, bigint>>;

/** The library stays loaded until the process ends, since runs and their workers share it. */
function open(path: string, names: readonly string[]): Functions {
  const { symbols } = Deno.dlopen(path, Object.fromEntries(names.map((name) => [name, { type: "pointer" } as const])));
  return Object.fromEntries(names.map((name) => [name, Deno.UnsafePointer.value(symbols[name])]));
}

async function loadCached(compiler: Builder, source: string, names: readonly string[], folder: string) {
  await Deno.mkdir(folder, { recursive: true, mode: 0o700 });
  return open(await findWhole(folder) ?? await build(compiler, source, folder), names);
}

async function loadUncached(compiler: Builder, source: string, names: readonly string[]): Promise<Functions> {
  let folder: string | undefined;
  try {
    folder = await Deno.makeTempDir({ prefix: "undula-" });
    return open(await build(compiler, source, folder), names);
  } catch (cause) {
    if (cause instanceof NativeUnavailable) throw cause;
    throw new NativeUnavailable(
      `its kernels cannot be compiled and loaded: ${(cause as Error).message}. Check the variable CC, ` +
        "or set XDG_CACHE_HOME to a folder where programs may be written and run",
      { cause },
    );
  } finally {
    if (folder) await Deno.remove(folder, { recursive: true }).catch(() => {});
  }
}

const loaded = new Map<string, Promise<Functions>>();

/** Gives the functions of a C source that have these `names`. */
export async function loadLibrary(compiler: Builder, source: string, names: readonly string[]): Promise<Functions> {
  const key = await hash(new TextEncoder().encode(compiler.identity + source));
  const cache = cacheFolder();
  const folder = `${cache}/${key}`;
  if (!loaded.has(folder)) {
    // A cache that is full, read-only or closed to programs costs time, but does not stop the run.
    const uncached = () => loadUncached(compiler, source, names);
    const loading = cache ? loadCached(compiler, source, names, folder).catch(uncached) : uncached();
    loaded.set(folder, loading);
    loading.catch(() => loaded.delete(folder));
  }
  return await loaded.get(folder)!;
}
