// Real MPI jobs. Whatever they find must be what one plain process finds.
import { assert, assertAlmostEquals, assertEquals, assertMatch } from "@std/assert";
import { simulate, type Spec } from "../mod.ts";
import { attempt } from "./mix_checks.ts";
import { describe, Design } from "./mix_design.ts";
import { cases, findings, stoppedHalfway, withFiles } from "./mpi_cases.ts";
import { installed } from "./native_support.ts";
import { allowed, inTempDirectory, thorough } from "./support.ts";

const quiet = { onWarning() {} };
const read = (path: string) => Deno.readTextFileSync(path);

/** Debian's names for the programs of both libraries. With one library alone, the plain names serve. */
const OPEN_MPI = ".openmpi";
const MPICH = ".mpich";

const hasMpi = allowed("read", "write", "run", "env") && installed("mpirun") && installed("mpicc");

/** A skipped test says in its name what it lacks. `.ci/run` skips none. */
function test(name: string, isSlow: boolean, action: (folder: string) => Promise<void>) {
  const lack = thorough ? "" : !hasMpi ? " (needs mpirun and mpicc)" : isSlow ? " (needs UNDULA_THOROUGH)" : "";
  Deno.test(name + lack, { ignore: lack !== "" }, () => inTempDirectory(action));
}

async function job(library: string, ranks: number, args: string[], env: Record<string, string> = {}) {
  const config = `${import.meta.dirname}/../deno.json`;
  const deno = [Deno.execPath(), "run", "-A", "--no-check", "--config", config];
  const { code, stdout, stderr } = await new Deno.Command(`mpirun${library}`, {
    args: ["-n", `${ranks}`, ...deno, ...args[0].endsWith(".ts") ? [] : [`${import.meta.dirname}/mpi_job.ts`], ...args],
    env: {
      NO_COLOR: "1",
      MPICC: `mpicc${library}`,
      OMPI_ALLOW_RUN_AS_ROOT: "1",
      OMPI_ALLOW_RUN_AS_ROOT_CONFIRM: "1",
      OMPI_MCA_rmaps_base_oversubscribe: "1",
      PRTE_MCA_rmaps_default_mapping_policy: ":oversubscribe",
      ...env,
    },
    // A job that hangs must fail its test, and not the whole run.
    signal: AbortSignal.timeout(300_000),
  }).output();
  return { code, printed: new TextDecoder().decode(stdout), errors: new TextDecoder().decode(stderr) };
}

async function succeed(...given: Parameters<typeof job>) {
  const outcome = await job(...given);
  assertEquals(outcome.code, 0, outcome.errors);
  return outcome;
}

type Findings = ReturnType<typeof findings>;

const alone = new Map<string, Findings>();

function assertSame(found: Findings, expected: Findings, name: string, isResumed = false) {
  // A motion with a state is judged by the mesh with which a run starts.
  const keys = Object.keys(expected.exact).filter((key) => !isResumed || key !== "resolvedFrequency");
  for (const key of keys) assertEquals(found.exact[key], expected.exact[key], `${name}: ${key}`);
  expected.close.forEach((x, k) => assertAlmostEquals(found.close[k], x, 1e-13, name));
}

/** Names every `count`th case for the next jobs. Each rank sets each case up anew, so jobs take turns to save time. */
function chooseCases(folder: string, first = 0, count = 1): string[] {
  const names = Object.keys(cases).filter((_, k) => k % count === first);
  Deno.writeTextFileSync(`${folder}/cases.json`, JSON.stringify(names));
  return names;
}

async function assertCases(folder: string, names: string[], isResumed = false) {
  for (const name of names) {
    if (!alone.has(name)) alone.set(name, findings(await simulate(cases[name], quiet)));
    const found = JSON.parse(read(`${folder}/${name}.json`));
    assertSame(found, alone.get(name)!, name, isResumed);
    if (!isResumed) assertEquals(found.warnings.length, alone.get(name)!.warnings.length, name);
  }
}

test("two ranks give the bits of one process", false, async (folder) => {
  await succeed("", 2, [folder, "one case"]);
  const name = "a body on a spring beside a wall on a path";
  assertSame(JSON.parse(read(`${folder}/${name}.json`)), findings(await simulate(cases[name], quiet)), name);
});

test("so do one to four ranks with every feature, under both libraries", true, async (folder) => {
  for (const [library, ranks] of [[OPEN_MPI, 1], [MPICH, 2], [MPICH, 3], [OPEN_MPI, 4]] as const) {
    const names = chooseCases(folder, ranks - 1, 4);
    await succeed(library, ranks, [folder, "run"]);
    await assertCases(folder, names);
  }
});

test("so do seeded mixes of features", true, async (folder) => {
  const seed = Deno.env.get("UNDULA_MIX_SEED");
  const design = await Design.seeded(Number(seed ?? 5));
  const mixes = [];
  const expected: Findings[] = [];
  while (design.open.length && (seed || mixes.length < 8)) {
    const mix = await design.draw();
    const { clash, found } = await attempt(mix, undefined);
    if (clash) {
      design.refuse(mix, clash);
      continue;
    }
    design.accept(mix);
    mixes.push(mix);
    const { farField, ...exact } = found;
    expected.push({ exact, close: farField.flat(2), warnings: [] });
  }
  Deno.writeTextFileSync(`${folder}/mixes.json`, JSON.stringify(mixes));
  await succeed(OPEN_MPI, 3, [folder, "mixes"]);
  mixes.forEach((mix, k) => assertSame(JSON.parse(read(`${folder}/mix ${k}.json`)), expected[k], describe(mix)));
});

test("threads and both fast engines work inside a rank", true, async (folder) => {
  await succeed(MPICH, 2, [folder, "engines"]);
  const mesh = { type: "box", shape: "triangle", cells: 18 } as const;
  for (const engine of ["simd", "native"] as const) {
    const spec: Spec = { ...cases["sources and receivers that move"], mesh, time: { end: 0.05 }, engine };
    assertSame(JSON.parse(read(`${folder}/${engine}.json`)), findings(await simulate(spec, quiet)), engine);
  }
});

test("a checkpoint goes on with any number of ranks, or in a plain process", true, async (folder) => {
  // Every case takes this way, so each is also shown to give the same bits on two and three ranks.
  const all = chooseCases(folder);
  await succeed(OPEN_MPI, 3, [folder, "stop"]);
  await succeed(MPICH, 2, [folder, "resume"]);
  await assertCases(folder, all, true);

  const some = chooseCases(folder, 1, 3);
  for (const name of some) {
    const resume = `${folder}/${name}.checkpoint`;
    assertSame(findings(await simulate({ ...cases[name], resume }, quiet)), alone.get(name)!, name, true);
    await Deno.remove(resume);
    await simulate(stoppedHalfway(cases[name], resume), quiet).catch(({ message }) => assertEquals(message, "halfway"));
  }
  await succeed(OPEN_MPI, 4, [folder, "resume"]);
  await assertCases(folder, some, true);
});

test("files are written once, and VTK reads the ranks' pieces as one grid", true, async (folder) => {
  const shared = `${folder}/shared`;
  const single = `${folder}/single`;
  await succeed(MPICH, 4, [shared, "files"]);
  const { errors } = await succeed(MPICH, 3, [shared, "files"]);
  assertEquals(errors.match(/is within a cell of the point source/g)?.length, 1, "the first rank alone warns");
  const result = await simulate(withFiles(single), quiet);
  const names = (path: string) => [...Deno.readDirSync(path)].map(({ name }) => name).sort();
  for (const name of names(single).filter((name) => !name.startsWith("solution"))) {
    assertEquals(Deno.readFileSync(`${shared}/${name}`), Deno.readFileSync(`${single}/${name}`), name);
  }
  assertEquals(names(`${shared}/solution_parts`).length, 3 * 3, "the fourth rank's pieces are gone");

  const script = `${import.meta.dirname}/../tools/check_vtu.py`;
  const python = new Deno.Command("/usr/bin/python3", { args: [script, `${shared}/solution.pvd`] }).outputSync();
  assertEquals(new TextDecoder().decode(python.stderr), "");
  const [frames] = JSON.parse(new TextDecoder().decode(python.stdout));
  assertEquals(frames.map(({ time, cells }: Record<string, number>) => [time, cells]), [[0, 72], [0.25, 72], [
    0.4,
    72,
  ]]);
  for (const { position, fields } of frames[2].samples) {
    assertAlmostEquals(fields.p, result.sample(position.slice(0, 2)).p, 1e-10);
  }

  await simulate(withFiles(shared), quiet);
  assertEquals([names(`${shared}/solution_parts`), names(shared).filter((name) => name.endsWith(".pvtu"))], [[], []]);
});

test("trouble on one rank ends the job with one message, under both libraries", true, async (folder) => {
  const messages = {
    error: /the amplifier has failed/g,
    signalled: /Interrupted by SIGTERM at t = /g,
    exits: /Rank 1 has ended/g,
    killed: /signal 9/g,
    "other degree": /ranks 0 and 1 differ in: "basis"/g,
    "other data": /ranks 0 and 1 differ in: "initial"/g,
    overlapping: /one problem at a time/g,
    outside: /"lost" at .* is outside the domain .* at a distance of 2 /g,
  };
  for (const library of [OPEN_MPI, MPICH]) {
    for (const [task, message] of Object.entries(messages)) {
      const own = `${folder}/${task}${library}`;
      const { code, printed, errors } = await job(library, 2, [own, task]);
      assert(code !== 0 && code !== 143, `${task}${library} ended with ${code}`);
      // Deno also shows the line of code that threw.
      const said = (printed + errors).split("\n").filter((line) => !line.startsWith("  ")).join("\n");
      assertEquals(said.match(message)?.length, 1, `${task}${library} said: ${said}`);
      if (task === "error" || task === "signalled") assert(read(`${own}/signal.csv`).split("\n").length > 10);
      if (!["error", "signalled", "killed"].includes(task)) continue;
      const spec: Spec = {
        ...cases["sources and receivers that move"],
        sources: [{ at: [0.1, 0.2], signal: () => 0 }],
        receivers: { inside: [0.5, 0.5] },
        time: { end: 2 },
      };
      const { steps } = await simulate({ ...spec, resume: `${own}/trouble.checkpoint` }, quiet);
      assert(steps > 10, "the last checkpoint is whole");
    }
  }
});

test("a library that does not match its launcher is refused, and a missing one is named", true, async (folder) => {
  chooseCases(folder);
  for (const [library, other] of [[OPEN_MPI, MPICH], [MPICH, OPEN_MPI]]) {
    const { code, errors } = await job(library, 2, [folder, "run"], { MPICC: `mpicc${other}` });
    assert(code !== 0);
    assertEquals(errors.match(/started 2 ranks.*does not match its launcher/g)?.length, 1, errors);
  }
  const { errors } = await job(MPICH, 1, [folder, "run"], { MPICC: "no-such-mpicc" });
  assertMatch(errors, /needs MPI.*Install .*openmpi-bin and libopenmpi-dev/);
});

test("an experiment takes --mpi, and prints and draws once", true, async (folder) => {
  const experiment = `${import.meta.dirname}/../experiments/standing_wave.ts`;
  const { printed } = await succeed(OPEN_MPI, 2, [experiment, "--mpi", "--json", "--out", folder]);
  assert(JSON.parse(printed).pressureError < 1e-3);
  assert([...Deno.readDirSync(folder)].some(({ name }) => /\.(png|gif)$/.test(name)));
  const { code, errors } = await job(MPICH, 2, [experiment, "--mpi", "--flux", "none"]);
  assertEquals([code !== 0, errors.match(/Unknown flux/g)?.length], [true, 1], errors);
});
