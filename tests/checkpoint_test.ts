import { assert, assertEquals, assertRejects, assertStringIncludes } from "@std/assert";
import { existsSync } from "node:fs";
import { relative } from "node:path";
import { type Output, type Result, ricker, simulate, type Spec } from "../mod.ts";
import { allowed, inTempDirectory, thorough } from "./support.ts";

const noFiles = !allowed("read", "write");
const noProcesses = noFiles || !allowed("run", "env");
const CHECKPOINT = "run.checkpoint";

/** A small problem with every output. Their periods differ, so that a checkpoint falls between their frames. */
function problem(directory: string, time: Spec["time"] = { end: 1 }): Spec {
  const size = { width: 120, height: 100 };
  return {
    mesh: { type: "box", shape: "triangle", cells: 2 },
    basis: { type: "polynomial", degree: 3 },
    motion: "sinusoidal",
    boundaries: { default: "rigid" },
    initial: ([x, y]) => ({ p: Math.cos(Math.PI * x) * Math.cos(Math.PI * y) }),
    sources: [{ at: [0.3, 0.1], signal: ricker({ frequency: 3 }) }],
    receivers: { near: [0.2, 0.4], far: [-0.7, -0.6] },
    time,
    outputs: [
      { type: "checkpoint", path: `${directory}/${CHECKPOINT}`, every: 0.11 },
      { type: "vtu", directory, every: 0.0625 },
      { type: "png", directory, every: 0.25, ...size },
      { type: "gif", path: `${directory}/run.gif`, every: 0.125, ...size },
      { type: "energy", path: `${directory}/energy.csv`, every: 1 / 32 },
      { type: "csv", path: `${directory}/heard.csv`, every: 0.3 },
      { type: "wav", path: `${directory}/heard.wav`, rate: 8000 },
    ],
  };
}

function resumed(directory: string, time?: Spec["time"]): Spec {
  return { ...problem(directory, time), resume: `${directory}/${CHECKPOINT}` };
}

function outcome({ energy, integral, receivers, steps, sample }: Result): unknown {
  return { energy, integral, receivers, steps, sample: sample([0.1, 0.2]) };
}

/** Every file but the checkpoint, which holds the paths. */
function files(directory: string): Record<string, Uint8Array> {
  const names = [...Deno.readDirSync(directory)].map(({ name }) => name).filter((name) => name !== CHECKPOINT);
  return Object.fromEntries(names.map((name) => [name, Deno.readFileSync(`${directory}/${name}`)]));
}

async function assertSameAsUnbroken(directory: string, result: Result, time?: Spec["time"]): Promise<void> {
  await inTempDirectory(async (other) => {
    assertEquals(outcome(result), outcome(await simulate(problem(other, time))));
    assertEquals(files(directory), files(other));
  });
}

/** What a subprocess runs. It prints each tenth of the time, and waits there a moment so that a signal can find it. */
export async function runAloud(directory: string): Promise<void> {
  const spec = existsSync(`${directory}/${CHECKPOINT}`) ? resumed(directory) : problem(directory);
  const announce = (time: number) => new Promise<void>((done) => (console.log(time), setTimeout(done, 5)));
  const crier: Output = { every: 0.1, open: () => ({ write: ({ time }) => announce(time) }) };
  await simulate({ ...spec, outputs: [...spec.outputs!, crier] });
}

function start(directory: string, permissions = ["--allow-read", "--allow-write"]): Deno.ChildProcess {
  const script = `import { runAloud } from "${import.meta.url}"; await runAloud(${JSON.stringify(directory)});`;
  const config = `${import.meta.dirname}/../deno.json`;
  return new Deno.Command(Deno.execPath(), {
    args: ["run", "--config", config, ...permissions, `data:text/javascript,${encodeURIComponent(script)}`],
    stdout: "piped",
    stderr: "piped",
  }).spawn();
}

/** Runs a subprocess, and sends it a signal some milliseconds after it has passed a simulated time. */
async function signalled(directory: string, signal: Deno.Signal, time: number, delay: number) {
  const child = start(directory);
  let timer: ReturnType<typeof setTimeout> | undefined;
  for await (const text of child.stdout.pipeThrough(new TextDecoderStream())) {
    if (text.split("\n").some((line) => parseFloat(line) >= time)) {
      timer ??= setTimeout(() => child.kill(signal), delay);
    }
  }
  clearTimeout(timer);
  return { message: await new Response(child.stderr).text(), ...await child.status };
}

Deno.test(
  "a run that is killed again and again ends with the same bits and files",
  { ignore: noProcesses },
  () =>
    inTempDirectory(async (directory) => {
      for (const [time, delay] of [[0, 0], [0.2, 9], ...thorough ? [[0.5, 16]] : []]) {
        const { signal, message } = await signalled(directory, "SIGKILL", time, delay);
        assertEquals(signal, "SIGKILL", message);
      }
      await assertSameAsUnbroken(directory, await simulate(resumed(directory)));
    }),
);

Deno.test(
  "Ctrl-C writes a checkpoint and says how to go on",
  { ignore: noProcesses },
  () =>
    inTempDirectory(async (directory) => {
      const { code, message } = await signalled(directory, "SIGINT", 0, 0);
      assertEquals(code, 1);
      assertStringIncludes(message, `resume: "${directory}/${CHECKPOINT}"`);
      await assertSameAsUnbroken(directory, await simulate(resumed(directory)));
    }),
);

Deno.test(
  "a missing permission is reported with its flag before the run",
  { ignore: noProcesses },
  () =>
    inTempDirectory(async (directory) => {
      const { stdout, stderr } = await start(directory, ["--allow-read"]).output();
      assertStringIncludes(new TextDecoder().decode(stderr), "run Deno with --allow-write");
      assertEquals([stdout.length, files(directory)], [0, {}]);
    }),
);

Deno.test(
  "a finished run can be extended, and resumed again",
  { ignore: noFiles },
  () =>
    inTempDirectory(async (directory) => {
      const half = { end: 0.25, step: 1 / 64 };
      const whole = { ...half, end: 0.5 };
      await simulate(problem(directory, half));
      const early = await Deno.readFile(`${directory}/${CHECKPOINT}`);
      await assertSameAsUnbroken(directory, await simulate(resumed(directory, whole)), whole);
      await assertSameAsUnbroken(directory, await simulate(resumed(directory, whole)), whole);
      // The files now hold more than this checkpoint knows of.
      await Deno.writeFile(`${directory}/${CHECKPOINT}`, early);
      await assertSameAsUnbroken(directory, await simulate(resumed(directory, whole)), whole);
    }),
);

Deno.test(
  "a damaged or foreign checkpoint is refused, and no file changes",
  { ignore: noFiles },
  () =>
    inTempDirectory(async (directory) => {
      await simulate(problem(directory, { end: 0.05 }));
      const spec = resumed(directory);
      const path = `${directory}/${CHECKPOINT}`;
      const before = files(directory);
      const foreign: [Partial<Spec>, string][] = [
        [{ basis: { type: "polynomial", degree: 2 } }, "basis"],
        [{ mesh: { type: "box", shape: "triangle", cells: 3 } }, "mesh"],
        [{ equation: { type: "acoustics", soundSpeed: 2 } }, "equation"],
        [{ motion: "static" }, "motion"],
        [{ flux: "central" }, "flux"],
      ];
      for (const [change, name] of foreign) await assertRejects(() => simulate({ ...spec, ...change }), Error, name);
      const good = await Deno.readFile(path);
      const flipped = (at: number) => good.with(at, good[at] ^ 1);
      const damaged = [0, 30, good.length >> 1, good.length - 1].flatMap((at) => [flipped(at), good.subarray(0, at)]);
      for (const bytes of damaged) {
        await Deno.writeFile(path, bytes);
        await assertRejects(() => simulate(spec), Error, CHECKPOINT);
      }
      assertEquals(files(directory), before);
    }),
);

Deno.test(
  "a resumed run does not go on with a file that has changed or gone",
  { ignore: noFiles },
  () =>
    inTempDirectory(async (directory) => {
      await simulate(problem(directory, { end: 0.05 }));
      const path = `${directory}/energy.csv`;
      await Deno.writeTextFile(path, (await Deno.readTextFile(path)).replace("time", "Zeit"));
      await assertRejects(() => simulate(resumed(directory)), Error, 'energy.csv": it has changed');
      await Deno.remove(path);
      await assertRejects(() => simulate(resumed(directory)), Error, 'energy.csv": it is missing');
      assert(!existsSync(path));
    }),
);

Deno.test(
  "a resumed run finds its files under another spelling of their paths",
  { ignore: noFiles },
  () =>
    inTempDirectory(async (directory) => {
      const whole = { end: 0.25, step: 1 / 64 };
      await simulate(problem(directory, { ...whole, end: 0.125 }));
      const before = files(directory);
      // The checkpoint knows no output to this path, so the file there must not be written over.
      const stranger = { type: "energy", path: `${directory}/heard.csv.old`, every: 0.1 } as const;
      await Deno.writeTextFile(stranger.path, "mine");
      await assertRejects(() => simulate({ ...resumed(directory), outputs: [stranger] }), Error, "no output with this");
      await Deno.remove(stranger.path);
      assertEquals(files(directory), before);
      await simulate(resumed(relative(Deno.cwd(), directory), whole));
      const times = Array.from({ length: 9 }, (_, k) => k / 32);
      assertEquals((await Deno.readTextFile(`${directory}/energy.csv`)).match(/^[\d.]+/gm)!.map(Number), times);
    }),
);

Deno.test(
  "a run with relative paths goes on after its folder was moved",
  { ignore: noProcesses },
  () =>
    inTempDirectory(async (directory) => {
      const runIn = (cwd: string, end: number) => {
        const script = `import { runHere } from "${import.meta.url}"; await runHere(${end});`;
        const args = ["eval", "--config", `${import.meta.dirname}/../deno.json`, script];
        return new Deno.Command(Deno.execPath(), { args, cwd, stdout: "null" }).spawn().status;
      };
      await Deno.mkdir(`${directory}/before`);
      assert((await runIn(`${directory}/before`, 0.25)).success);
      await Deno.rename(`${directory}/before`, `${directory}/after`);
      assert((await runIn(`${directory}/after`, 0.5)).success);
      const times = (await Deno.readTextFile(`${directory}/after/energy.csv`)).match(/^[\d.]+/gm);
      assertEquals(times, ["0", "0.25", "0.5"]);
    }),
);

/** What a subprocess runs in its own folder. */
export async function runHere(end: number): Promise<void> {
  const outputs: Spec["outputs"] = [
    { type: "energy", path: "energy.csv", every: 0.25 },
    { type: "checkpoint", path: CHECKPOINT, resume: true },
  ];
  await simulate({ ...problem(".", { end, step: 1 / 64 }), outputs, engine: "reference" }, { onWarning() {} });
}
