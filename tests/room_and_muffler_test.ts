// The room and the muffler, on their own meshes and on a user's, against a sum of modes and against plane waves.
import { assertAlmostEquals, assertEquals, assertLess, assertRejects } from "@std/assert";
import { runExperiment } from "../experiments/lib/mod.ts";
import { survey } from "../experiments/lib/survey.ts";
import { experiment as muffler } from "../experiments/muffler.ts";
import { experiment as room } from "../experiments/room.ts";
import pipe from "../meshes/pipe_hex2.msh" with { type: "bytes" };
import roomMesh from "../meshes/room.msh" with { type: "bytes" };
import { fitWall, readSignal, reverberation, spectrum, writeWav } from "../mod.ts";
import { file } from "./gmsh_support.ts";
import { allowed, inTempDirectory, thorough } from "./support.ts";

const FAST = ["--engine", "simd", "--threads", "1"];
const withFiles = { ignore: !allowed("read", "write") };
const SIDES = [3.4, 2.9, 2.3];
const range = (count: number) => [...Array(count).keys()];

/** A box of 2 × 2 × 2 hexahedra in millimetres. Its floor is the group "floor", and its other faces have no name. */
function boxFile(): string {
  const placeOf = (k: number, base: number) => [k % base, Math.floor(k / base) % base, Math.floor(k / base ** 2)];
  const nodes = range(27).map((k) => placeOf(k, 3).map((place, axis) => 500 * place * SIDES[axis]));
  const corners = (k: number) => {
    const [x, y, z] = placeOf(k, 2);
    return [0, 1, 4, 3, 9, 10, 13, 12].map((offset) => 1 + x + 3 * y + 9 * z + offset);
  };
  const floor = range(4).map((k) => [3, 1, ...corners(k).slice(0, 4)]);
  const names = '$PhysicalNames\n1\n2 1 "floor"\n$EndPhysicalNames\n';
  return file(nodes, [...floor, ...range(8).map((k) => [5, 2, ...corners(k)])], names);
}

/** The impulse response of that box between two points, for walls of a small real admittance (Morse, 1948, §33). */
function modalResponse(time: number[], from: number[], to: number[], admittance: number): number[] {
  const orders = range(5).flatMap((l) => range(5).flatMap((m) => range(5).map((n) => [l, m, n]))).slice(1);
  const modes = orders.map((order) => {
    const k = order.map((n, axis) => Math.PI * n / SIDES[axis]);
    const factors = order.map((n, a) => (n ? 2 : 1) * Math.cos(k[a] * from[a]) * Math.cos(k[a] * to[a]));
    const decay = order.reduce((total, n, axis) => total + 343 * admittance * (n ? 2 : 1) / SIDES[axis], 0);
    return { omega: 343 * Math.hypot(...k), decay, weight: factors.reduce((a, b) => a * b) };
  });
  const sample = (t: number) =>
    modes.reduce(
      (sum, { omega, decay, weight }) => sum + weight * Math.exp(-decay * t) * Math.sin(omega * t) / omega,
      0,
    );
  return time.map(sample);
}

Deno.test("a survey measures curved faces, both sides of a desk, and the faces without a name", async () => {
  const { surfaces } = await survey({}, pipe);
  assertAlmostEquals(surfaces.get("top")!.area, Math.PI, 2e-3);
  assertAlmostEquals(surfaces.get("wall")!.area, 2 * Math.PI, 2e-3);
  assertAlmostEquals((await survey({}, roomMesh)).surfaces.get("desk")!.area, 2 * 1.2 * 0.6, 1e-9);
  const box = await survey({}, new TextEncoder().encode(boxFile()));
  assertAlmostEquals(box.surfaces.get("default")!.area / 1e6, 3.4 * 2.9 + 2 * 2.3 * (3.4 + 2.9), 1e-9);
});

Deno.test(
  "a user's box rings as its modes do, and so does a recording played in it",
  withFiles,
  () =>
    inTempDirectory(async (folder) => {
      await Deno.writeTextFile(`${folder}/box.msh`, boxFile());
      await Deno.writeTextFile(`${folder}/table.csv`, "Material;125 Hz;250 Hz\nFloor;0,12;0,12\nother;0,12;0,12\n");
      const time = range(8000).map((k) => k / 8000);
      const dry = time.map((t) => Math.exp(-(((t - 0.1) / 0.02) ** 2)) * Math.sin(2 * Math.PI * 60 * t));
      writeWav(`${folder}/dry.wav`, { rate: 8000, values: dry });
      const source = [0.3, 0.4, 0.2];
      const microphone = [3, 2.5, 2];
      const found = await runExperiment(room, [
        ...["--mesh", `${folder}/box.msh`, "--scale", "0.001", "--table", `${folder}/table.csv`],
        ...["--source", `${source}`, "--microphone", `${microphone}`],
        // The pictures take longer than the run.
        ...thorough ? ["--dry", `${folder}/dry.wav`, "--out", folder] : [],
        ...FAST,
      ]);
      assertEquals(found.surfaces.map(({ material }) => material), ["floor", "other"]);
      assertAlmostEquals(found.modes[0]["peak (Hz)"], 343 / 2 / SIDES[0], 0.5);
      assertAlmostEquals(found.modes[1]["peak (Hz)"], 343 / 2 / SIDES[1], 0.5);

      const [admittance] = fitWall({ absorption: { 125: 0.12 } }, { soundSpeed: 343, density: 1.2 }).admittance(125);
      const modal = modalResponse(time, source, microphone, admittance);
      const [{ t30 }] = reverberation(time, modal, { frequencies: [63] }).bands;
      assertAlmostEquals(found.reverberation[0]["T30 (s)"] / t30, 1, 0.02);

      if (!thorough) return;
      const wet = await readSignal(`${folder}/room_wet.wav`);
      const response = await readSignal(`${folder}/room_response.wav`);
      const at60 = (time: ArrayLike<number>, values: ArrayLike<number>) =>
        Math.hypot(...spectrum(time, values, [60])[0]);
      const gain = at60(response.time, response.values);
      assertAlmostEquals(at60(wet.time, wet.values) / at60(time, dry) / gain, 1, 0.01);
      assertAlmostEquals(gain / (4 * Math.PI * 343 ** 2 / found["volume (m³)"] * at60(time, modal)), 1, 0.1);
    }),
);

Deno.test(
  "the room refuses a damaged row, a missing one, and a mesh in millimetres",
  withFiles,
  () =>
    inTempDirectory(async (folder) => {
      await Deno.writeTextFile(`${folder}/box.msh`, boxFile());
      const refuses = async (table: string, message: string) => {
        await Deno.writeTextFile(`${folder}/table.csv`, `material,125,250\n${table}`);
        const args = ["--mesh", `${folder}/box.msh`, "--table", `${folder}/table.csv`, "--degree", "1", ...FAST];
        await assertRejects(() => runExperiment(room, args), Error, message);
      };
      await refuses("floor,0.1,O.2\nother,0.1,0.1", "line 2");
      await refuses("carpet,0.1,0.2", 'no material "floor"');
      await refuses("other,0.1,0.2", "--scale");
    }),
);

Deno.test("the room with a desk has nearly the lowest modes of a bare box", { ignore: !thorough }, async () => {
  const { modes } = await runExperiment(room, ["--degree", "3", ...FAST]);
  [3.6, 3, 2.4].forEach((side, k) => assertAlmostEquals(modes[k]["peak (Hz)"] / (343 / 2 / side), 1, 0.02));
});

Deno.test("an expansion chamber follows its transfer matrices", async () => {
  const { largestError } = await runExperiment(muffler, ["--degree", "2", ...FAST]);
  assertLess(largestError["from transfer matrices (dB)"]!, 0.1);
  assertLess(largestError.ofPowerBalance, 0.01);
});

Deno.test(
  "a thin wall in a user's muffler is rigid, and a missing port is named",
  withFiles,
  () =>
    inTempDirectory(async (folder) => {
      // A pipe of radius 2 cm whose inlet is its inner half. A thin tube leads that on for 20 cm, around which a closed
      // ring of three times the inlet's area is left as a side branch.
      const nodes = range(12).map((k) => [0.01 * (k % 3), [0, 0.18, 0.2, 0.23][Math.floor(k / 3)]]);
      const cells = [1, 2, 4, 5, 7, 8].map((k) => [3, 9, k, k + 1, k + 4, k + 3]);
      const edges = [[1, 1, 1, 2], [1, 2, 10, 11], [1, 2, 11, 12], [1, 3, 2, 5], [1, 3, 5, 8]];
      const run = async (outlet: string) => {
        const names = `$PhysicalNames\n3\n1 1 "inlet"\n1 2 "${outlet}"\n1 3 "tube"\n$EndPhysicalNames\n`;
        await Deno.writeTextFile(`${folder}/pipe.msh`, file(nodes, [...edges, ...cells], names));
        const flags = ["--frequency", "200", "--end", "0.04", "--degree", "2", ...FAST];
        return await runExperiment(muffler, ["--mesh", `${folder}/pipe.msh`, ...flags]);
      };
      for (const row of (await run("outlet")).losses) {
        const branch = 3 * Math.tan(2 * Math.PI * row["frequency (Hz)"] / 343 * 0.2);
        assertAlmostEquals(row["loss (dB)"], 10 * Math.log10((5 ** 2 + branch ** 2) / 16), 0.1);
      }
      await assertRejects(() => run("exit"), Error, "inlet, exit, tube");
    }),
);
