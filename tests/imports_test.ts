// The direction of imports, and a manual that knows every plugin and key.
import { assert, assertEquals, assertRejects } from "@std/assert";
import { addedOptions } from "../core/problem/extension_registry.ts";
import { isCoreKey } from "../core/spec/spec.ts";
import { registered, simulate, type Spec } from "../mod.ts";
import { allowed } from "./support.ts";

const root = new URL("../", import.meta.url);
const read = (path: string) => Deno.readTextFileSync(new URL(path, root));

function sources(path: string): string[] {
  if (!path.endsWith("/")) return path.endsWith(".ts") ? [path] : [];
  return [...Deno.readDirSync(new URL(path, root))].flatMap(({ name, isDirectory }) =>
    sources(path + name + (isDirectory ? "/" : ""))
  );
}

const codeOf = (file: string) => read(file).replace(/\/\*.*?\*\//gs, "");

/** What a file imports from the project or the standard library, as paths from the root. */
function importsOf(file: string): string[] {
  return [...codeOf(file).matchAll(/\b(?:from |import |import\()"([^"]+)"/g)].flatMap(([, name]) => {
    if (name.startsWith(".")) return new URL(name, new URL(file, root)).href.slice(root.href.length);
    return name === "@undula/undula" ? "mod.ts" : name.startsWith("@std/") ? name : [];
  });
}

const MAY_IMPORT = {
  "core/": ["core/"],
  "plugins/": ["plugins/", "core/mod.ts", "core/unstable.ts"],
  "checks/": ["checks/", "plugins/mod.ts", "core/"],
  "mod.ts": ["checks/mod.ts", "plugins/mod.ts", "core/"],
  "examples/": ["mod.ts"],
  "experiments/": ["experiments/", "examples/", "meshes/", "mod.ts", "@std/cli"],
};

Deno.test("imports run one way", { ignore: !allowed("read") }, () => {
  const wrong = Object.entries(MAY_IMPORT).flatMap(([part, targets]) =>
    sources(part).flatMap((file) =>
      importsOf(file).filter((name) => !targets.some((target) => name.startsWith(target))).map((name) =>
        `${file} → ${name}`
      )
    )
  );
  assertEquals(wrong, []);
  assert(importsOf("plugins/flux/penalty.ts").includes("core/mod.ts"), "the scan finds imports");
});

/** A cycle in a graph, as the list of its members, if there is one. */
function cycleIn(edges: readonly (readonly [string, string])[]): string[] | undefined {
  const successors = Map.groupBy(edges.filter(([from, to]) => from !== to), ([from]) => from);
  const cleared = new Set<string>();
  function search(node: string, path: string[]): string[] | undefined {
    if (path.includes(node)) return [...path.slice(path.indexOf(node)), node];
    if (cleared.has(node)) return undefined;
    for (const [, next] of successors.get(node) ?? []) {
      const cycle = search(next, [...path, node]);
      if (cycle) return cycle;
    }
    cleared.add(node);
  }
  return successors.keys().map((node) => search(node, [])).find((cycle) => cycle);
}

Deno.test("no files and no folders import each other in a circle", { ignore: !allowed("read") }, () => {
  const files = ["core/", "plugins/", "checks/", "mod.ts"].flatMap(sources);
  const imports = files.flatMap((file) => importsOf(file).map((name) => [file, name] as const));
  const folderOf = (file: string) => file.replace(/[^/]*$/, "");
  assertEquals(cycleIn(imports), undefined);
  assertEquals(cycleIn(imports.map(([from, to]) => [folderOf(from), folderOf(to)])), undefined);
  assertEquals(cycleIn([["a", "b"], ["b", "c"], ["c", "b"]]), ["b", "c", "b"]);
});

/** The words that the messages in some code put in quotes. */
function quotedIn(code: string): string[] {
  const strings = code.replace(/^\s*\/\/.*/gm, "").match(/"[^"\n]*"|'[^'\n]*'|`[^`]*`/g) ?? [];
  const messages = strings.filter((text) => !text.startsWith('"')).map((text) => text.replace(/\$\{[^}]*\}/g, ""));
  return messages.flatMap((text) => [...text.matchAll(/"([\w-]+)"/g)].map(([, word]) => word));
}

Deno.test("no message of the core names a plugin, or a key that a plugin adds", { ignore: !allowed("read") }, () => {
  const names = [...registered().map(({ name }) => name), ...Object.keys(addedOptions())];
  // A boundary condition has the same name as the `velocity` that any motion may have.
  const foreign = names.filter((name) => !isCoreKey(name) && name !== "velocity");
  const named = sources("core/").flatMap((file) =>
    quotedIn(codeOf(file)).filter((word) => foreign.includes(word)).map((word) => `${file}: ${word}`)
  );
  assertEquals(named, []);
  assertEquals(quotedIn(`warn('Use "upwind"', "plain")`), ["upwind"]);
});

Deno.test("the manual names every plugin, option and key", { ignore: !allowed("read") }, async () => {
  const manual = ["spec", "boundaries", "outputs", "gmsh", "nurbs", "media"].map((page) => read(`docs/${page}.md`))
    .join();
  const { message } = await assertRejects(() => simulate({ unknown: 0 } as unknown as Spec), Error, "Valid keys");
  const keys = message.split("Valid keys")[1].match(/\w+/g)!;
  const words = [...keys, ...registered().flatMap(({ name, options }) => [`"${name}"`, ...Object.keys(options)])];
  assertEquals(words.filter((word) => !manual.includes(`\`${word}`)), []);
});
