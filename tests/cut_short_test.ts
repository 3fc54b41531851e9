// What a run leaves behind when an error or a signal ends it, and what becomes of an earlier run's checkpoint.
import { assertAlmostEquals, assertEquals, assertLess, assertRejects, assertStringIncludes } from "@std/assert";
import { existsSync } from "node:fs";
import { type Output, type Point, type Result, simulate, type Spec } from "../mod.ts";
import { allowed, inTempDirectory } from "./support.ts";

const noFiles = !allowed("read", "write");
const noProcesses = noFiles || !allowed("run", "env");
const STEP = 1 / 128;

/** `onTime` is called at each stage, and before the run too if there is a checkpoint. */
function problem(directory: string, onTime?: (t: number) => void, checkpoint: object | null = {}): Spec {
  const signal = (t: number) => (onTime?.(t), Math.sin(Math.PI * t) ** 4);
  return {
    mesh: { type: "box", shape: "line", cells: 8 },
    basis: { type: "polynomial", degree: 4 },
    boundaries: { default: "rigid" },
    sources: [{ at: [-0.6], signal }],
    receivers: { ear: [0.4] },
    time: { end: 1, step: STEP },
    engine: "reference",
    outputs: [
      { type: "csv", path: `${directory}/ear.csv` },
      { type: "wav", path: `${directory}/ear.wav`, rate: 8000 },
      ...checkpoint ? [{ type: "checkpoint", path: `${directory}/run.ckpt`, ...checkpoint } as const] : [],
    ],
  };
}

function failAfter(time: number): (t: number) => void {
  return (t) => {
    if (t > time) throw new Error("the table has run out");
  };
}

/** The number of steps that the CSV file covers. The WAV file must cover the same. */
function stepsRecorded(directory: string): number {
  const steps = Deno.readTextFileSync(`${directory}/ear.csv`).trim().split("\n").length - 2;
  const wav = Deno.readFileSync(`${directory}/ear.wav`);
  const samples = new DataView(wav.buffer).getUint32(new TextDecoder("latin1").decode(wav).indexOf("data") + 4, true) /
    2;
  assertLess(Math.abs(samples - 8000 * steps * STEP), 2);
  return steps;
}

function stepsIn(checkpoint: string): number {
  return Number(new TextDecoder().decode(Deno.readFileSync(checkpoint)).match(/"steps":(\d+)/)![1]);
}

async function assertSameAsUnbroken({ receivers, energy }: Result): Promise<void> {
  const unbroken = await simulate({ ...problem(""), outputs: [] });
  assertEquals([receivers, energy], [unbroken.receivers, unbroken.energy]);
}

function withFiles(name: string, test: (directory: string) => Promise<void>, ignore = noFiles): void {
  Deno.test(name, { ignore }, () => inTempDirectory(test));
}

withFiles(
  "an error within a step leaves the records, and a checkpoint that fits the mended script",
  async (directory) => {
    for (const checkpoint of [null, {}]) {
      await assertRejects(() => simulate(problem(directory, failAfter(90.5 * STEP), checkpoint)), Error, "has run out");
      assertEquals(stepsRecorded(directory), 90);
      await Deno.remove(`${directory}/ear.csv`);
    }
    assertEquals(stepsIn(`${directory}/run.ckpt`), 90);
    await assertSameAsUnbroken(await simulate(problem(directory, undefined, { resume: true })));
    assertEquals(stepsRecorded(directory), 128);
  },
);

withFiles("a blow-up leaves the records, and does not replace a sound checkpoint", async (directory) => {
  const initial = ([x]: Point) => ({ p: Math.cos(Math.PI * x) });
  const spec = { ...problem(directory, undefined, { every: 100 }), initial, time: { end: 10, step: 1 / 18 } };
  const { message } = await assertRejects(() => simulate(spec, { onWarning() {} }), Error, "blew up");
  assertEquals(stepsIn(`${directory}/run.ckpt`), 0);
  const lastRow = Deno.readTextFileSync(`${directory}/ear.csv`).trim().split("\n").at(-1)!;
  const blowUpTime = Number(message.match(/t = ([\d.]+)/)![1]);
  assertLess(0, parseFloat(lastRow));
  assertAlmostEquals(parseFloat(lastRow), blowUpTime - spec.time.step, 1e-5);
});

withFiles("an output whose folder is removed does not stop the others", async (directory) => {
  const path = `${directory}/gone/energy.csv`;
  const remover: Output = {
    every: 0.3,
    open: () => ({
      write: ({ index }) => index === 1 ? Deno.removeSync(`${directory}/gone`, { recursive: true }) : undefined,
    }),
  };
  const spec = problem(directory);
  const warnings: string[] = [];
  const outputs = [{ type: "energy", path, every: 0.1 } as const, remover, ...spec.outputs!];
  await assertRejects(() => simulate({ ...spec, outputs }, { onWarning: (text) => warnings.push(text) }), Error, path);
  assertEquals(warnings.map((text) => text.includes(path)), [true]);
  assertEquals([stepsRecorded(directory), stepsIn(`${directory}/run.ckpt`)], [128, 128]);
});

withFiles("every failing output is named, and one without a target stops the run at once", async (directory) => {
  const spec = problem(directory, undefined, { resume: true });
  const failing = (target?: string, every?: number): Output => ({
    target,
    every,
    open: () => ({ write: ({ time }) => failAfter(0.4)(time) }),
  });
  await assertRejects(
    () => simulate({ ...spec, outputs: [failing(undefined, 0.25), ...spec.outputs!] }),
    Error,
    "run out",
  );
  assertEquals([stepsRecorded(directory), stepsIn(`${directory}/run.ckpt`)], [64, 64]);
  const outputs = [failing("tape"), failing("disc"), ...spec.outputs!];
  const { message } = await assertRejects(() => simulate({ ...spec, outputs }), Error, "The output to tape failed");
  assertStringIncludes(message, "The output to disc failed");
  assertEquals([stepsRecorded(directory), stepsIn(`${directory}/run.ckpt`)], [128, 128]);
});

withFiles(
  "each earlier run's checkpoint is kept, with a warning, unless the run goes on from it",
  async (directory) => {
    const path = `${directory}/run.ckpt`;
    async function warningsUpTo(steps: number, checkpoint = {}, resume?: Spec["resume"]): Promise<readonly string[]> {
      const spec = { ...problem(directory, undefined, checkpoint), time: { end: steps * STEP, step: STEP }, resume };
      return (await simulate(spec, { onWarning() {} })).warnings.filter((text) => text.includes(path));
    }
    assertEquals(await warningsUpTo(3, { resume: true }), []);
    assertEquals(await warningsUpTo(4, { resume: true }), []);
    assertEquals(await warningsUpTo(5, {}, Deno.readFileSync(path)), []);
    assertStringIncludes((await warningsUpTo(2, { every: STEP }))[0], "run.ckpt.earlier-1");
    assertStringIncludes((await warningsUpTo(1))[0], "run.ckpt.earlier-2");
    assertStringIncludes((await warningsUpTo(6, {}, `${path}.earlier-1`))[0], "run.ckpt.earlier-3");
    assertEquals(["", ".earlier-1", ".earlier-2", ".earlier-3"].map((ending) => stepsIn(path + ending)), [6, 5, 2, 1]);
  },
);

/**
 * What a subprocess runs. In its set-up, or at the stages within step 65, it says so and waits until the test has sent
 * a signal. It lets no other task run there.
 */
export async function runAndWait(
  directory: string,
  place: "set-up" | "step",
  checkpoint: object | null,
): Promise<void> {
  let stepping = false;
  function wait(): void {
    console.log("waiting");
    while (!existsSync(`${directory}/sent`));
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 300);
  }
  const spec = problem(directory, (t) => stepping && t > 64 * STEP && t < 65 * STEP && wait(), checkpoint);
  const watcher: Output = { every: 0.25, open: () => ({ write: ({ time }) => void (stepping = time === 0.5) }) };
  await simulate({ ...spec, initial: () => (place === "set-up" && wait(), {}), outputs: [...spec.outputs!, watcher] });
}

function start(
  directory: string,
  place: string,
  checkpoint: object | null,
  launcher: string[] = [],
): Deno.ChildProcess {
  const given = JSON.stringify([directory, place, checkpoint]);
  const script = `import { runAndWait } from "${import.meta.url}"; await runAndWait(...${given});`;
  const [command, ...args] = [
    ...launcher,
    Deno.execPath(),
    ...["run", "--config", `${import.meta.dirname}/../deno.json`],
    ...launcher.length > 0 ? ["--allow-all"] : ["--allow-read", "--allow-write"],
    `data:text/javascript,${encodeURIComponent(script)}`,
  ];
  return new Deno.Command(command, { args, stdin: "null", stdout: "piped", stderr: "piped" }).spawn();
}

async function signalWhenWaiting(child: Deno.ChildProcess, directory: string, signal: Deno.Signal) {
  for await (const _ of child.stdout) {
    if (existsSync(`${directory}/sent`)) continue;
    child.kill(signal);
    Deno.writeTextFileSync(`${directory}/sent`, "");
  }
  return { message: await new Response(child.stderr).text(), ...await child.status };
}

withFiles(
  "SIGTERM breaks off a long step, and leaves the records and a checkpoint of the step before",
  async (directory) => {
    const { code, message } = await signalWhenWaiting(start(directory, "step", { resume: true }), directory, "SIGTERM");
    assertStringIncludes(message, "Interrupted by SIGTERM at t = 0.5. To go on, run it again");
    assertEquals([code, stepsRecorded(directory), stepsIn(`${directory}/run.ckpt`)], [1, 64, 64]);
    await assertSameAsUnbroken(await simulate(problem(directory, undefined, { resume: true })));
  },
  noProcesses,
);

withFiles("SIGHUP leaves the records of a run that has no checkpoint", async (directory) => {
  const { code, message } = await signalWhenWaiting(start(directory, "step", null), directory, "SIGHUP");
  assertStringIncludes(message, "Interrupted by SIGHUP");
  assertEquals([code, stepsRecorded(directory)], [1, 64]);
}, noProcesses);

withFiles("a signal during set-up ends the process there", async (directory) => {
  const { signal } = await signalWhenWaiting(start(directory, "set-up", {}), directory, "SIGINT");
  assertEquals([signal, existsSync(`${directory}/run.ckpt`)], ["SIGINT", false]);
}, noProcesses);

withFiles("a run under nohup outlives SIGHUP", async (directory) => {
  const { code, message } = await signalWhenWaiting(start(directory, "step", null, ["nohup"]), directory, "SIGHUP");
  assertEquals(code, 0, message);
  assertEquals(stepsRecorded(directory), 128);
}, noProcesses || Deno.build.os !== "linux");
