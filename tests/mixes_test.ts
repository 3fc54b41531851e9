// @ts-nocheck: specs are built from plain values here.
// Any two features work together, or are refused with both their names.
import { assert, assertEquals, assertGreater } from "@std/assert";
import { assertEngineAgrees, assertResumes, assertStable, attempt } from "./mix_checks.ts";
import { describe, Design, PLAIN } from "./mix_design.ts";
import { allowed, inTempDirectory, thorough } from "./support.ts";

/** Without the permissions there is no directory, and what needs files is left out. */
const withDirectory = (action) => allowed("read", "write") ? inTempDirectory(action) : action();

/** What is asked of a mix that runs. */
const CHECKS = {
  reference: (mix, found) => assertEngineAgrees(mix, found, "reference"),
  resumed: (mix, found, directory) => directory && assertResumes(mix, found, directory),
  stable: (mix) => assertStable(mix),
  native: (mix, found) => assertEngineAgrees(mix, found, "native"),
};

/** Draws until `most` mixes have run, or no pair is left. `checksFor(k)` names the checks of the k-th that runs. */
async function explore(seed, most, checksFor) {
  const design = await Design.seeded(seed);
  let accepted = 0;
  let refused = 0;
  while (design.open.length && accepted < most) {
    const mix = await design.draw();
    const tryOut = async (directory) => {
      const { found, clash } = await attempt(mix, directory);
      if (clash) {
        design.refuse(mix, clash);
        refused++;
        return;
      }
      design.accept(mix);
      for (const name of checksFor(accepted++)) await CHECKS[name](mix, found, directory);
    };
    try {
      await withDirectory(tryOut);
    } catch (cause) {
      throw new Error(`The mix ${describe(mix)} of seed ${seed} fails: ${cause.message}`, { cause });
    }
  }
  return { accepted, refused, open: design.open };
}

const WITHOUT_COMPILER = ["reference", "resumed", "stable"];

Deno.test("mixes of features are refused by name, or are stable, agree between engines and resume", async () => {
  const inTurn = (k) => k ? ["stable"] : ["reference", "resumed"];
  const { accepted, refused } = await explore(3, 2, thorough ? () => WITHOUT_COMPILER : inTurn);
  assertEquals(accepted, 2);
  assertGreater(refused, 0);
});

Deno.test("so does a mix in free space, which is among the last that a design draws", async () => {
  const outdoors = { outer: "open", incident: "incident", farField: "farField", mesh: "round", motion: "body" };
  const inside = { media: "inclusion", attenuation: "power law inside", innerWall: "reacting", source: "moving" };
  const mix = { ...PLAIN, ...outdoors, ...inside, axisymmetric: "axisymmetric", harmonic: "harmonic" };
  await withDirectory(async (directory) => {
    const { found, message } = await attempt(mix, directory);
    assert(found, message);
    for (const name of WITHOUT_COMPILER) await CHECKS[name](mix, found, directory);
  });
});

// Every check on every mix takes minutes, so the first eight take turns unless a seed is asked for.
Deno.test("every pair of features runs together or is refused by name", { ignore: !thorough }, async () => {
  const names = Object.keys(CHECKS);
  const seed = Deno.env.get("UNDULA_MIX_SEED");
  const inTurn = (k) => k < 8 ? [names[k % names.length]] : [];
  const { open } = await explore(Number(seed ?? 2), Infinity, seed ? () => names : inTurn);
  assertEquals(open, []);
});
