// What makes a problem another one, and how the state is laid out in sections.
import { assert, assertAlmostEquals, assertEquals, assertLess, assertRejects } from "@std/assert";
import { inOneArray } from "../core/checkpoint/container.ts";
import { alike, digestOf, keyOf, type Tally } from "../core/checkpoint/digest.ts";
import { subjectOf } from "../core/checkpoint/engine_access.ts";
import { openCheckpoint } from "../core/checkpoint/resume.ts";
import { PlainSpace } from "../core/checkpoint/plain_space.ts";
import type { StateTable, Subject } from "../core/checkpoint/subject.ts";
import { Sweeps, sweepsAgree } from "../core/checkpoint/sweeps.ts";
import { CheckpointMaker } from "../core/checkpoint/version2.ts";
import { setUp } from "../core/problem/set_up.ts";
import { ALONE } from "../core/ranks/ranks.ts";
import { type Frame, type Point, simulate, type Spec } from "../mod.ts";
import { cases, checkpointOf, STEP } from "./checkpoint_cases.ts";

const run = (spec: Spec) => simulate({ engine: "reference", ...spec }, { onWarning() {} });

/** The checkpoint of a run's start. */
async function atStart(spec: Spec): Promise<Uint8Array> {
  let bytes: Uint8Array | undefined;
  async function write(frame: Frame): Promise<void> {
    bytes ??= await frame.checkpoint();
    throw new Error("enough");
  }
  await assertRejects(
    () => run({ ...spec, outputs: [{ restartable: true, every: 1, open: () => ({ write }) }] }),
    Error,
    "enough",
  );
  return bytes!;
}

Deno.test("a burst of two cycles at 500 Hz in a run of 1.5 s cannot change unnoticed", async () => {
  const burst = (size: number, t: number) =>
    t > 0.7031 && t < 0.7071 ? size * Math.sin(500 * Math.PI * (t - 0.7031)) ** 4 : 0;
  const base: Spec = {
    equation: { type: "acoustics", soundSpeed: 343, density: 1.2 },
    mesh: { type: "box", shape: "line", cells: 4 },
    basis: { type: "polynomial", degree: 2 },
    boundaries: { default: "rigid" },
    time: { end: 1.5, step: 2e-4 },
  };
  const parts: Record<string, (size: number) => Partial<Spec>> = {
    "sources' signals": (size) => ({ sources: [{ at: [0.1], signal: (t) => burst(size, t) }] }),
    "boundaries": (size) => ({ boundaries: { default: { type: "pressure", pressure: (_, t) => burst(size, t) } } }),
    "motion": (size) => ({ motion: { type: "custom", position: ([x], t) => [x + (1 + x) * burst(1e-6 * size, t)] } }),
  };
  for (const [part, withBurst] of Object.entries(parts)) {
    const resume = await atStart({ ...base, ...withBurst(1) });
    const brief = { ...base, time: { end: 0, step: 2e-4 }, resume };
    await run({ ...brief, ...withBurst(1) });
    await assertRejects(() => run({ ...brief, ...withBurst(10) }), Error, `What differs: ${part}`);
  }
});

Deno.test("a long run samples little ahead, and then each step that it passes", () => {
  let samples = 0;
  const sampler = (burstAt: number) => ({
    part: "signal",
    cost: 1e4,
    placesMesh: false,
    sample(index: number, time: number, tally: Tally) {
      samples++;
      tally.add(keyOf(index), [Math.floor(time) === burstAt ? 1 : 0]);
      return true;
    },
  });
  const first = new Sweeps(ALONE, [sampler(700)], [], { time: 0, end: 1e8, step: 1 });
  assertLess(samples, 200);
  first.catchUp(500);
  const second = new Sweeps(ALONE, [sampler(700)], first.all, { time: 500, end: 1e8, step: 1 });
  second.catchUp(1000);
  const agreesWith = (burstAt: number) => sweepsAgree(ALONE, "signal", second.all, [sampler(burstAt)]);
  assertEquals([700, 701, -1].map(agreesWith), [true, false, false]);
});

Deno.test("a digest can be summed in parts and in any order, but knows which cell has which value", () => {
  const over = (cells: number[], valueOf = Math.sin) =>
    digestOf((tally) => cells.forEach((cell) => tally.add(keyOf(0, cell), [valueOf(cell)])));
  const whole = over([0, 1, 2, 3, 4]);
  assert(alike(whole, digestOf((tally) => [over([4, 1]), over([3, 0, 2])].forEach((part) => tally.include(part)))));
  assert(!alike(whole, over([0, 1, 2, 3, 4], (cell) => Math.sin(4 - cell))));
});

/** A run that has loaded the checkpoint of a problem after 4 steps, and a way to store it as another engine would. */
async function loaded(spec: Spec) {
  const subject = subjectOf(await setUp({ ...spec, engine: "reference" }, { warn() {} }));
  const resumed = await openCheckpoint(await checkpointOf(run, spec), subject);
  await resumed.load({});
  async function store(changes: Partial<Subject>): Promise<Uint8Array> {
    const maker = new CheckpointMaker(
      { ...subject, ...changes },
      { time: 4 * STEP, end: 8 * STEP, step: STEP },
      resumed,
    );
    return await inOneArray(await maker.make(resumed.progress, {}));
  }
  return { subject, store };
}

Deno.test("coefficients that are values at other points are converted", async () => {
  for (const spec of [cases.triangles_own_basis, cases.quadrilaterals_bernstein, cases.line_splines] as Spec[]) {
    const { subject, store } = await loaded(spec);
    const space = new PlainSpace(subject.basis, subject.mesh.groups[0].shape, subject.meanings[0]);
    const atNodes = (table: StateTable): StateTable => ({
      ...table,
      read(row, into) {
        table.read(row, into);
        for (let at = 0; at < into.length; at += space.size) {
          into.set(space.atNodes(into.slice(at, at + space.size)), at);
        }
      },
    });
    const meanings = [{ kind: "values", points: space.factorNodes }] as const;
    const resumed = await run({ ...spec, resume: await store({ meanings, tables: subject.tables.map(atNodes) }) });
    const unbroken = await run(spec);
    const point: Point = [0.3, -0.2].slice(0, subject.dimension);
    assertAlmostEquals(resumed.sample(point).p, unbroken.sample(point).p, 1e-12);
    assertAlmostEquals(resumed.energy.final, unbroken.energy.final, 1e-12);
  }
});

Deno.test("further state goes by name and row, in as many pieces as it needs, and is never ignored", async () => {
  const spec: Spec = cases.line_far_away;
  const { subject, store } = await loaded(spec);
  const seen = new Map<number, number[]>();
  const memory = (rows: number[], derivable = false): StateTable => ({
    name: "wall memory",
    place: "faces",
    group: 0,
    width: 3e5,
    coefficients: false,
    rows,
    derivable,
    read: (place, into) => into.fill(rows[place] + 0.5),
    write: (place, values) => seen.set(rows[place], [values[0], values.at(-1)!]),
  });
  async function load(bytes: Uint8Array, table: StateTable): Promise<unknown> {
    seen.clear();
    await (await openCheckpoint(bytes, { ...subject, tables: [...subject.tables, table] })).load({});
    return Object.fromEntries(seen);
  }
  const bytes = await store({ tables: [...subject.tables, memory([0, 2, 5])] });
  assertEquals(await load(bytes, memory([0, 2, 5])), { 0: [0.5, 0.5], 2: [2.5, 2.5], 5: [5.5, 5.5] });
  assertEquals(await load(bytes, memory([1, 5], true)), { 5: [5.5, 5.5] });
  await assertRejects(() => load(bytes, memory([0, 2, 4])), Error, 'section "wall memory" does not fit');
  await assertRejects(() => run({ ...spec, resume: bytes }), Error, 'no place for: "wall memory"');
  await assertRejects(async () => load(await store({}), memory([0])), Error, 'needs: "wall memory"');
});
