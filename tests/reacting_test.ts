// Walls whose admittance depends on the frequency, and the memory that they keep.
import { assert, assertAlmostEquals, assertEquals, assertRejects, assertThrows } from "@std/assert";
import { experiment as impedanceTube } from "../experiments/impedance_tube.ts";
import { runExperiment } from "../experiments/lib/mod.ts";
import { fitWall, gaussianPulse, referenceCells, simulate, type Spec, spectrum, tone, Vector } from "../mod.ts";
import { porousImpedance } from "../plugins/fits/wall_targets.ts";
import { thorough } from "./support.ts";

const AIR = { soundSpeed: 343, density: 1.2 };
const FAST = { engine: "simd", threads: 1 } as const;
const quiet = { onWarning() {} };

type C = [number, number];
const over = ([a, b]: C, [c, d]: C): C => [(a * c + b * d) / (c * c + d * d), (b * c - a * d) / (c * c + d * d)];
const turn = ([a, b]: C, angle: number): C => over([a, b], [Math.cos(angle), -Math.sin(angle)]);
const distance = ([a, b]: C, [c, d]: C) => Math.hypot(a - c, b - d);

const RESONATOR = { constant: 0.1, branches: [{ gain: 0.8, width: 3 / (2 * Math.PI), frequency: 5 / (2 * Math.PI) }] };
const resonator = { type: "reacting", admittance: RESONATOR } as const;

const square: Spec = {
  ...FAST,
  mesh: { type: "box", shape: "triangle", cells: 3 },
  basis: { type: "polynomial", degree: 3 },
  boundaries: { default: resonator },
  initial: ([x, y = 0, z = 0]) => ({ p: Math.exp(-4 * ((x - 0.2) ** 2 + y * y + z * z)) }),
  time: { end: 2 },
};

Deno.test("an impedance tube measures the fit's reflection, and Miki's", async () => {
  const porous = { depth: 0.05, resistivity: 1e4 };
  const signal = gaussianPulse({ width: 1.2e-4 });
  const { receivers, reacting, warnings } = await simulate({
    ...FAST,
    equation: { type: "acoustics", ...AIR },
    mesh: { type: "box", shape: "line", cells: 32, min: [-1], max: [0] },
    basis: { type: "polynomial", degree: 4 },
    boundaries: {
      xmin: { type: "prescribed", state: (_, t) => ({ p: signal(t), u: signal(t) / (343 * 1.2) }) },
      xmax: { type: "reacting", porous, band: [50, 4000] },
    },
    receivers: { wall: [0] },
    time: { end: 0.04 },
  });
  assertEquals(warnings, []);
  const { time, p } = receivers.wall;
  const frequencies = [50, 125, 250, 500, 1000, 2000, 3000];
  const arriving = spectrum(time, time.map((t) => signal(t - 1 / 343)), frequencies);
  spectrum(time, p, frequencies).forEach((total, k) => {
    const [re, im] = over(total, arriving[k]);
    const [zRe, zIm] = porousImpedance(porous, 343, frequencies[k]);
    assert(distance([re - 1, im], reacting!.xmax.reflection(frequencies[k])) < 2e-3);
    assert(distance([re - 1, im], over([zRe - 1, zIm], [zRe + 1, zIm])) < 0.03);
  });
});

Deno.test(
  "a tube rings at its complex frequency, on a moving mesh and with each stepper",
  { ignore: !thorough },
  async () => {
    // The root of i tan 2ω = −Y(ω) that is nearest to 3, for fields that go as exp(+iωt).
    const omega = 2.958000543425;
    const decay = 0.119504131954;
    for (const stepper of ["low-storage-rk4", "relaxation"] as const) {
      const { receivers, warnings } = await simulate({
        ...FAST,
        mesh: { type: "box", shape: "line", cells: 8 },
        basis: { type: "polynomial", degree: 5 },
        motion: "sinusoidal",
        boundaries: { xmin: "rigid", xmax: resonator },
        initial: ([x]) => ({ p: Math.cos(omega * (x + 1)) }),
        receivers: { end: [-1] },
        time: { end: 60, stepper },
      });
      assertEquals(warnings, []);
      // Other modes ring too. Narrow windows on the undamped record take this one out, at two times.
      const { time, p } = receivers.end;
      const [early, late] = [20, 40].map((middle) => {
        const windowed = p.map((value, k) => value * Math.exp(decay * time[k] - ((time[k] - middle) / 5) ** 2));
        return spectrum(time, windowed, [omega / (2 * Math.PI)])[0];
      });
      assert(distance(over(late, early), [1, 0]) < 1e-3, `${stepper}: ${over(late, early)}`);
    }
  },
);

Deno.test("a plane wave at an angle is reflected as by a locally reacting wall, also while the mesh slides along it", async () => {
  const slow = thorough ? ["quadrilateral", "tetrahedron", "hexahedron"] as const : [];
  for (
    const [shape, amplitude] of (["triangle", ...slow] as const).flatMap((shape) =>
      [[shape, 0], [shape, 0.05]] as const
    )
  ) {
    const omega = 4;
    const cosine = Math.sqrt(1 - (Math.PI / omega) ** 2);
    const [re, im] = fitWall({ admittance: RESONATOR }, AIR).admittance(omega / (2 * Math.PI));
    const reflection = over([cosine - re, -im], [cosine + re, im]);
    const exact = ([x, y]: readonly number[], t: number) => {
      const arriving = Math.cos(omega * (t - cosine * x) - Math.PI * y);
      const [leaving] = turn(reflection, omega * (t + cosine * x) - Math.PI * y);
      return { p: arriving + leaving, u: cosine * (arriving - leaving), v: Math.PI / omega * (arriving + leaving) };
    };
    const axes = referenceCells[shape].dimension;
    const { error } = await simulate({
      ...FAST,
      mesh: {
        type: "box",
        shape,
        cells: [2, 2, 1].slice(0, axes),
        min: [-0.5, 0, 0].slice(0, axes),
        max: [0, 0.5, 0.5].slice(0, axes),
      },
      basis: { type: "polynomial", degree: 4 },
      motion: {
        shapes: ([, Y, Z = 0.25]) => [amplitude * 256 * Y * (0.5 - Y) * Z * (0.5 - Z)],
        directions: (t) => [[0, Math.sin(3 * t), Math.cos(2 * t)].slice(0, axes)],
      },
      boundaries: { xmax: resonator, default: { type: "prescribed", state: exact } },
      exact,
      time: { end: 7 },
    });
    assert(error.p < 1e-4, `${shape}: ${error.p}`);
  }
});

Deno.test("a constant admittance is the impedance wall", async () => {
  const equation = { type: "acoustics", soundSpeed: 2, density: 3 } as const;
  const walls = [{ type: "reacting", admittance: { constant: 0.25 } }, { type: "impedance", impedance: 24 }] as const;
  const [one, other] = await Promise.all(
    walls.map((wall) => simulate({ ...square, equation, boundaries: { default: wall } })),
  );
  assertAlmostEquals(one.energy.final, other.energy.final, 1e-13);
});

Deno.test("the automatic step holds for stiff walls and for cells of any size, without a warning", async () => {
  const stiff = (gain: number, scale: number) => [{ gain, width: 40 / scale, frequency: 90 / scale }];
  for (const [scale, gain] of [[1, 5], [1, 1e-9], [1e-5, 0.5], [1e4, 0.5]]) {
    for (const branches of [stiff(gain, scale), stiff(gain, 100 * scale)]) {
      const { energy, warnings } = await simulate({
        ...square,
        mesh: { type: "box", shape: "triangle", cells: 3, min: [-scale, -scale], max: [scale, scale] },
        flux: "central",
        boundaries: { xmin: { type: "reacting", admittance: { branches } }, default: "rigid" },
        initial: ([x]) => ({ p: +(x > 0.1 * scale) }),
        time: { end: 5 * scale },
      });
      assertEquals(warnings, []);
      assert(energy.final <= energy.initial);
    }
  }
});

Deno.test("a slow wall does not shorten the step, however large its gain", async () => {
  const admittance = { branches: [{ gain: 1000, width: 1e-3, frequency: 0.5 }] };
  const reacting = await simulate({ ...square, boundaries: { default: { type: "reacting", admittance } } });
  const absorbing = await simulate({ ...square, boundaries: { default: "absorbing" } });
  const soft = await simulate({ ...square, boundaries: { default: "pressure-release" } });
  const rigid = await simulate({ ...square, boundaries: { default: "rigid" } });
  assert(reacting.steps <= 1.1 * Math.max(absorbing.steps, soft.steps, rigid.steps));
});

Deno.test("a wall that gives energy back, or is driven roughly, is no blow-up", async () => {
  const spring = { type: "reacting", admittance: { branches: [{ gain: 1000, width: 1e-3, frequency: 0.4 }] } } as const;
  const lossless = { ...square, flux: "central", boundaries: { default: spring }, time: { end: 8 } } as const;
  assertEquals((await simulate(lossless)).warnings, []);
  const stiff = { type: "reacting", admittance: { branches: [{ gain: 100, width: 0.5, frequency: 12 }] } } as const;
  const sources = [{ at: [0.95, 0.1], signal: tone({ frequency: 9 }) }];
  await simulate({ ...lossless, initial: undefined, sources, boundaries: { default: stiff }, time: { end: 1 } }, quiet);
});

Deno.test("a step too long for the wall is named, and an active memory is warned of", async () => {
  const stiff = { type: "reacting", admittance: { branches: [{ gain: 1, width: 1, frequency: 60 }] } } as const;
  const tooLong = { ...square, boundaries: { default: stiff }, time: { end: 1, step: 0.01 } };
  await assertRejects(() => simulate(tooLong), Error, "time step 0.01 is too large");
  const { warnings } = await simulate({
    ...square,
    boundaries: {
      default: {
        memory: { count: 1, rate: ({ inner, memory }) => new Vector([inner.entries[0].sub(memory![0])]) },
        close: ({ upwind, memory }) => upwind(new Vector([memory![0].mul(3), 0, 0])),
      },
    },
    time: { end: 6 },
  }, quiet);
  assert(warnings.some((warning) => warning.includes("The energy grew")));
});

Deno.test("a flat wall's memory at its nodes gives what it gives at quadrature points", async () => {
  const unit = ({ inner }) => new Vector(inner.entries.map((_, field) => field === 0 ? 1 : 0));
  const memory = { count: 1, rate: ({ inner, memory }) => new Vector([inner.entries[0].sub(memory[0])]) };
  const linear = { memory, close: (face) => face.upwind(face.inner.scale(-0.5).add(unit(face).scale(face.memory[0]))) };
  // Data, even if unused, need quadrature. So does a formula that is not linear, which must not be taken to the nodes.
  const data = { count: 1, at: () => [0] };
  const squared = { memory, close: (face) => face.upwind(unit(face).scale(face.memory[0].mul(face.memory[0].abs()))) };
  for (const shape of ["triangle", "tetrahedron"] as const) {
    for (const wall of [linear, squared]) {
      const spec: Spec = { ...square, mesh: { type: "box", shape, cells: 2 }, time: { end: 0.5, step: 0.02 } };
      const plain = await simulate({ ...spec, boundaries: { default: wall } }, quiet);
      const withData = await simulate({ ...spec, boundaries: { default: { ...wall, data } } }, quiet);
      assertAlmostEquals(plain.energy.final, withData.energy.final, 1e-13);
    }
  }
});

Deno.test("the engines agree, and a checkpoint keeps the wall's memory and knows the wall", async () => {
  const spec: Spec = { ...square, motion: "sinusoidal", time: { end: 1, step: 0.02 } };
  let resume!: Uint8Array;
  const keep = {
    every: 0.6,
    open: () => ({
      async write(frame) {
        if (frame.time < 0.9) resume = await frame.checkpoint();
      },
    }),
  } satisfies NonNullable<Spec["outputs"]>[number];
  const whole = await simulate({ ...spec, outputs: [keep] });
  assertEquals((await simulate({ ...spec, resume })).energy.final, whole.energy.final);
  const reference = await simulate({ ...spec, resume, engine: "reference" });
  assertAlmostEquals(reference.energy.final, whole.energy.final, 1e-12);
  for (const change of [{ gain: 0.81 }, { width: 0.48 }, { frequency: 0.8 }]) {
    const admittance = { ...RESONATOR, branches: [{ ...RESONATOR.branches[0], ...change }] };
    const boundaries = { default: { type: "reacting", admittance } } as const;
    await assertRejects(() => simulate({ ...spec, resume, boundaries }), Error, "boundaries");
  }
});

Deno.test("each side of an inner wall reacts by itself", async () => {
  const line = (points: number[], boundaries: [string, number[][]][]) => ({
    dimension: 1,
    census: [{ shape: "line" as const, count: points.length - 1 }],
    build: () => ({
      coordinates: Float64Array.from(points),
      groups: [{
        shape: "line" as const,

        count: points.length - 1,
        nodes: Int32Array.from(points.slice(1).flatMap((_, k) => [k, k + 1])),
      }],
      boundaries: new Map(boundaries),
    }),
  });
  const run = (points: number[]) =>
    simulate({
      ...square,
      mesh: line(points, [["screen", [[points.indexOf(0)]]]]),
      boundaries: { screen: resonator, default: "rigid" },
      time: { end: 3, step: 0.02 },
    });
  const both = await run([-1, -0.5, 0, 0.5, 1]);
  assertAlmostEquals(both.sample([-0.3]).p, (await run([-1, -0.5, 0])).sample([-0.3]).p, 1e-13);
  assertAlmostEquals(both.sample([0.3]).p, (await run([0, 0.5, 1])).sample([0.3]).p, 1e-13);
});

Deno.test("a reacting wall that moves is refused", async () => {
  const late = { shapes: () => [1], directions: (t: number) => [[1e-5 * Math.max(0, t - 1) ** 4, 0]] };
  await assertRejects(() => simulate({ ...square, motion: late }), Error, 'must stay at rest, but the "motion"');
});

Deno.test("a poor fit is reported and warned of, and bad options are refused", async () => {
  const active = { type: "reacting", impedance: () => [-0.5, 0], band: [1, 2] } as const;
  const { warnings, reacting } = await simulate({ ...square, boundaries: { xmin: active, default: "rigid" } }, quiet);
  assert(reacting!.xmin.misfit > 1.9);
  assert(warnings[0].includes('"xmin" differs from its description'));
  const refuses = (wall: object, text: string) => assertThrows(() => fitWall(wall, AIR), Error, text);
  refuses({}, "exactly one of");
  refuses({ admittance: RESONATOR, absorption: { 125: 0.1 } }, "exactly one of");
  refuses({ admittance: RESONATOR, band: [1, 2] }, 'no "band"');
  refuses({ admittance: { constant: -1 } }, "at least 0");
  refuses({ admittance: { branches: [{ gain: 1, width: 1 }] } }, 'branches[0] needs "frequency"');
  const equation = { type: "transport", velocity: [1, 0] } as const;
  await assertRejects(() => simulate({ ...square, equation }), Error, "needs the fields of acoustics");
});

Deno.test("the impedance tube's two microphones find the fit, and Miki's layer", { ignore: !thorough }, async () => {
  const { largestErrorOfReflection: miss } = await runExperiment(impedanceTube, ["--depth", "0.1", "--engine", "simd"]);
  assert(miss.fromTheFit < 2e-3 && miss.fromMiki < 0.03);
});
