// The compiler, the cache of libraries, and the limits of memory.
import { assert, assertEquals, assertGreater, assertRejects, assertThrows } from "@std/assert";
import { nativeBackend } from "../core/backends/native/backend.ts";
import { compilerWords, findCompiler } from "../core/backends/native/compiler.ts";
import { openMemory } from "../core/backends/native/memory.ts";
import { importing, needsCompiler, runScript } from "./native_support.ts";
import { inTempDirectory } from "./support.ts";

/** Prints what a compiled function returns. */
const ANSWER = `
  ${importing("compilerWords, findCompiler", "core/backends/native/compiler.ts")}
  ${importing("loadLibrary", "core/backends/native/libraries.ts")}
  const compiler = await findCompiler(compilerWords());
  const { answer } = await loadLibrary(compiler, "int answer(void) { return ANSWER; }", ["answer"]);
  const signature = { parameters: [], result: "i32" };
  console.log(new Deno.UnsafeFnPointer(Deno.UnsafePointer.create(answer), signature).call());`;

async function answerWith(cache: string, value = 42): Promise<string> {
  const env = { XDG_CACHE_HOME: cache, CC: `${compilerWords().join(" ")} -DANSWER=${value}` };
  const { printed, errors } = await runScript(ANSWER, env);
  return printed || errors;
}

function filesIn(folder: string): string[] {
  return [...Deno.readDirSync(folder)].flatMap(({ name, isDirectory }) =>
    isDirectory ? filesIn(`${folder}/${name}`) : `${folder}/${name}`
  );
}

Deno.test(
  "the cache serves runs at once, is reused, heals a cut-off file and tells flags apart",
  needsCompiler,
  () =>
    inTempDirectory(async (parent) => {
      const cache = `${parent}/a $(folder); with 'odd" signs`;
      assertEquals(await Promise.all([answerWith(cache), answerWith(cache), answerWith(cache)]), ["42", "42", "42"]);
      const files = filesIn(`${cache}/undula`);
      assert(files.length > 0 && files.every((path) => path.endsWith(".so")), `${files}`);
      assertEquals(Deno.statSync(`${cache}/undula`).mode! & 0o077, 0);

      const identities = () => filesIn(`${cache}/undula`).map((path) => Deno.statSync(path).ino);
      const before = identities();
      assertEquals(await answerWith(cache), "42");
      assertEquals(identities(), before);

      for (const path of files) Deno.truncateSync(path, 5000);
      assertEquals(await answerWith(cache), "42");
      assert(filesIn(`${cache}/undula`).some((path) => Deno.statSync(path).size > 5000));
      assertEquals(await answerWith(cache, 7), "7");
    }),
);

Deno.test("a cache that cannot be written does not stop a run", needsCompiler, () =>
  inTempDirectory(async (folder) => {
    Deno.writeTextFileSync(`${folder}/file`, "");
    assertEquals(await answerWith(`${folder}/file`), "42");
  }));

Deno.test("a compiler that is missing or fails is named, with its own words", needsCompiler, async () => {
  await assertRejects(() => nativeBackend(["no-such-compiler"]), Error, '"no-such-compiler": there is no such program');
  await assertRejects(() => nativeBackend(["false"]), Error, 'the C compiler "false" failed');
  await assertRejects(() => nativeBackend(["true"]), Error, '"true" is not a C compiler');
  await assertRejects(() => nativeBackend([...compilerWords(), "-lno-such-library"]), Error, "no-such-library");
  await assertRejects(() => nativeBackend([...compilerWords(), "-DUNDULA_LANES=3"]), Error, "2, 4, 8 or 16");
});

Deno.test(
  "the memory's limit is the lowest of the machine and of the groups above a process",
  needsCompiler,
  () =>
    inTempDirectory(async (mount) => {
      const memory = await openMemory(await findCompiler(compilerWords()));
      function limitWith(membership: string, files: Record<string, string>): number {
        for (const [path, text] of Object.entries(files)) {
          Deno.mkdirSync(`${mount}/${path}`.replace(/[^/]*$/, ""), { recursive: true });
          Deno.writeTextFileSync(`${mount}/${path}`, `${text}\n`);
        }
        Deno.writeTextFileSync(`${mount}/membership`, membership);
        return memory.limit(`${mount}/membership`, mount);
      }
      const machine = limitWith("", {});
      assertGreater(machine, 2 ** 28);
      assertEquals(limitWith("0::/job/step\n", { "job/step/memory.max": "max" }), machine);
      assertEquals(limitWith("0::/job/step\n", { "job/memory.max": "3000000" }), 3e6);
      assertEquals(limitWith("5:cpu:/\n4:memory:/job\n", { "memory/job/memory.limit_in_bytes": "2000000" }), 2e6);
      // A container sees its own group at the root, whatever its path is outside.
      assertEquals(limitWith("0::/elsewhere\n", { "memory.max": "1000000" }), 1e6);

      const backend = await nativeBackend();
      assertThrows(() => backend.requireFit(2 * machine), Error, "this machine's memory");
    }),
);
