/** Tells from a signal's samples whether it has content that is too fast, without keeping the samples. */
import { times } from "../basics/lists.ts";

/** The filter's corner lies this far above the resolved frequency, so that a tone at that frequency is not reported. */
const CORNER = 1.4;

/** The high-pass filter is Butterworth's, with this many sections of second order. */
const SECTIONS = 4;

/** Power is averaged over this many periods of the resolved frequency, so a long calm part cannot hide a burst. */
const AVERAGED_PERIODS = 12;

/** The share of the greatest power that may be too fast. A single jump of the signal's whole height stays below it. */
const TOLERATED_SHARE = 0.01;

/** A spike rises and falls again within this share of a period on each side. */
const SPIKE_PERIODS = 1 / 12;

/** A spike counts from this share of the signal's peak. A click has too little power to show beside a long tone. */
const TOLERATED_SPIKE = 0.3;

/** Where a signal is too fast. */
export interface Finding {
  readonly time: number;
  /** A typical frequency of the part that is too fast. */
  readonly frequency: number;
}

/** The coefficients of one section, by the bilinear transform. `angle` is the corner's phase per sample. */
function sectionOf(angle: number, index: number): { gain: number; first: number; second: number } {
  const damping = Math.sin(angle) * Math.cos(Math.PI * (2 * index + 1) / (4 * SECTIONS));
  return {
    gain: (1 + Math.cos(angle)) / 2 / (1 + damping),
    first: -2 * Math.cos(angle) / (1 + damping),
    second: (1 - damping) / (1 + damping),
  };
}

/** One number of a signal. It counts as constant before its first sample, so a switch-on at the start is no jump. */
class Channel {
  /** The filter's last output. */
  fast = 0;
  readonly #sections: readonly ReturnType<typeof sectionOf>[];
  readonly #memory = new Float64Array(2 * SECTIONS);
  readonly #start: number;
  readonly #recent: Float64Array;
  readonly #reach: number;
  #oldest = 0;

  /** `reach` is the number of samples on each side of a spike. */
  constructor(start: number, angle: number, reach: number) {
    this.#sections = times(SECTIONS, (index) => sectionOf(angle, index));
    this.#start = start;
    this.#reach = reach;
    this.#recent = new Float64Array(2 * reach).fill(start);
  }

  filter(value: number): void {
    const memory = this.#memory;
    // The offset is far below any signal, and keeps the filter's tail out of the slow subnormal numbers.
    let x = value - this.#start + 1e-150;
    for (let k = 0; k < SECTIONS; k++) {
      const { gain, first, second } = this.#sections[k];
      const y = gain * x + memory[2 * k];
      memory[2 * k] = memory[2 * k + 1] - 2 * gain * x - first * y;
      memory[2 * k + 1] = gain * x - second * y;
      x = y + 1e-150;
    }
    this.fast = x;
  }

  /** How far the sample of a moment ago stands out from both this one and the one as long before it. */
  spike(value: number): number {
    const recent = this.#recent;
    const middle = recent[(this.#oldest + this.#reach) % recent.length];
    const rise = middle - recent[this.#oldest];
    const fall = middle - value;
    recent[this.#oldest] = value;
    this.#oldest = (this.#oldest + 1) % recent.length;
    return rise * fall > 0 ? Math.min(Math.abs(rise), Math.abs(fall)) : 0;
  }
}

/** Follows a signal of one or more numbers, which are compared with the largest of them. */
export class FastContent {
  readonly #spacing: number;
  readonly #cyclesPerSample: number;
  readonly #floor: number;
  #channels?: Channel[];
  #peak = 0;
  #highestSpike = 0;
  /** The running means of the squares of the signal, of its fast part, and of that part's change per sample. */
  readonly #power = { whole: 0, fast: 0, change: 0 };
  #greatestPower = 0;
  readonly #worst = { power: 0, change: 0, time: 0 };

  /** Samples come `spacing` apart. Whatever is smaller than `floor` is round-off, or too faint to matter. */
  constructor(resolvedFrequency: number, spacing: number, floor: number) {
    this.#spacing = spacing;
    this.#cyclesPerSample = resolvedFrequency * spacing;
    this.#floor = floor;
  }

  add(time: number, values: ArrayLike<number>): void {
    const cycles = this.#cyclesPerSample;
    const channels = this.#channels ??= Array.from(
      values,
      (start) => new Channel(start, 2 * Math.PI * CORNER * cycles, Math.ceil(SPIKE_PERIODS / cycles)),
    );
    let whole = 1e-300;
    let fast = 1e-300;
    let change = 1e-300;
    for (let k = 0; k < channels.length; k++) {
      const channel = channels[k];
      const before = channel.fast;
      channel.filter(values[k]);
      whole += values[k] ** 2;
      fast += channel.fast ** 2;
      change += (channel.fast - before) ** 2;
      this.#highestSpike = Math.max(this.#highestSpike, channel.spike(values[k]));
    }
    const power = this.#power;
    const weight = cycles / AVERAGED_PERIODS;
    power.whole += weight * (whole - power.whole);
    power.fast += weight * (fast - power.fast);
    power.change += weight * (change - power.change);
    this.#greatestPower = Math.max(this.#greatestPower, power.whole);
    this.#peak = Math.max(this.#peak, Math.sqrt(whole));
    // A signal that is still rising may be the steep foot of a slow pulse, so it is judged only once it has turned.
    if (whole > 0.5 * this.#peak ** 2 || power.fast <= this.#worst.power) return;
    this.#worst.power = power.fast;
    this.#worst.change = power.change;
    this.#worst.time = time;
  }

  /** The worst place so far, if it is bad enough. */
  finding(): Finding | undefined {
    const { power, change, time } = this.#worst;
    const hasBurst = power > TOLERATED_SHARE * this.#greatestPower && power > this.#floor ** 2;
    const hasSpike = this.#highestSpike > Math.max(TOLERATED_SPIKE * this.#peak, this.#floor);
    if (!(power > 0 && (hasBurst || hasSpike))) return undefined;
    return { time, frequency: Math.sqrt(change / power) / (2 * Math.PI * this.#spacing) };
  }
}
