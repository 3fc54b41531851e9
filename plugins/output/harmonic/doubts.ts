/** When harmonic amplitudes cannot be trusted. */
import { type Equation, formatNumbers } from "../../../core/mod.ts";
import type { Gatherer } from "./gatherer.ts";

/** A tone that grows or fades by about 8% over the window drifts this much. */
const MOST_DRIFT = 0.005;
/** What may be left of a pulse at the end, as a share of its peak. */
const MOST_LEFT = 0.01;
/** The phase, in radians, that a node's travel may amount to. */
const MOST_PHASE_SHIFT = 0.05;
const FEWEST_STEPS_PER_CYCLE = 3;

/** The largest wave speed, or a little more: no eigenvalue of a matrix exceeds its largest row sum. */
function waveSpeedOf({ matrices }: Equation): number {
  return Math.max(...matrices.flat().map((row) => row.reduce((sum, entry) => sum + Math.abs(entry), 0)));
}

function percent(share: number): string {
  return `${Number((100 * share).toPrecision(2))}%`;
}

/** Each reason why what was gathered may be wrong, with its remedy. */
export function* doubtsAbout(gatherer: Gatherer, drift: number, equation: Equation): Iterable<string> {
  const { plan: { frequencies, window }, progress: { longestGap, travel, peakSquares } } = gatherer;
  const highest = Math.max(...frequencies);
  if (!(longestGap > 0 && FEWEST_STEPS_PER_CYCLE * highest * longestGap <= 1)) {
    yield `The steps are too long for the output "harmonic" at the frequency ${formatNumbers(highest)}. ` +
      "Leave that frequency out, or refine the mesh";
  }
  if (window && drift > MOST_DRIFT) {
    yield `The tones of the output "harmonic" are not steady from t = ${formatNumbers(window[0])} on. Run for longer ` +
      'with a later "start", list any tone near them too, or set "transient" if the sound is a pulse';
  }
  const left = Math.sqrt(gatherer.squares / peakSquares);
  if (!window && left > MOST_LEFT) {
    yield `The field still has ${percent(left)} of its peak at the end, so the transform of the output "harmonic" ` +
      'is cut short. Run for longer, or leave "transient" out if the sound is steady';
  }
  const shift = 2 * Math.PI * highest * travel / waveSpeedOf(equation);
  if (shift > MOST_PHASE_SHIFT) {
    yield `The output "harmonic" follows the mesh's nodes, which move by up to ${formatNumbers(travel)}. At the ` +
      `frequency ${formatNumbers(highest)} that is ${percent(shift / (2 * Math.PI))} of a wavelength, so where the ` +
      "mesh moves, the values are not those of a fixed place. Use receivers there, or a smaller motion";
  }
}
