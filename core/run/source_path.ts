/**
 * A point source that moves through cells clicks at each face, and in 3D the clicks are as loud as a quarter of its
 * sound on any mesh. So it is shared among fixed stations on its path, which it passes at even times. Their shares are
 * those of band-limited interpolation, so they change smoothly, and every resolved wave is driven as by the source.
 */
import { dot, memoized, sum, times } from "../basics/lists.ts";
import type { Point } from "../basics/shapes.ts";

/** The stations on each side of the source that take a share. */
const REACH = 6;

/** The steepness of the window, which trades the interpolation's band against its error. */
const STEEPNESS = 9;

/** The stations stand for the path while they miss it by less than this share of their own extent. */
const TOLERANCE = 1e-3;

/**
 * Sparse stations keep the clicks out best, and dense ones follow short waves best. Those of a slow source are this many
 * of the shortest resolved periods apart in time, and those of a fast one this many wavelengths apart in space.
 */
const SPACING = { periods: 1.4, wavelengths: 0.38 };

/** The share of a station that is this many intervals away: a sinc function in a window. */
function shareAt(distance: number): number {
  const window = Math.exp(STEEPNESS * (Math.sqrt(Math.max(0, 1 - (distance / REACH) ** 2)) - 1));
  return distance === 0 ? 1 : window * Math.sin(Math.PI * distance) / (Math.PI * distance);
}

/** The shares of the stations around an interval, when some fraction of it has passed. They add up to one. */
function sharesAt(fraction: number): number[] {
  const shares = times(2 * REACH, (k) => shareAt(fraction + REACH - 1 - k));
  const total = sum(shares);
  return shares.map((share) => share / total);
}

/** A station's part of the source. */
export interface Share<Station> {
  readonly station: Station;
  readonly share: number;
}

/** The stations of one path, at one spacing. A station is whatever `stationAt` makes of a point. */
class Stations<Station> {
  #interval = NaN;
  #known = new Map<number, { readonly x: Point; readonly station: Station }>();
  #followsPath = false;

  /** `spacing` is the time from one station to the next. */
  constructor(
    readonly path: (t: number) => Point,
    readonly spacing: number,
    readonly stationAt: (x: Point) => Station,
  ) {}

  /**
   * The stations that stand for the source at a time, with their shares. There are none where the path turns too fast
   * for them, or is not defined as far as they reach.
   */
  at(t: number): Share<Station>[] | undefined {
    const interval = Math.floor(t / this.spacing);
    if (interval !== this.#interval) this.#enter(interval);
    if (!this.#followsPath) return undefined;
    const shares = sharesAt(t / this.spacing - interval);
    return Array.from(this.#known.values(), ({ station }, k) => ({ station, share: shares[k] }));
  }

  #enter(interval: number): void {
    this.#interval = interval;
    this.#followsPath = false;
    try {
      this.#known = new Map(times(2 * REACH, (k) => {
        const index = interval - REACH + 1 + k;
        const x = this.path(index * this.spacing);
        return [index, this.#known.get(index) ?? { x, station: this.stationAt(x) }];
      }));
      // The fractions are irrational, so that no vibration has a node at both.
      this.#followsPath = [Math.SQRT2 - 1, Math.SQRT1_2].every((fraction) => this.#isNear(interval, fraction));
    } catch {
      // The stations reach beyond the run's own times, where the path owes no answer.
    }
  }

  #isNear(interval: number, fraction: number): boolean {
    const x = this.path((interval + fraction) * this.spacing);
    const offsets = x.map((coordinate, axis) =>
      Array.from(this.#known.values(), (known) => known.x[axis] - coordinate)
    );
    const miss = Math.hypot(...offsets.map((along) => dot(along, sharesAt(fraction))));
    return miss < TOLERANCE * Math.hypot(...offsets.map((along) => Math.max(...along) - Math.min(...along)));
  }
}

/** The shortest waves that the mesh resolves. */
export interface ShortestWave {
  readonly period: number;
  readonly wavelength: number;
}

/**
 * Returns the stations' shares at a time, if stations can stand for the path then. As the source speeds up, it fades
 * from one set of stations to the next, which is denser by a factor √2. Nothing depends on earlier calls.
 */
export function stationsOn<Station>(
  path: (t: number) => Point,
  { period, wavelength }: ShortestWave,
  stationAt: (x: Point) => Station,
): (t: number) => Share<Station>[] | undefined {
  const widest = SPACING.periods * period;
  const stationsOf = memoized((level: number) => new Stations(path, widest / Math.SQRT2 ** level, stationAt));
  return (t) => {
    let travel: number;
    try {
      const [before, after] = [t - widest / 2, t + widest / 2].map((time) => path(time));
      travel = Math.hypot(...after.map((x, axis) => x - before[axis]));
    } catch {
      return undefined;
    }
    const level = Math.log2(1 + (travel / (SPACING.wavelengths * wavelength)) ** 2);
    const [sparse, dense] = [Math.floor(level), Math.floor(level) + 1].map((own) => stationsOf(own).at(t));
    if (!sparse || !dense) return undefined;
    const faded = (shares: Share<Station>[], part: number) =>
      shares.map((own) => ({ ...own, share: part * own.share }));
    return [...faded(sparse, 1 - level % 1), ...faded(dense, level % 1)];
  };
}
