// What tests/mpi_test.ts starts under mpirun: `mpi_job.ts FOLDER TASK...`. The first rank leaves its findings in the folder.
import { mpiRank, simulate, type Spec } from "../mod.ts";
import { SHORT } from "./mix_checks.ts";
import { specOf } from "./mix_specs.ts";
import { cases, findings, stoppedHalfway, withFiles } from "./mpi_cases.ts";

const [folder, ...tasks] = Deno.args;
const quiet = { onWarning() {} };
const plain: Spec = { ...cases["sources and receivers that move"], mpi: true };

function keep(name: string, value: unknown) {
  if (mpiRank() === 0) Deno.writeTextFileSync(`${folder}/${name}.json`, JSON.stringify(value));
}

/** The cases that the test has named. */
function chosenCases(): [string, Spec][] {
  return JSON.parse(Deno.readTextFileSync(`${folder}/cases.json`)).map((name) => [name, cases[name]]);
}

/** Runs on and on, and does something on the last rank once the run is well under way. */
function untilTrouble(trouble: () => void): Spec {
  const signal = (t: number) => (t > 0.5 && hasStepped && mpiRank() === 1 && trouble(), 0);
  let hasStepped = false;
  return {
    ...plain,
    sources: [{ at: [0.1, 0.2], signal }],
    receivers: { inside: [0.5, 0.5] },
    time: { end: 1e4 },
    outputs: [
      { type: "csv", path: `${folder}/signal.csv` },
      { type: "checkpoint", path: `${folder}/trouble.checkpoint`, every: 0.2 },
      {
        every: 0.45,
        open: () => ({ write() {} }),
        openPart: () => ({ write: ({ index }) => void (hasStepped = index > 0) }),
      },
    ],
  };
}

const TASKS: Record<string, () => Promise<unknown>> = {
  async "one case"() {
    const name = "a body on a spring beside a wall on a path";
    keep(name, findings(await simulate({ ...cases[name], mpi: true }, quiet)));
  },
  async run() {
    for (const [name, spec] of chosenCases()) {
      keep(name, findings(await simulate({ ...spec, mpi: true }, quiet)));
    }
  },
  async mixes() {
    const mixes = JSON.parse(Deno.readTextFileSync(`${folder}/mixes.json`));
    for (const [k, mix] of mixes.entries()) {
      const result = await simulate({ ...specOf(mix, SHORT, undefined) as Spec, engine: "simd", mpi: true }, quiet);
      keep(`mix ${k}`, findings({ ...result, sample: () => 0 as never }));
    }
  },
  async stop() {
    for (const [name, spec] of chosenCases()) {
      await simulate({ ...stoppedHalfway(spec, `${folder}/${name}.checkpoint`), mpi: true }, quiet).catch((error) => {
        if (error.message !== "halfway") throw error;
      });
    }
  },
  async resume() {
    for (const [name, spec] of chosenCases()) {
      keep(name, findings(await simulate({ ...spec, resume: `${folder}/${name}.checkpoint`, mpi: true }, quiet)));
    }
  },
  async engines() {
    const spec: Spec = {
      ...plain,
      mesh: { type: "box", shape: "triangle", cells: 18 },
      time: { end: 0.05 },
      threads: 2,
    };
    for (const engine of ["simd", "native"] as const) {
      keep(engine, findings(await simulate({ ...spec, engine }, quiet)));
    }
  },
  files: () => simulate({ ...withFiles(folder), mpi: true }),
  error: () =>
    simulate(
      untilTrouble(() => {
        throw new Error("the amplifier has failed");
      }),
      quiet,
    ),
  killed: () => simulate(untilTrouble(() => Deno.kill(Deno.pid, "SIGKILL")), quiet),
  exits: () => simulate(untilTrouble(() => Deno.exit(0)), quiet),
  signalled: () => simulate(untilTrouble(() => Deno.kill(Deno.pid, "SIGTERM")), quiet),
  "other degree": () => simulate({ ...plain, basis: { type: "polynomial", degree: 2 + mpiRank() } }, quiet),
  "other data": () => simulate({ ...plain, initial: ([x]) => ({ p: x * mpiRank() }) }, quiet),
  overlapping: () => Promise.all([simulate(plain, quiet), simulate(plain, quiet)]),
  outside: () => simulate({ ...plain, receivers: { lost: [3, 0] } }, quiet),
};

for (const task of tasks) await TASKS[task]();
