// @ts-nocheck: specs are built from plain values here.
// What must hold for every mix.
import { assert, assertEquals, assertLess, assertRejects } from "@std/assert";
import { simulate } from "../mod.ts";
import { namedIn } from "./mix_design.ts";
import { CHOICES, specOf } from "./mix_specs.ts";
import { findings, stoppedHalfway } from "./mpi_cases.ts";

const quiet = { onWarning() {} };
/** A few steps, in which every part of a mix comes to act. */
export const SHORT = 0.6;
/** The time in which sound crosses the mesh three times. */
const LONG = 8;

/** All that a run has found, by name. */
export function outcome(result) {
  // Not every mesh has the point at which the findings sample, and the cells hold the whole state anyway.
  const { exact } = findings({ ...result, sample: () => 0 });
  // Under a motion with a state, the resolved frequency judges the mesh from which that very run starts.
  delete exact.resolvedFrequency;
  return { ...exact, farField: result.farField ?? [] };
}

const numbersIn = (value) => typeof value === "object" && value ? Object.values(value).flatMap(numbersIn) : [value];

/** Runs a mix. If it is refused, that must be in time and by two names, and the result is `{ clash, message }`. */
export async function attempt(mix, directory) {
  const spec = specOf(mix, SHORT, directory && `${directory}/unbroken`);
  let hasStarted = false;
  const watch = { every: SHORT, open: () => ({ write: () => void (hasStarted = true) }) };
  try {
    return { found: outcome(await simulate({ ...spec, engine: "simd", outputs: [...spec.outputs, watch] }, quiet)) };
  } catch (error) {
    if (hasStarted || error.constructor !== Error) throw error;
    const clash = namedIn(error.message, mix);
    // One word must not count for two features, as "open" might for two boundaries.
    const words = new Set(Object.entries(clash).map(([row, choice]) => error.message.match(CHOICES[row][choice])[0]));
    assert(words.size >= 2, `The refusal does not name two features: ${error.message}`);
    return { clash, message: error.message };
  }
}

/** The fields, the mesh and the data are all of the size 1, so the bound is an absolute one. */
export async function assertEngineAgrees(mix, found, engine) {
  const other = outcome(await simulate({ ...specOf(mix, SHORT), engine }, quiet));
  for (const name of Object.keys(found)) {
    const expected = numbersIn(found[name]);
    const actual = numbersIn(other[name]);
    assertEquals(actual.length, expected.length, `"${engine}" has another number of ${name}`);
    actual.forEach((x, k) => {
      // The findings have been through JSON, which turns what is not finite into null.
      assert(x !== null && expected[k] !== null, `${name} is not finite`);
      assertLess(
        Math.abs(x - expected[k]),
        1e-10 * Math.max(1, Math.abs(x)),
        `${name}: ${x} on "${engine}", ${expected[k]}`,
      );
    });
  }
}

export async function assertResumes(mix, found, directory) {
  const path = `${directory}/run.checkpoint`;
  const spec = { ...specOf(mix, SHORT, `${directory}/resumed`), engine: "simd" };
  const stopped = stoppedHalfway(spec, path);
  const outputs = [...spec.outputs, ...stopped.outputs];
  await assertRejects(() => simulate({ ...stopped, outputs }, quiet), Error, "halfway");
  assertEquals(outcome(await simulate({ ...spec, resume: path }, quiet)), found);
  if (!spec.outputs.length) return;
  const amplitudes = (run) => Deno.readFileSync(`${directory}/${run}/harmonic_0000.vtu`);
  assertEquals(amplitudes("resumed"), amplitudes("unbroken"), 'The "harmonic" files differ');
}

/** The pulse starts with a pressure of 1 and each drive has one of about 0.3, so no stable run comes near the bound. */
export async function assertStable(mix) {
  const result = await simulate({ ...specOf(mix, LONG), engine: "simd" }, quiet);
  const loudest = Math.max(...result.receivers.ear.p.map(Math.abs));
  assertLess(loudest, 5, `The pressure reaches ${loudest}`);
}
