import {
  assert,
  assertAlmostEquals,
  assertEquals,
  assertRejects,
  assertStringIncludes,
  assertThrows,
} from "@std/assert";
import config from "../deno.json" with { type: "json" };
import jsr from "../deno.jsr.json" with { type: "json" };
import { respond } from "../experiments/lib/command.ts";
import { parseFlags } from "../experiments/lib/flags.ts";
import { chart, csv, type Experiment, override, runExperiment, studyExperiment } from "../experiments/lib/mod.ts";
import { overrideFlags } from "../experiments/lib/overrides.ts";
import type { PlotPoint } from "../experiments/lib/points.ts";
import { experiment as relaxation } from "../experiments/relaxation.ts";
import { experiment, standingWave } from "../experiments/standing_wave.ts";
import { study } from "../experiments/standing_wave_energy.ts";
import { allowed, inTempDirectory } from "./support.ts";

const words = (line: string) => line.split(" ");
const configured = (line: string, spec = standingWave()) => override(spec, parseFlags(overrideFlags, words(line)));

async function script(name: string, args: string[], permissions: string[] = []) {
  const path = new URL(`../experiments/${name}.ts`, import.meta.url).href;
  const command = new Deno.Command(Deno.execPath(), { args: ["run", "--quiet", ...permissions, path, ...args] });
  const { code, stdout, stderr } = await command.output();
  const decoder = new TextDecoder();
  return { code, stdout: decoder.decode(stdout), stderr: decoder.decode(stderr) };
}

Deno.test("the main job gives the independent implementation's error and energy change", async () => {
  // Plots 6 and 4 of experiments/data/paper_values.csv, at degree 4 on 8 cells.
  const { pressureError, energyChange } = JSON.parse(await respond(experiment, ["--json"]));
  assertAlmostEquals(pressureError / 2.4098e-4, 1, 0.05);
  assertAlmostEquals(energyChange / -4.0085e-6, 1, 0.05);
});

Deno.test("flags change the spec, and a plugin takes options", () => {
  const spec = configured("--shape quadrilateral --cells 3,5 --basis bspline:spans=2 --tau=0.5 --end 2e-1 --cfl .5");
  assertEquals(spec.mesh, { type: "box", shape: "quadrilateral", cells: [3, 5] });
  assertEquals(spec.basis, { type: "bspline", degree: 4, spans: 2 });
  assertEquals(spec.flux, { type: "penalty", tau: 0.5 });
  assertEquals(spec.time, { end: 0.2, cfl: 0.5 });
  assertEquals(configured("--step 0.01", spec).time, { end: 0.2, step: 0.01 });
  assertEquals<unknown>(configured("--motion mine:at=[1,2],on=true,word=a").motion, {
    type: "mine",
    at: [1, 2],
    on: true,
    word: "a",
  });
});

Deno.test("a value is read whole or not at all", () => {
  for (const text of ["2.5", "4x", "0x10", "1e1", "0", "-3", ""]) {
    assertThrows(() => configured(`--degree ${text}`.trim()), Error, "--degree takes a whole number");
  }
  for (const text of ["1,5", "Infinity", "1e999", "1s"]) {
    assertThrows(() => configured(`--end ${text}`), Error, "finite");
  }
  for (const text of ["a:b", "a:b=1,b=2", "a:type=b", ":"]) {
    assertThrows(() => configured(`--flux ${text}`), Error, "NAME");
  }
});

Deno.test("a flag that is unknown, repeated, contradicted or would be ignored is refused", async () => {
  const refusals: [Experiment, string, string][] = [
    [experiment, "--degre 3", "Valid flags: --dimension"],
    [experiment, "extra", 'does not take "extra"'],
    [experiment, "-- extra", 'does not take "extra"'],
    [experiment, "--full", 'does not take "--full"'],
    [experiment, "--json no", "--json takes no value"],
    [experiment, "--degree 2 --degree 3", "give it once"],
    [experiment, "--step 0.1 --cfl 1", "only one"],
    [experiment, "--tau 1 --flux penalty:tau=2", 'both set "tau"'],
    [experiment, "--dimension 2 --shape hexahedron", "Valid shapes: triangle, quadrilateral"],
    [experiment, "--flux roe", '"upwind"'],
    [experiment, "--flux central --tau 2", '"tau"'],
    [experiment, "--tau -1", "at least 0"],
    [experiment, "--spans 2", '"spans"'],
    [relaxation, "--stepper relaxation", 'does not take "--stepper"'],
    [studyExperiment(study), "--full --levels 1", "only one"],
  ];
  for (const [refuser, line, message] of refusals) {
    await assertRejects(() => respond(refuser, words(line)), Error, message);
  }
});

Deno.test("--help shows the flags that apply, and --list the plugins with their options", async () => {
  const help = await respond(relaxation, ["-h"]);
  assert(help.includes("--mass-inverse") && help.includes("--out ") && !help.includes("--stepper"), help);
  assertStringIncludes(await respond(experiment, ["--list"]), "tau  the penalty's strength");
});

Deno.test("flags pick a study's plots, and a changed problem is not compared with the paper", async () => {
  const run = async (line: string) =>
    Object.entries(await runExperiment(studyExperiment(study), words(line))) as [string, PlotPoint[]][];
  const [[title, [point, ...otherPoints]], ...otherPlots] = await run(
    "--flux penalty --basis polynomial:degree=3 --mass-inverse weight-adjusted --cells 4",
  );
  assertStringIncludes(title, "Plot 4.");
  assertEquals([point.published, otherPoints, otherPlots], [8.1823e-3, [], []]);
  for (const [title, points] of await run("--degree 2 --cells 4 --end 0.1")) {
    assert(!title.includes("Plot") && points.every(({ published }) => published === undefined), title);
  }
});

Deno.test("text stays text in CSV and SVG", async () => {
  assertEquals(csv([{ name: "=A1", note: 'a "b", c', value: -1 }]), `name,note,value\n'=A1,"a ""b"", c",-1\n`);
  const text = '<script>"&';
  const series = [{ name: text, x: [1, 2, 4], y: [1, 0, 2] }];
  const svg = await chart({ title: text, x: { title: text }, y: { title: text, log: true }, series });
  assert(svg.includes("&lt;script&gt;") && !/<script|NaN/.test(svg));
});

Deno.test("the JSR import map differs from the default one only in @std", () => {
  const others = (imports: object) => Object.entries(imports).filter(([name]) => !/^@(std|undula)\//.test(name)).sort();
  assertEquals(others(jsr.imports), others(config.imports));
  assertEquals([jsr.imports["@std/assert"], jsr.imports["@std/cli"]], ["jsr:@std/assert@^1", "jsr:@std/cli@^1"]);
});

Deno.test("a failure is one line and an exit code; a missing permission comes before the run", {
  ignore: !allowed("read", "run"),
}, async () => {
  assertEquals(await script("long_run", ["--end", "1e6", "--out", "never"]), {
    code: 1,
    stdout: "",
    stderr: 'error: Cannot write to the folder "never": run with --allow-write\n',
  });
});

Deno.test(
  "--plugin loads a user's file",
  { ignore: !allowed("read", "write", "run") },
  () =>
    inTempDirectory(async (directory) => {
      const path = `${directory}/my #1 flux.ts`;
      await Deno.writeTextFile(
        path,
        `import { register } from "${new URL("../mod.ts", import.meta.url)}";
      register("flux", { name: "mine", description: "", options: {}, create: () => ({ across: (f) => f.A(f.outer) }) });`,
      );
      const small = words("--cells 2 --degree 2 --end 0.1");
      const { stdout, stderr } = await script(
        "standing_wave",
        [...small, "--plugin", path, "--flux", "mine", "--json"],
        ["-R"],
      );
      assertEquals(stderr, "");
      const central = await runExperiment(experiment, [...small, "--flux", "central"]);
      assertAlmostEquals(JSON.parse(stdout).energyChange, central.energyChange, 1e-13);
    }),
);
