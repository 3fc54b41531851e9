import { assertAlmostEquals, assertGreater, assertLess, assertRejects } from "@std/assert";
import { experiment as diskModes } from "../experiments/disk_modes.ts";
import { experiment as doppler } from "../experiments/doppler.ts";
import { experiment as gatheringMesh } from "../experiments/gathering_mesh.ts";
import { runExperiment } from "../experiments/lib/mod.ts";
import { experiment as pistonPipe } from "../experiments/piston_pipe.ts";
import { experiment as vibratingBody } from "../experiments/vibrating_body.ts";
import { allowed, thorough } from "./support.ts";

Deno.test("a moving mirror scales an echo's frequency and amplitude by (1 − m)/(1 + m)", async () => {
  for (const mach of [0.1, -0.2]) {
    const found = await runExperiment(doppler, ["--speed", `${343 * mach}`, "--cells", "30"]);
    const [frequency, amplitude] = found.echo;
    const factor = (1 - mach) / (1 + mach);
    assertAlmostEquals(frequency.measured / 1000, factor, 1e-3);
    assertAlmostEquals(amplitude.measured, factor, 2e-3);
    assertLess(found.largestPressureError, 0.01);
  }
});

Deno.test("a body's signal tends to that of its velocity on a mesh at rest, at first order in the swing", {
  ignore: !thorough,
}, async () => {
  const { swings } = await runExperiment(vibratingBody, ["--degree", "2"]);
  for (const { order } of swings.slice(1)) assertAlmostEquals(order!, 1, 0.1);
});

Deno.test("the body experiment takes a user's file", { ignore: !allowed("read") }, async () => {
  const args = ["--mesh", `${import.meta.dirname}/../meshes/disk_mixed2.msh`, "--degree", "2"];
  await assertRejects(
    () => runExperiment(vibratingBody, [...args, "--body", "hull"]),
    Error,
    "Give --body one of: wall",
  );
  const { swings } = await runExperiment(vibratingBody, [...args, "--microphone", "0.3,0.1"]);
  assertAlmostEquals(swings[2].order!, 1, 0.1);
});

Deno.test("a disk's modes keep their frequencies on a swirling mesh", async () => {
  const { modes } = await runExperiment(diskModes, ["--degree", "3"]);
  for (const { relativeError, pressureError } of modes) {
    assertLess(Math.abs(relativeError), 1e-3);
    assertLess(pressureError, 0.02);
  }
});

Deno.test("a mesh that gathers around a pulse has at least ten times less error", async () => {
  assertGreater(
    (await runExperiment(gatheringMesh, ["--cells", "16,1", "--degree", "3", "--end", "0.4"])).timesLessError,
    10,
  );
});

Deno.test("a piston's wave leaves from where the piston is", async () => {
  const { largestDifferenceOverPeak: miss } = await runExperiment(pistonPipe, ["--degree", "2"]);
  assertLess(miss.fromTheory, 0.1);
  assertGreater(miss.fromPistonThatStays, 0.3);
});
