import { assertAlmostEquals, assertEquals, assertLess, assertRejects } from "@std/assert";
import { type Frame, resample, simulate, type Spec } from "../mod.ts";
import { readWav } from "./output_support.ts";
import { allowed, inTempDirectory } from "./support.ts";

const ignore = !allowed("read", "write");
const pressure = (x: number, t: number) => 3 * Math.sin(Math.PI * (x - t));

/** A wave that runs round a ring. Its energy is 18. */
const ring: Spec = {
  mesh: { type: "box", shape: "line", cells: 6, periodic: true },
  basis: { type: "polynomial", degree: 7 },
  motion: "sinusoidal",
  exact: ([x], t) => ({ p: pressure(x, t), u: pressure(x, t) }),
  receivers: { left: [-0.4], '=1+1,"é"': [0.3] },
  time: { end: 1 },
};

async function lines(path: string): Promise<string[]> {
  return (await Deno.readTextFile(path)).trimEnd().split("\n");
}

function numbersIn(path: string): number[][] {
  return Deno.readTextFileSync(path).trimEnd().split("\n").slice(1).map((line) => line.split(",").map(Number));
}

/** Checks the two receivers' samples, which alternate. */
function assertHeard(samples: readonly number[], rate: number, tolerance: number): void {
  samples.forEach((value, k) => assertAlmostEquals(value, pressure([-0.4, 0.3][k % 2], (k >> 1) / rate), tolerance));
}

/** Steps that swell and shrink by a third, and end at 1 with a very short one. */
function unevenTimes(steps: number): number[] {
  const times = Array.from({ length: steps + 1 }, (_, k) => k / steps + Math.sin(6 * Math.PI * k / steps) / 56);
  return [...times.slice(0, -1), 1 - 1e-14, 1];
}

Deno.test(
  "CSV keeps every digit of every step, and names stay text",
  { ignore },
  () =>
    inTempDirectory(async (directory) => {
      const path = `${directory}/heard.csv`;
      const { receivers } = await simulate({ ...ring, outputs: [{ type: "csv", path, every: 0.3 }] });
      const [heading, ...rows] = await lines(path);
      const [left, right] = Object.values(receivers);
      assertEquals(heading, `time,left.p,left.u,"'=1+1,""é"".p","'=1+1,""é"".u"`);
      assertEquals(rows, left.time.map((t, k) => [t, left.p[k], left.u[k], right.p[k], right.u[k]].join()));
    }),
);

Deno.test(
  "the energy's history has a row at each multiple and at the end",
  { ignore },
  () =>
    inTempDirectory(async (directory) => {
      const path = `${directory}/energy.csv`;
      await Deno.writeTextFile(path, "an older and longer file\n".repeat(99));
      await simulate({ ...ring, outputs: [{ type: "energy", path, every: 0.375 }] });
      const [heading, ...rows] = (await lines(path)).map((line) => line.split(","));
      assertEquals([heading, rows.map(([time]) => time)], [["time", "energy"], ["0", "0.375", "0.75", "1"]]);
      for (const [, energy] of rows) assertAlmostEquals(Number(energy), 18, 1e-6);
    }),
);

Deno.test(
  "WAV holds each receiver's pressure at the standard rate, with its scale",
  { ignore },
  () =>
    inTempDirectory(async (directory) => {
      const path = `${directory}/heard.wav`;
      const timeScale = 20;
      await simulate({ ...ring, outputs: [{ type: "wav", path, timeScale }] });
      const { chunks: { "fmt ": format }, notes, samples } = readWav(path);
      assertEquals([0, 2, 12, 14].map((at) => format.readUInt16LE(at)), [1, 2, 4, 16]);
      assertEquals([format.readUInt32LE(4), format.readUInt32LE(8), samples.length], [44100, 4 * 44100, 2 * 2206]);
      assertEquals(notes.channels, Object.keys(ring.receivers!));
      assertHeard(samples, 44100 / timeScale, 1e-4);
    }),
);

Deno.test("a float WAV holds pascals", { ignore }, () =>
  inTempDirectory(async (directory) => {
    const path = `${directory}/heard.wav`;
    await simulate({ ...ring, outputs: [{ type: "wav", path, format: "float32", rate: 8000 }] });
    const { chunks, samples } = readWav(path);
    assertEquals([0, 2, 12, 14, 16].map((at) => chunks["fmt "].readUInt16LE(at)), [3, 2, 8, 32, 0]);
    assertEquals([chunks.fact.readUInt32LE(), samples.length], [8001, 2 * 8001]);
    assertHeard(samples, 8000, 1e-5);
  }));

Deno.test("CSV with a rate has even rows", { ignore }, () =>
  inTempDirectory(async (directory) => {
    const path = `${directory}/heard.csv`;
    await simulate({ ...ring, outputs: [{ type: "csv", path, rate: 200 }] });
    const rows = numbersIn(path);
    assertEquals(rows.map(([time]) => time), Array.from({ length: 201 }, (_, k) => k / 200));
    assertHeard(rows.flatMap((row) => [row[1], row[3]]), 200, 1e-4);
  }));

Deno.test(
  "CSV and WAV grow in place during a run, and hold the right values",
  { ignore },
  () =>
    inTempDirectory(async (directory) => {
      const [steps, even, sound] = ["steps.csv", "even.csv", "heard.wav"].map((name) => `${directory}/${name}`);
      const identities = new Set();
      function check({ time, receivers, last }: Frame): void {
        if (time < 0.5 || last) return;
        assertEquals(numbersIn(steps).map(([time]) => time), receivers.left.time);
        const rows = numbersIn(even);
        assertAlmostEquals(rows.at(-1)![0], time, 0.3);
        assertHeard(rows.flatMap((row) => [row[1], row[3]]), 200, 1e-4);
        const { samples } = readWav(sound);
        assertAlmostEquals(samples.length / 2 / 8000, time, 0.1);
        assertHeard(samples, 8000, 2e-4);
        identities.add([steps, even, sound].map((path) => Deno.statSync(path).ino).join());
      }
      const every = 0.125;
      await simulate({
        ...ring,
        outputs: [
          { type: "csv", path: steps, every },
          { type: "csv", path: even, rate: 200, every },
          { type: "wav", path: sound, rate: 8000, every },
          { every, open: () => ({ write: check }) },
        ],
      });
      assertEquals(identities.size, 1);
    }),
);

Deno.test("resampling keeps a tone that the rate can hold and removes one that it cannot", () => {
  const cases = [[400, 20, 1], [3000, 100, 1], [20000, 390, 1], [20000, 510, 0], [20000, 1900, 0]];
  for (const [steps, frequency, kept] of cases) {
    const times = unevenTimes(steps);
    const signal = (t: number) => Math.sin(2 * Math.PI * frequency * t + 1);
    const samples = resample(times, times.map(signal), 1000).values;
    assertEquals(samples.length, 1001);
    const misses = samples.map((value, k) => Math.abs(value - kept * signal(k / 1000))).slice(40, -40);
    assertLess(Math.max(...misses), 1e-4, `${frequency} Hz`);
  }
});

Deno.test("outputs refuse what does not suit the run", async () => {
  const refusals: [Partial<Spec>, string][] = [
    [{ outputs: [{ type: "csv", path: "a.csv" }], receivers: {} }, "the spec has none"],
    [{ outputs: [{ type: "wav", path: "a.wav", receivers: ["right"] }] }, 'Unknown receiver "right"'],
    [{ outputs: [{ type: "wav", path: "a.wav", field: "w" }] }, 'Valid fields: "p", "u"'],
    [{ outputs: [{ type: "wav", path: "a.wav", rate: 44000 }] }, "44100"],
    [{ outputs: [{ type: "wav", path: "a.wav", timeScale: 1e-9 }] }, 'Set "timeScale"'],
    [{ outputs: [{ type: "wav", path: "a.wav", timeScale: 1e9 }] }, 'Set "timeScale"'],
    [{ outputs: [{ type: "csv", path: "a.csv", rate: 1e9 }] }, 'Set "rate"'],
    [{ outputs: [{ type: "vtu", directory: "a", every: 0 }] }, "above 0"],
    [{ outputs: [{ type: "vtu", directory: "a", name: "../b" }] }, "without slashes"],
    [{ outputs: [{ type: "png", directory: "a", slice: { axis: "z" } }] }, "only in 3D"],
    [{ outputs: [{ type: "csv", path: "a.csv" }, { type: "energy", path: "./a.csv", every: 1 }] }, "a.csv"],
  ];
  for (const [change, message] of refusals) await assertRejects(() => simulate({ ...ring, ...change }), Error, message);
});

Deno.test(
  "a place that cannot be written is reported before the run",
  { ignore },
  () =>
    inTempDirectory(async (directory) => {
      await Deno.writeTextFile(`${directory}/file`, "");
      await Deno.mkdir(`${directory}/folder`);
      const outputs = [
        ...(["vtu", "png"] as const).map((type) => ({ type, directory: `${directory}/file` })),
        ...(["csv", "wav", "gif", "energy", "checkpoint"] as const).flatMap((type) =>
          ["file/a", "folder"].map((name) => ({ type, path: `${directory}/${name}`, every: 1 }))
        ),
      ];
      for (const output of outputs) {
        const watcher = { every: 1, open: () => ({ write: () => Promise.reject(new Error("The run began")) }) };
        await assertRejects(
          () => simulate({ ...ring, outputs: [watcher, output] } as Spec),
          Error,
          `Cannot write "${directory}`,
        );
      }
    }),
);
