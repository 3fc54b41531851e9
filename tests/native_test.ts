// @ts-nocheck: specs are built from plain values here.
// Whole runs on the native engine, and the choice that "auto" makes.
import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { simulate } from "../mod.ts";
import { assertAgreesWithReference, randomSpecs } from "./native_specs.ts";
import { importing, needsCompiler, runScript, slow } from "./native_support.ts";
import { box, lumpyState, polynomial, twisting } from "./problems.ts";
import { inTempDirectory, thorough } from "./support.ts";

Deno.test("the native engine agrees with the reference engine on random specs", needsCompiler, async () => {
  for (const spec of await randomSpecs(1, thorough ? 6 : 2)) await assertAgreesWithReference(spec);
});

async function assertAgreeElsewhere(seed, count, env) {
  const { printed, errors } = await runScript(
    `${importing("assertAgreesWithReference, randomSpecs", "tests/native_specs.ts")}
    for (const spec of await randomSpecs(${seed}, ${count})) await assertAgreesWithReference(spec);
    console.log("agreed");`,
    env,
  );
  assertEquals(printed, "agreed", errors);
}

for (const [seed, compiler] of ["gcc", "clang"].entries()) {
  Deno.test(`it does so with ${compiler}, at every number of lanes`, slow, async () => {
    for (const [k, lanes] of [2, 4, 8].entries()) {
      await assertAgreeElsewhere(100 * seed + 3 * k, 3, { CC: `${compiler} -DUNDULA_LANES=${lanes}` });
    }
  });
}

Deno.test("it does so under AddressSanitizer", slow, async () => {
  const { stdout } = await new Deno.Command("gcc", { args: ["-print-file-name=libasan.so"] }).output();
  await assertAgreeElsewhere(1, 6, {
    // Checks as calls see the same faults as inline ones, and compile much sooner.
    CC: "gcc -fsanitize=address --param=asan-instrumentation-with-call-threshold=0",
    LD_PRELOAD: new TextDecoder().decode(stdout).trim(),
    ASAN_OPTIONS: "detect_leaks=0",
  });
});

const small = {
  mesh: box("triangle", 12),
  basis: polynomial(2),
  motion: twisting(2, 0.04),
  boundaries: { default: "rigid" },
  initial: lumpyState,
  receivers: { a: [0.5, 0.1] },
  time: { end: 0.01, step: 0.002 },
};

const bitsOf = (result) => [result.energy, result.receivers, result.sample([0.3, 0.3])];

Deno.test("any number of native threads gives the same bits", needsCompiler, async () => {
  const one = await simulate({ ...small, engine: "native", threads: 1 });
  for (const threads of [2, 3]) {
    const many = await simulate({ ...small, engine: "native", threads });
    assertEquals([many.engine, many.threads], ["native", threads]);
    assertEquals(bitsOf(many), bitsOf(one));
  }
});

Deno.test(
  '"auto" goes on with the engine of a checkpoint, and so with its bits',
  needsCompiler,
  () =>
    inTempDirectory(async (folder) => {
      assertEquals((await simulate(small)).engine, "simd");
      for (const engine of thorough ? ["native", "reference"] : ["native"]) {
        const outputs = [{ type: "checkpoint", path: `${folder}/${engine}`, resume: true }];
        await simulate({ ...small, engine, outputs, time: { end: 0.004, step: 0.002 } });
        assertEquals((await simulate({ ...small, resume: outputs[0].path })).engine, engine);
        const resumed = await simulate({ ...small, outputs });
        assertEquals(resumed.engine, engine);
        assertEquals(bitsOf(resumed), bitsOf(await simulate({ ...small, engine })));
      }
    }),
);

/** 51 200 unknowns, which is just enough for "auto" to compile. */
const large = { mesh: box("line", 3200, { periodic: true }), basis: polynomial(7), time: { end: 0 } };

Deno.test('"auto" is native for a large problem, whatever its end and its threads', needsCompiler, async () => {
  for (const keys of [{ threads: 1 }, { threads: 2, time: { end: 1e-6, step: 1e-6 } }]) {
    assertEquals((await simulate({ ...large, ...keys })).engine, "native");
  }
});

/** What `"auto"` takes for the large problem, and then what `"native"` says, in another process. */
async function assertFallsBack(message, env, flags?) {
  const { printed, errors } = await runScript(
    `${importing("simulate")}
    const spec = ${JSON.stringify(large)};
    console.log((await simulate(spec)).engine);
    await simulate({ ...spec, engine: "native" }).catch((error) => console.log(error.message));`,
    env,
    flags,
  );
  assert(printed.startsWith('simd\nThe engine "native" cannot run: '), printed + errors);
  assertStringIncludes(printed, message);
  assertEquals(errors, "");
}

Deno.test('without a permission or a compiler, "auto" is quiet and "native" says why', needsCompiler, async () => {
  await assertFallsBack("--allow-ffi --allow-run --allow-env --allow-read --allow-write", {}, []);
  await assertFallsBack("there is no such program", { CC: "no-such-compiler" });
  // This spoils the kernels, but not the small library that is compiled before them.
  await assertFallsBack("failed with status 1", { CC: "cc -Drun_pass=1" });
});

Deno.test("what cannot fit in memory is refused before its mesh is built", needsCompiler, async () => {
  const huge = { mesh: box("hexahedron", 700), basis: polynomial(8), time: { end: 1 } };
  for (const engine of ["auto", "native"]) {
    const error = await simulate({ ...huge, engine }).catch((error) => error);
    assertStringIncludes(error.message, "this machine's memory");
  }
});
