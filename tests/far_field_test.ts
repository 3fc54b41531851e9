// The field far away, against point sources, the series of a cylinder and a sphere, and Rayleigh's piston.
import { assert, assertEquals, assertRejects } from "@std/assert";
import { absolute, add, divide, exp, multiply, subtract } from "../experiments/lib/complex.ts";
import halfRing from "../meshes/half_ring_tri3.msh" with { type: "bytes" };
import ring from "../meshes/ring_tri3.msh" with { type: "bytes" };
import { type Complex, type Point, ricker, type Shape, simulate, type Spec, spectrum, tone } from "../mod.ts";
import { RunningTransform } from "../plugins/far_field/running_transform.ts";
import { thorough } from "./support.ts";

const FAST = { engine: "simd", threads: 1 } as const;
const quiet = { onWarning() {} };
const circle = (count: number) =>
  Array.from({ length: count }, (_, k) => [Math.cos(2 * Math.PI * k / count), Math.sin(2 * Math.PI * k / count)]);

function transformOf(signal: (t: number) => number, end: number, frequencies: readonly number[]): Complex[] {
  const time = Array.from({ length: 4001 }, (_, k) => end * k / 4000);
  return spectrum(time, time.map(signal), frequencies);
}

/** The largest error at any frequency, over the largest exact value at that frequency. */
function missOf(found: readonly (readonly Complex[])[], exact: (i: number, j: number) => Complex): number {
  return Math.max(...found.map((row, i) =>
    Math.max(...row.map((value, j) => absolute(subtract(value, exact(i, j))))) /
    Math.max(...row.map((_, j) => absolute(exact(i, j))))
  ));
}

/** Runs a spec with one source, and compares it with that source and its images, each a place and a sign. */
async function missOfSource(spec: Spec, images: [Point, number][], { soundSpeed = 1, density = 1 } = {}) {
  const { farField, warnings } = await simulate(spec);
  assertEquals(warnings, []);
  const { frequencies, directions } = spec.farField!;
  const [{ at, signal }] = spec.sources!;
  const flows = transformOf(signal, spec.time.end, frequencies);
  const inPlane = directions[0].length === 2 && !spec.axisymmetric;
  return missOf(farField!, (i, j) => {
    const omega = 2 * Math.PI * frequencies[i];
    const k = omega / soundSpeed;
    const e = directions[j].map((x) => x / Math.hypot(...directions[j]));
    const green = inPlane ? exp([-Math.log(8 * Math.PI * k) / 2, -Math.PI / 4]) : [1 / (4 * Math.PI), 0] as Complex;
    const pattern = [[at as Point, 1] as const, ...images]
      .map(([x, sign]) => multiply([sign, 0], exp([0, k * x.reduce((total, c, a) => total + c * e[a], 0)])));
    return [flows[i], green, pattern.reduce(add)].reduce(multiply, [0, omega * density]);
  });
}

const plane: Spec = {
  ...FAST,
  mesh: { type: "box", shape: "quadrilateral", cells: 4 },
  basis: { type: "polynomial", degree: 4 },
  boundaries: { default: "open" },
  sources: [{ at: [0.2, -0.3], signal: ricker({ frequency: 0.4 }) }],
  farField: { frequencies: [0.2, 0.5, 0.7], directions: circle(8).map(([x, y]) => [3 * x, 3 * y]) },
  time: { end: 12 },
};

Deno.test("the running transform of a pulse is its exact one, on any steps and with a fast tone on top", () => {
  const frequencies = [0.01, 0.3, 1];
  const transform = new RunningTransform(frequencies, 1);
  for (let t = 0; t < 12; t += t < 0.5 ? 0.013 : 0.007) {
    transform.add(
      t,
      Float64Array.of(Math.exp(-4 * (t - 6) ** 2) + Math.exp(-((t - 6) ** 2)) * Math.cos(10 * Math.PI * t)),
    );
  }
  transform.finish().forEach(([re, im], k) => {
    const omega = 2 * Math.PI * frequencies[k];
    const exact = exp([Math.log(Math.sqrt(Math.PI) / 2) - omega ** 2 / 16, -6 * omega]);
    assert(absolute(subtract([re, im], exact)) < 5e-6);
  });
});

Deno.test("a source in the plane has its far field, in physical units and on a moving mesh", async () => {
  const fluid = { soundSpeed: 2, density: 3 };
  const miss = await missOfSource(
    {
      ...plane,
      equation: { type: "acoustics", ...fluid },
      mesh: { type: "box", shape: "triangle", cells: 4 },
      motion: { type: "sinusoidal", amplitude: 0.02 },
      // A source that a face keeps crossing has a time error of its own.
      sources: [{ at: [0.17, -0.37], signal: ricker({ frequency: 0.4 }) }],
    },
    [],
    fluid,
  );
  assert(miss < 2e-3, `${miss}`);
});

Deno.test("a rigid floor and a soft wall have images, and no sound gets behind them", async () => {
  const boundaries = { ymin: "rigid", xmax: "pressure-release", default: "open" } as const;
  const farField = { frequencies: [0.2, 0.5, 0.7], directions: [[-1, 0], [-1, 1], [-1, 3], [0, 1]] };
  const miss = await missOfSource({ ...plane, boundaries, farField }, [[[0.2, -1.7], 1], [[1.8, -0.3], -1], [[
    1.8,
    -1.7,
  ], -1]]);
  assert(miss < 2e-3, `${miss}`);
  const behind = { frequencies: [0.5], directions: [[1, 1], [0, -1]] };
  const result = await simulate({ ...plane, boundaries, farField: behind, time: { end: 3 } }, quiet);
  assertEquals(result.farField, [[[0, 0], [0, 0]]]);
});

Deno.test("a source above a floor has its far field in 3D", { ignore: !thorough }, async () => {
  for (const shape of ["hexahedron", "tetrahedron"] satisfies Shape[]) {
    const miss = await missOfSource({
      ...plane,
      mesh: { type: "box", shape, cells: [3, 3, 2], min: [-1, -1, 0], max: [1, 1, 1.3] },
      boundaries: { zmin: "rigid", default: { type: "open", cells: 2 } },
      sources: [{ at: [0.1, -0.05, 0.3], signal: ricker({ frequency: 0.3, delay: 4 }) }],
      farField: { frequencies: [0.2, 0.5], directions: [[1, 0, 0], [1, 2, 3], [-1, -1, 0.2], [0, 0, 1]] },
      time: { end: 9 },
    }, [[[0.1, -0.05, -0.3], 1]]);
    assert(miss < 3e-3, `${shape}: ${miss}`);
  }
});

Deno.test("a baffled piston follows Rayleigh's formula within 0.1 dB, from ka = 0.05 to 6", async () => {
  const radius = 0.5;
  const velocity = (t: number) => Math.exp(-(((t - 1.2) / 0.25) ** 2));
  const frequencies = [0.05, 0.2, 1, 3, 6].map((ka) => ka / radius / (2 * Math.PI));
  const angles = [0, 0.3, -0.5, Math.PI / 2];
  const { farField, warnings } = await simulate({
    ...FAST,
    mesh: { type: "box", shape: "quadrilateral", cells: [4, 3], min: [0, 0], max: [1, 0.75] },
    axisymmetric: true,
    basis: { type: "polynomial", degree: 4 },
    boundaries: { ymin: { type: "velocity", velocity: ([r], t) => r < radius ? -velocity(t) : 0 }, default: "open" },
    farField: { frequencies, directions: angles.map((angle) => [Math.sin(angle), Math.cos(angle)]) },
    time: { end: 12 },
  });
  assertEquals(warnings, []);
  transformOf(velocity, 12, frequencies).forEach((amplitude, i) =>
    angles.forEach((angle, j) => {
      const k = 2 * Math.PI * frequencies[i];
      // 2 J₁(x)/x is the mean of cos(x s) over a unit disk.
      const chords = Array.from({ length: 32 }, (_, n) => Math.PI * (n + 0.5) / 32);
      const pattern = chords.reduce(
        (total, c) => total + Math.sin(c) ** 2 * Math.cos(k * radius * Math.sin(angle) * Math.cos(c)) / 16,
        0,
      );
      const ratio = divide(farField![i][j], multiply(amplitude, [0, k * radius ** 2 / 2 * pattern]));
      assert(absolute(subtract(ratio, [1, 0])) < 10 ** (0.1 / 20) - 1, `${frequencies[i]}, ${angle}: ${ratio}`);
    })
  );
});

Deno.test("a resumed run gives the same bits, for any directions but only the same frequencies", async () => {
  const spec: Spec = { ...plane, basis: { type: "polynomial", degree: 2 }, time: { end: 6, step: 0.04 } };
  let resume!: Uint8Array;
  const write = async (frame: { time: number; checkpoint(): Promise<Uint8Array> }) => {
    if (frame.time < 5) resume = await frame.checkpoint();
  };
  const whole = await simulate(
    { ...spec, outputs: [{ every: 4.3, restartable: true, open: () => ({ write }) }] },
    quiet,
  );
  const { frequencies, directions } = spec.farField!;
  const resumed = await simulate(
    { ...spec, resume, farField: { frequencies, directions: directions.slice(1) } },
    quiet,
  );
  assertEquals(resumed.farField, whole.farField!.map((row) => row.slice(1)));
  for (const farField of [undefined, { frequencies: [0.2, 0.5, 0.71], directions }]) {
    await assertRejects(() => simulate({ ...spec, resume, farField }, quiet), Error, "farField");
  }
});

Deno.test("a field that has not left, and a frequency that is not resolved, get warnings", async () => {
  const coarse: Spec = { ...plane, basis: { type: "polynomial", degree: 3 } };
  const warns = async (keys: Partial<Spec>, text: string) => {
    const { warnings } = await simulate({ ...coarse, ...keys }, quiet);
    assert(warnings.some((warning) => warning.includes(text)), `${warnings}`);
  };
  await warns(
    { sources: [{ at: [0, 0], signal: tone({ frequency: 0.5, ramp: 1 }) }], time: { end: 5 } },
    "has not left",
  );
  await warns(
    { sources: [], initial: (x) => ({ p: Math.exp(-20 * Math.hypot(...x) ** 2) }), time: { end: 0.05 } },
    "has not left",
  );
  await warns(
    { farField: { frequencies: [0.5, 5, 1e9], directions: [[1, 0]] }, time: { end: 0.5 } },
    "2 of its frequencies, from 5",
  );
  const endless = { ymin: { type: "velocity", velocity: () => 1 }, default: "open" } as const;
  await warns({ boundaries: endless, time: { end: 0.5 } }, "not zero beyond");
});

Deno.test("what has no far field is refused, and so is bad input", async () => {
  const refuses = (keys: object, text: string) => assertRejects(() => simulate({ ...plane, ...keys }), Error, text);
  await refuses({ boundaries: { default: "absorbing" } }, 'on an "open" boundary');
  await refuses({ boundaries: { ymin: "rigid", ymax: "rigid", default: "open" } }, "not at a right angle");
  await refuses(
    { boundaries: { ymin: { type: "impedance", impedance: 30 }, default: "open" } },
    "neither rigid nor soft",
  );
  await refuses({ mesh: { type: "box", shape: "triangle", cells: 3, periodic: [true, false] } }, '"periodic"');
  await refuses({ farField: { frequencies: [1, 0], directions: [[1, 0]] } }, "frequencies[1]");
  await refuses({ farField: { frequencies: [1], directions: [[0, 0]] } }, "directions[0]");
  await refuses({ farField: { frequencies: [1], directions: [[1, 0, 0]] } }, "2 finite numbers");
  await refuses({ farField: { frequencies: [1] } }, 'needs "directions"');
});

/** `J′/H′` of each order, for outgoing waves as `exp(+iωt)`. They are spherical functions if `shift` is 1. */
function rigidCoefficients(x: number, shift: 0 | 1): Complex[] {
  const mean = (f: (s: number) => number) =>
    Array.from({ length: 20000 }, (_, n) => f((n + 0.5) / 20000)).reduce((a, b) => a + b) / 20000;
  // Bessel's and Schläfli's integrals give the first two orders in the plane, and a recurrence gives the rest.
  const hankels: Complex[] = shift
    ? [[Math.sin(x) / x, Math.cos(x) / x], [(Math.sin(x) / x - Math.cos(x)) / x, (Math.cos(x) / x + Math.sin(x)) / x]]
    : [0, 1].map((m) => [
      mean((s) => Math.cos(x * Math.sin(Math.PI * s) - m * Math.PI * s)),
      8 / Math.PI * mean((s) => 2 * (m ? Math.sinh(8 * s) : 1) * Math.exp(-x * Math.sinh(8 * s))) -
      mean((s) => Math.sin(x * Math.sin(Math.PI * s) - m * Math.PI * s)),
    ]);
  return Array.from({ length: Math.ceil(x) + 6 }, (_, m) => {
    hankels.push(subtract(multiply([(2 * m + 2 + shift) / x, 0], hankels[m + 1]), hankels[m]));
    const slope = subtract(multiply([m / x, 0], hankels[m]), hankels[m + 1]);
    return divide([slope[0], 0], slope);
  });
}

/** The far field of a rigid cylinder or sphere in a plane wave of unit amplitude, at an angle from that wave. */
function scattered(k: number, radius: number, isSphere: boolean): (angle: number) => Complex {
  const coefficients = rigidCoefficients(k * radius, isSphere ? 1 : 0);
  return (angle) => {
    const legendre = [1, Math.cos(angle)];
    const terms = coefficients.map((coefficient, m) => {
      legendre.push(((2 * m + 3) * Math.cos(angle) * legendre[m + 1] - (m + 1) * legendre[m]) / (m + 2));
      return multiply(coefficient, [isSphere ? (2 * m + 1) * legendre[m] : (m ? 2 : 1) * Math.cos(m * angle), 0]);
    });
    return multiply(terms.reduce(add), isSphere ? [0, -1 / k] : exp([Math.log(2 / (Math.PI * k)) / 2, 1.25 * Math.PI]));
  };
}

/** The mesh has a rigid "body" of radius ½. */
async function missOfSeries(keys: Partial<Spec>, isSphere: boolean): Promise<number> {
  const signal = ricker({ frequency: 0.6, delay: 4 });
  const frequencies = [0.2, 0.6, 1];
  const angles = [0, 0.7, 1.5, 2.4, Math.PI];
  const { farField, warnings } = await simulate({
    ...plane,
    sources: [],
    incident: { direction: [0, 1], signal },
    boundaries: { body: "rigid", default: "open" },
    farField: { frequencies, directions: angles.map((angle) => [Math.sin(angle), Math.cos(angle)]) },
    ...keys,
  });
  assertEquals(warnings, []);
  const incident = transformOf(signal, 12, frequencies);
  const series = frequencies.map((frequency) => scattered(2 * Math.PI * frequency, 0.5, isSphere));
  return missOf(farField!, (i, j) => multiply(incident[i], series[i](angles[j])));
}

Deno.test("a rigid cylinder matches its series within 0.3%", async () => {
  // The cylinder's value at k = 8, straight ahead, is known to eight digits.
  assert(absolute(subtract(scattered(8, 0.5, false)(0), [-0.45067259, -0.83122385])) < 1e-5);
  const cylinder = await missOfSeries(
    { mesh: { type: "gmsh", bytes: ring }, basis: { type: "polynomial", degree: 3 } },
    false,
  );
  assert(cylinder < 3e-3, `${cylinder}`);
});

Deno.test("so does a rigid sphere", { ignore: !thorough }, async () => {
  const sphere = await missOfSeries({ mesh: { type: "gmsh", bytes: halfRing }, axisymmetric: true }, true);
  assert(sphere < 3e-3, `${sphere}`);
});
