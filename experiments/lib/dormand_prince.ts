/**
 * Dormand and Prince's Runge–Kutta method of order 8 in 12 stages, with the coefficients of DOP853 (Hairer, Nørsett
 * and Wanner 1993). It takes steps nearly twice as long as extrapolation of that order, which has 17 stages.
 */
import type { Stepper, System } from "../../mod.ts";

/** Row `k` combines the slopes of the first `k + 1` stages into the next stage's state. The last row ends the step. */
const TABLEAU: readonly (readonly number[])[] = [
  [0.05260015195876773],
  [0.0197250569845379, 0.0591751709536137],
  [0.02958758547680685, 0, 0.08876275643042054],
  [0.2413651341592667, 0, -0.8845494793282861, 0.924834003261792],
  [0.037037037037037035, 0, 0, 0.17082860872947386, 0.12546768756682242],
  [0.037109375, 0, 0, 0.17025221101954405, 0.06021653898045596, -0.017578125],
  [0.03709200011850479, 0, 0, 0.17038392571223998, 0.10726203044637328, -0.015319437748624402, 0.008273789163814023],
  [
    0.6241109587160757,
    0,
    0,
    -3.3608926294469414,
    -0.868219346841726,
    27.59209969944671,
    20.154067550477894,
    -43.48988418106996,
  ],
  [
    0.47766253643826434,
    0,
    0,
    -2.4881146199716677,
    -0.590290826836843,
    21.230051448181193,
    15.279233632882423,
    -33.28821096898486,
    -0.020331201708508627,
  ],
  [
    -0.9371424300859873,
    0,
    0,
    5.186372428844064,
    1.0914373489967295,
    -8.149787010746927,
    -18.52006565999696,
    22.739487099350505,
    2.4936055526796523,
    -3.0467644718982196,
  ],
  [
    2.273310147516538,
    0,
    0,
    -10.53449546673725,
    -2.0008720582248625,
    -17.9589318631188,
    27.94888452941996,
    -2.8589982771350235,
    -8.87285693353063,
    12.360567175794303,
    0.6433927460157636,
  ],
  [
    0.054293734116568765,
    0,
    0,
    0,
    0,
    4.450312892752409,
    1.8915178993145003,
    -5.801203960010585,
    0.3111643669578199,
    -0.1521609496625161,
    0.20136540080403034,
    0.04471061572777259,
  ],
];

/** The half-disc that fits in its region of stability. */
const STABILITY_RADIUS = 5.9;

function bind(system: System): (t: number, dt: number) => void {
  const { state, residual } = system;
  const start = new Float64Array(state.length);
  const slopes = TABLEAU.map(() => new Float64Array(state.length));
  const none = { weight: 0, slope: start };
  const stages = TABLEAU.map((row) => ({
    reaches: row.reduce((total, weight) => total + weight),
    terms: row.map((weight, k) => ({ weight, slope: slopes[k] })).filter(({ weight }) => weight !== 0),
  }));

  /** Sets `state` to `start` plus the terms. It takes four at a time, since each pass over memory costs the same. */
  function combine(terms: readonly typeof none[]): void {
    state.fill(0);
    for (let k = 0; k < terms.length; k += 4) {
      const [first, second = none, third = none, fourth = none] = terms.slice(k, k + 4);
      const a = first.weight;
      const b = second.weight;
      const c = third.weight;
      const d = fourth.weight;
      const p = first.slope;
      const q = second.slope;
      const r = third.slope;
      const s = fourth.slope;
      for (let i = 0; i < state.length; i++) state[i] += a * p[i] + b * q[i] + c * r[i] + d * s[i];
    }
    // The small change is summed first, which loses less to round-off.
    for (let i = 0; i < state.length; i++) state[i] += start[i];
  }

  return (t, dt) => {
    start.set(state);
    let share = 0;
    stages.forEach(({ reaches, terms }, k) => {
      system.stage(t + share * dt, 0, dt, 0);
      slopes[k].set(residual);
      combine(terms);
      share = reaches;
    });
  };
}

export const dormandPrince: Stepper = { stabilityRadius: STABILITY_RADIUS, bind };
