import { assertAlmostEquals, assertEquals, assertLess, assertRejects } from "@std/assert";
import { runExperiment } from "../experiments/lib/mod.ts";
import { Piston } from "../experiments/lib/piston.ts";
import { experiment } from "../experiments/loudspeaker.ts";
import { allowed, thorough } from "./support.ts";

Deno.test("loudspeaker: with a narrow surround, the theory is that of Rayleigh's rigid piston", () => {
  const piston = new Piston(1, 1e-9, { soundSpeed: 1, density: 1 });
  const at = (ka: number) => ka / (2 * Math.PI);
  // The load is πa²ρc (1 − J₁(2ka)/ka + i H₁(2ka)/ka). Abramowitz and Stegun give J₁(2) and Struve's H₁(2).
  const [resistance, reactance] = piston.airLoad(at(1));
  assertAlmostEquals(resistance / Math.PI, 1 - 0.5767248, 1e-4);
  assertAlmostEquals(reactance / Math.PI, 0.6467637, 2e-4);
  assertAlmostEquals(piston.airLoad(at(1e-3))[1] / 1e-3, 8 / 3, 1e-3);
  assertAlmostEquals(piston.farField(at(4), Math.PI / 6) / piston.farField(at(4)), 0.5767248, 1e-4);
  // Short waves are shifted as Doppler says, which makes each sideband half of k times the stroke.
  assertAlmostEquals(piston.sideband(at(30), 0, 1e-3) / 0.015, 1, 0.01);
});

Deno.test("loudspeaker: the resonance, the response and the directivity are those of a flat piston", async () => {
  const { response } = await runExperiment(experiment, ["--only", "response", "--damping", "18"]);
  const checks = Object.values(response!).filter((value) => Array.isArray(value)).flat();
  assertEquals(checks.map(({ check }) => check), Array(8).fill("pass"));
  // The air adds about 8ρa³/3 to the mass, where the radius a reaches to the middle of the surround.
  const lumped = Math.sqrt(6000 / (0.015 + 8 / 3 * 1.2 * 0.09 ** 3)) / (2 * Math.PI);
  assertAlmostEquals(response!["resonance with the air's load (Hz)"][0].computed, lumped, 0.2);
});

Deno.test("loudspeaker: a large stroke gives a tone its Doppler sidebands", { ignore: !thorough }, async () => {
  const { doppler } = await runExperiment(experiment, ["--only", "doppler", "--low", "250"]);
  const sidebands = doppler!["sidebands (dB beside the tone)"];
  assertEquals(sidebands.map(({ Hz }) => Hz), [1750, 2250]);
  for (const { difference } of sidebands) assertLess(Math.abs(difference), 0.2);
});

Deno.test(
  "loudspeaker: a mesh that does not suit is refused with the remedy",
  { ignore: !allowed("read") },
  async () => {
    const refused = (file: string, args: string[], message: string) =>
      assertRejects(
        () => runExperiment(experiment, ["--mesh", `${import.meta.dirname}/../meshes/${file}.msh`, ...args]),
        Error,
        message,
      );
    await refused(
      "ring_tri3",
      [],
      'no boundary "cone". Add Physical Curve("cone") in Gmsh, or give --cone one of: body',
    );
    await refused("ring_tri3", ["--cone", "body"], "must be half a section");
    await refused("ball_tet3", [], "in 2D");
    await refused("loudspeaker", ["--far", "outside"], "give --far one of: cone, baffle, far");
    await refused("loudspeaker", ["--far", "baffle"], "must face along the y axis");
    await refused("loudspeaker", ["--only", "doppler", "--mass", "1"], "--mass has no effect");
  },
);
