// The resolved frequency, and the warnings for what a run cannot resolve.
import { assert, assertAlmostEquals, assertEquals } from "@std/assert";
import { gaussianPulse, ricker, simulate, type Spec, tone, toneBurst } from "../mod.ts";
import { thorough } from "./support.ts";

const run = (spec: Spec) => simulate({ engine: "simd", threads: 1, ...spec }, { onWarning() {} });

/** The run must give one warning for each list of words, and no other. */
async function expectWarnings(spec: Spec, ...expected: string[][]) {
  const { warnings } = await run(spec);
  assertEquals(warnings.length, expected.length, warnings.join("\n") || `no warning with ${expected}`);
  expected.forEach((words, k) => words.forEach((word) => assert(warnings[k].includes(word), warnings[k])));
}

const polynomial = (degree: number) => ({ type: "polynomial", degree }) as const;

// Its mesh carries about 346 Hz, and its step about 570 Hz.
const duct: Spec = {
  equation: { type: "acoustics", soundSpeed: 343, density: 1.2 },
  mesh: { type: "box", shape: "line", cells: 8, min: [0], max: [4] },
  basis: polynomial(3),
  boundaries: { default: "absorbing" },
  time: { end: 0.1, step: 1.5e-4 },
};
const sounding = (signal: (t: number) => number, time = duct.time): Spec => ({
  ...duct,
  time,
  sources: [{ at: [1.2], signal, name: "horn" }],
});
const square: Spec = {
  mesh: { type: "box", shape: "triangle", cells: 8 },
  basis: polynomial(3),
  boundaries: { default: "rigid" },
  time: { end: 0.2 },
};

const PLANE_WAVES = [
  { shape: "line", basis: polynomial(2), cells: 15, waves: 4 },
  { shape: "line", basis: polynomial(4), cells: 13, waves: 10 },
  { shape: "line", basis: polynomial(8), cells: 9, waves: 17 },
  { shape: "line", basis: { type: "bspline", degree: 3, spans: 8 }, cells: 6, waves: 13 },
  { shape: "triangle", basis: polynomial(3), cells: 10, waves: 3 },
  ...thorough ? [{ shape: "tetrahedron", basis: polynomial(3), cells: 4, waves: 1 }] as const : [],
] as const;

Deno.test("a plane wave near the resolved frequency is off by about a tenth after ten periods", async () => {
  for (const { shape, basis, cells, waves } of PLANE_WAVES) {
    const d = { line: 1, triangle: 2, tetrahedron: 3 }[shape];
    const frequency = waves * Math.sqrt(d) / 2;
    const { resolvedFrequency, error, volume } = await run({
      mesh: { type: "box", shape, cells, periodic: true },
      basis,
      exact(x, t) {
        const p = Math.cos(Math.PI * waves * x.reduce((a, b) => a + b) - 2 * Math.PI * frequency * t);
        return Object.fromEntries([["p", p], ...x.map((_, axis) => ["uvw"[axis], p / Math.sqrt(d)])]);
      },
      time: { end: 10 / frequency, cfl: d === 1 ? 0.3 : 1 },
    });
    assertAlmostEquals(resolvedFrequency / frequency, 1, 0.1, `${shape}, degree ${basis.degree}`);
    assertAlmostEquals(Math.log2(error.p / Math.sqrt(volume / 2) / 0.1), 0, 1, `${shape}, degree ${basis.degree}`);
  }
});

Deno.test("the resolved frequency follows the wave speed, the stretching of the mesh and the step", async () => {
  const base: Spec = { ...duct, equation: "acoustics", time: { end: 1, step: 0.01 } };
  const resolved = async (keys: Partial<Spec>) => (await run({ ...base, ...keys })).resolvedFrequency;
  const plain = await resolved({});
  assertAlmostEquals(await resolved({ equation: { type: "acoustics", soundSpeed: 2 } }), 2 * plain, 1e-9);
  assertAlmostEquals(await resolved({ motion: { type: "affine", scaling: (t) => 1 + t } }), plain / 2, 1e-9);
  assertAlmostEquals(await resolved({ equation: { type: "acoustics", flow: [0.25] } }), 0.75 * plain, 1e-9);
  const slow = { regions: { all: () => true }, media: { all: { soundSpeed: 0.5 } } };
  assertAlmostEquals(await resolved(slow), plain / 2, 1e-9);
  // Carpenter and Kennedy's scheme errs by θ⁵/300 in a step of θ radians, so by 1% in a period at θ = 0.83.
  assertAlmostEquals(await resolved({ equation: "transport" }) * 2 * Math.PI * 0.01, 0.83, 0.03);
});

Deno.test("a source that is too fast is reported with what limits it", async () => {
  await expectWarnings(sounding(tone({ frequency: 600 })), ['source "horn"', "too fast for the mesh:", "degree"]);
  await expectWarnings(sounding(tone({ frequency: 1 / 1.5e-4 })), ["the mesh and the time step", '"cfl"']);
  const standing = { equation: "transport", time: { end: 1, step: 0.01 } } as const;
  await expectWarnings({ ...sounding(tone({ frequency: 30 })), ...standing }, ["too fast for the time step:"]);
});

Deno.test("a click between the stages is found anywhere in a long run, also on top of a tone", async () => {
  const hum = tone({ frequency: 50 });
  for (const [delay, end] of [[0.01234, 0.1], [0.7771, 1], ...thorough ? [[14.321, 15]] : []]) {
    const click = (t: number) => +(t > delay && t < delay + 2e-5);
    await expectWarnings(sounding(click, { end, step: 2e-4 }), ["too fast", `t = ${delay.toPrecision(3).slice(0, 4)}`]);
    await expectWarnings(sounding((t) => hum(t) + click(t), { end, step: 2e-4 }), ["too fast"]);
  }
});

Deno.test("resolved signals and plain switch-ons get no warning", async () => {
  const signals = [
    tone({ frequency: 330 }),
    toneBurst({ frequency: 250, delay: 0.03 }),
    ricker({ frequency: 150 }),
    (t: number) => Math.cos(1000 * t),
    (t: number) => t > 0.03 ? Math.cos(1000 * t) : 0,
    (t: number) => +(t > 0.02 && t < 0.07),
    () => 1,
    () => 0,
    // The run ends on the steep foot of this one.
    gaussianPulse({ width: 0.002, delay: 0.11 }),
  ];
  for (const signal of signals) await expectWarnings(sounding(signal));
});

Deno.test("boundary data, forcing and moving walls are watched too", async () => {
  for (const frequency of [100, 900]) {
    const signal = toneBurst({ frequency, delay: 0.004, cycles: 3 });
    const time = { end: 0.03, step: 2e-4 };
    const expect = (keys: Partial<Spec>, name: string) =>
      expectWarnings({ ...duct, time, ...keys }, ...frequency > 500 ? [[name, "too fast"]] : []);
    const piston = { boundaries: { xmin: "rigid", default: "absorbing" } } as const;
    const position = ([X]: readonly number[], t: number) => [X + 1e-9 * signal(t) * (4 - X)];
    const pressure = { type: "pressure", pressure: (_: unknown, t: number) => signal(t) } as const;
    await expect({ boundaries: { xmax: pressure, default: "rigid" } }, 'data on boundary "xmax"');
    await expect({ forcing: ([x], t) => ({ p: Math.abs(x - 2.7) < 0.3 ? signal(t) : 0 }) }, '"forcing"');
    await expect({ ...piston, motion: { type: "custom", position } }, 'motion of boundary "xmin"');
    await expect({ ...piston, motion: { type: "follow-boundary", boundaries: { xmin: position } } }, '"xmin"');
    await expect({ ...piston, motion: { type: "affine", translation: (t) => [1e-4 * signal(t)] } }, '"xmin"');
  }
});

Deno.test("data that are fast on a small part of a boundary are found", async () => {
  const velocity = ([x, y]: readonly number[], t: number) => Math.hypot(x - 0.3, y - 1) < 0.1 ? Math.sin(90 * t) : 0;
  await expectWarnings({ ...square, boundaries: { default: { type: "velocity", velocity } } }, ["too fast"]);
});

Deno.test("a receiver within a cell of a point source is named", async () => {
  const sources = [{ at: [0.1, 0.07], signal: tone({ frequency: 0.5 }) }];
  await expectWarnings({ ...square, sources, receivers: { far: [0.6, 0.1], ear: [0.27, 0.1] } }, ['"ear"', "0.25"]);
  await expectWarnings({ ...square, sources, receivers: { far: [0.4, 0.1] } });
  await expectWarnings({ ...sounding(() => 1), receivers: { same: [1.4], next: [1.6] } }, ['"same" is within']);
});

Deno.test("a flux that damps nothing is told by its formula", async () => {
  const fluxes: Spec["flux"][] = ["central", { type: "penalty", tau: 0 }, { across: ({ A, outer }) => A(outer) }];
  for (const flux of fluxes) await expectWarnings({ ...sounding(() => 1), flux }, ["damps nothing", '"upwind"']);
  await expectWarnings({ ...sounding(() => 1), flux: { type: "penalty", tau: 0.2 } });
  await expectWarnings({ ...duct, flux: "central" });
});

Deno.test("a swing that round-off drowns is reported, unless it is given as a displacement", async () => {
  const shift = (size: number, t: number) => size * Math.sin(50 * Math.PI * t) ** 4;
  const far = (xmin: object, start = 5e6): Spec => ({
    ...duct,
    mesh: { type: "box", shape: "line", cells: 8, min: [start], max: [start + 4] },
    boundaries: { xmin: "rigid", default: "absorbing" },
    motion: { type: "follow-boundary", boundaries: { xmin } },
  });
  const position = (size: number) => ([X]: number[], t: number) => [X + shift(size, t)];
  for (const size of [1e-9, 1e-11]) await expectWarnings(far(position(size)), ["round-off", '"displacement"']);
  await expectWarnings(far(position(1e-5)));
  await expectWarnings(far(position(1e-9), 1));
  await expectWarnings(far({ displacement: (_: unknown, t: number) => [shift(1e-9, t)] }));
});
