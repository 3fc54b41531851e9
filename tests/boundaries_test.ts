// @ts-nocheck: specs are built from plain values here.
// The exact solutions are those of docs/boundaries.md.
import { assertAlmostEquals, assertLess } from "@std/assert";
import { simulate } from "../mod.ts";
import { assertOrder, box, largest, lumpyState, planeWave, polynomial, standingWave, twisting } from "./problems.ts";

const { sin, cos, exp, sqrt, PI } = Math;

/** Stretches the box [−1, 1]^d along x, so that its right side moves at V. */
const stretching = (V) => ({ position: ([x, ...rest], t) => [x + V * t * (x + 1) / 2, ...rest] });

Deno.test("walls at rest conserve energy with the central flux, on a mesh that moves inside", async () => {
  const derived = { position: (X, t) => X.map((x) => x + 0.25 * sin(5 * t) * sin(PI * x)) };
  for (const [wall, motion] of [["pressure-release", "sinusoidal"], ["rigid", "sinusoidal"], ["rigid", derived]]) {
    const { energy } = await simulate({
      mesh: box("triangle", 2),
      basis: polynomial(3),
      motion,
      flux: "central",
      massInverse: "exact",
      boundaries: { default: wall },
      initial: lumpyState,
      time: { end: 0.2, cfl: 0.05, stepper: "extrapolation" },
    });
    assertLess(Math.abs(energy.change / energy.initial), 1e-12);
  }
});

Deno.test("rigid walls hold a cosine mode", async () => {
  const exact = (x, t) => standingWave(x.map((c) => c + 0.5), t);
  const spec = {
    basis: polynomial(3),
    motion: "sinusoidal",
    boundaries: { default: "rigid" },
    exact,
    time: { end: 0.4 },
  };
  await assertOrder((cells) => ({ ...spec, mesh: box("quadrilateral", cells) }), 8, 3.5);
});

for (const [V, reflected] of [[0.25, -0.692041219087], [-0.25, -4.974625447579]]) {
  Deno.test(`the moving mirror converges at order N + ½, at speed ${V}`, async () => {
    const k = 2.5;
    const l = PI;
    const ω = sqrt(k * k + l * l);
    const ωr = sqrt(reflected ** 2 + l * l);
    const exact = ([x, y], t) => {
      const a = k * (x - 1) - ω * t;
      const b = reflected * (x - 1) - ωr * t;
      return {
        p: cos(l * y) * (ω * cos(a) - ωr * cos(b)) / ω,
        u: cos(l * y) * (k * cos(a) - reflected * cos(b)) / ω,
        v: -l * sin(l * y) * (sin(a) - sin(b)) / ω,
      };
    };
    const boundaries = { xmax: "pressure-release", default: { type: "prescribed", state: exact } };
    const spec = { basis: polynomial(3), motion: stretching(V), boundaries, exact, time: { end: 1 } };
    await assertOrder((cells) => ({ ...spec, mesh: box("triangle", cells) }), 5, 3.5);
  });

  Deno.test(`the Doppler shift converges at order N + ½, at speed ${V}`, async () => {
    const pulse = (s) => exp(-25 * (s - 0.2) ** 2);
    const shift = (1 - V) / (1 + V);
    const exact = ([x], t) => {
      const going = pulse(x - t);
      const back = -shift * pulse(1 - shift * (x + t - 1));
      return { p: going + back, u: going - back };
    };
    const spec = { basis: polynomial(3), motion: stretching(V), exact, time: { end: 1.3 } };
    const boundaries = { xmin: "absorbing", xmax: "pressure-release" };
    await assertOrder((cells) => ({ ...spec, boundaries, mesh: box("line", cells) }), 32, 3.5);
  });

  Deno.test(`a piston converges at order N + ½, with stroke ${V / 2}`, async () => {
    const X = (t) => V / 2 * sin(t) ** 10;
    const speed = (t) => 5 * V * sin(t) ** 9 * cos(t);
    const exact = ([x], t) => {
      let T = t - x;
      for (let n = 0; n < 60; n++) T = t - x + X(T);
      return T > 0 ? { p: speed(T), u: speed(T) } : {};
    };
    await assertOrder(
      (cells) => ({
        mesh: box("line", cells, { min: [0], max: [2] }),
        basis: polynomial(3),
        motion: { position: ([x], t) => [x + X(t) * (1 - x / 2)] },
        boundaries: { xmin: "rigid", xmax: "absorbing" },
        exact,
        time: { end: 2.5 },
      }),
      16,
      3.5,
    );
  });
}

Deno.test("an impedance reflects (Z − ρc)/(Z + ρc) of a pulse, and an absorbing boundary nothing", async () => {
  const density = 1.2;
  const soundSpeed = 340;
  const ρc = density * soundSpeed;
  const pulse = (x) => exp(-40 * x * x);
  for (
    const [xmax, share] of [
      [{ type: "impedance", impedance: 3 * ρc }, 0.5],
      [{ type: "impedance", impedance: 0 }, -1],
      ["absorbing", 0],
    ]
  ) {
    const { sample } = await simulate({
      equation: { type: "acoustics", density, soundSpeed },
      mesh: box("line", 24),
      basis: polynomial(5),
      boundaries: { xmin: "rigid", xmax },
      initial: ([x]) => ({ p: pulse(x), u: pulse(x) / ρc }),
      time: { end: 2 / soundSpeed, cfl: 0.5 },
    });
    assertAlmostEquals(sample([0]).p, share, 1e-5);
  }
});

Deno.test("a given pressure, velocity or impedance holds its equation on a wall that moves in or out", async () => {
  for (const V of [0, 0.3, -0.3]) {
    // A uniform flow at the wall's speed, with a wave that the impedance Z = 2 reflects in part.
    const Z = 2;
    const share = (Z + V - 1) / (Z + V + 1);
    const shift = (1 - V) / (1 + V);
    const exact = ([x], t) => {
      const going = sin(3 * (x - t));
      const back = share * sin(3 * (1 - shift * (x + t - 1)));
      return { p: V * V + going + back, u: V + going - back };
    };
    const conditions = [
      { type: "impedance", impedance: Z },
      { type: "pressure", pressure: (x, t) => exact(x, t).p - V * exact(x, t).u },
      { type: "velocity", velocity: (x, t, [n]) => exact(x, t).u * n - V },
    ];
    for (const xmax of conditions) {
      const boundaries = { xmin: { type: "prescribed", state: exact }, xmax };
      const spec = { mesh: box("line", 10), basis: polynomial(6), motion: stretching(V), time: { end: 1, cfl: 0.5 } };
      assertLess(largest((await simulate({ ...spec, boundaries, exact })).error), 1e-6, `${xmax.type} at ${V}`);
    }
  }
});

Deno.test("a prescribed state lets a wave through boundaries that twist, in 3D", async () => {
  const boundaries = { default: { type: "prescribed", state: planeWave } };
  for (const shape of ["tetrahedron", "hexahedron"]) {
    const spec = {
      mesh: box(shape, 1, { min: [0, 0, 0], max: [0.3, 0.3, 0.3] }),
      basis: polynomial(4),
      flux: "upwind",
    };
    const { error } = await simulate({
      ...spec,
      motion: twisting(3, 0.03),
      boundaries,
      exact: planeWave,
      time: { end: 0.1 },
    });
    assertLess(error.p, 1e-3 * 0.3 ** 1.5);
  }
});
