/** Point sources, fixed or on a path, with the mesh moving under them. */
import { meshFrequency } from "../accuracy/mesh_frequency.ts";
import { memoized } from "../basics/lists.ts";
import { failedAt, show } from "../basics/options.ts";
import type { Problem } from "../problem/problem.ts";
import type { MovingSource } from "../spec/spec.ts";
import type { OwnLocation, StoredLocation } from "./point_values.ts";
import { sourceTrackers, Tracker } from "./tracker.ts";
import { stationsOn } from "./source_path.ts";

function strengthOf({ signal }: MovingSource, tracker: Tracker, t: number): number {
  try {
    const strength = signal(t);
    if (!Number.isFinite(strength)) throw new Error(`its signal must be a finite number; got ${show(strength)}`);
    return strength;
  } catch (error) {
    throw failedAt(tracker.label, tracker.pointAt(t), t, error);
  }
}

/** The holders that share a source at a time. */
type Sharing = (t: number) => { holder: StoredLocation; share: number }[];

function sharingOf(tracker: Tracker): Sharing {
  const { problem, label } = tracker;
  const among = (holders: readonly StoredLocation[], share: number) =>
    holders.map((holder) => ({ holder, share: share / holders.length }));
  if (!tracker.moves) return (t) => among(tracker.at(t), 1);
  // Rounding keeps round-off in the mesh from moving the stations.
  const period = 2 ** (Math.round(-4 * Math.log2(meshFrequency(problem, [0]))) / 4);
  if (!(period > 0)) return (t) => among(tracker.at(t), 1);
  const speeds = problem.engine.cellClasses.map(({ scheme }) => scheme.physics.waveSpeed);
  const wavelength = period * Math.min(...problem.ranks.gather(Math.min(...speeds)));
  const stationsAt = stationsOn(
    (t) => tracker.pointAt(t),
    { period, wavelength },
    (x) => new Tracker(problem, label, x),
  );
  return (t) => {
    // Where a station is outside the domain, the source acts from its own place.
    const shared = stationsAt(t)?.map(({ station, share }) => among(station.find(t), share));
    return shared?.every(({ length }) => length) ? shared.flat() : among(tracker.at(t), 1);
  };
}

/** Returns a function that adds the sources' part to a stage that the engine has just made. */
export function sourceAdder(problem: Problem): (t: number, dt: number, b: number) => void {
  const { sources, work } = problem;
  if (sources.length && !problem.physics.equation.source) {
    throw new Error('This equation takes no sources: it has no "source" vector');
  }
  /** The coefficients of a delta function. */
  const deltaAt = memoized(({ cells: { element }, stencil: { indices, weights } }: OwnLocation) => {
    const tested = work.reset().take(element.size).fill(0);
    indices.forEach((index, k) => tested[index] = weights[k]);
    return work.apply(element.massInverse, tested).slice();
  });
  const trackers = sourceTrackers(problem);
  const sharings = trackers.map(sharingOf);
  return (t, dt, b) =>
    trackers.forEach((tracker, k) => {
      const shares = sharings[k](t);
      const strength = strengthOf(sources[k], tracker, t);
      for (const { holder: { own: holder }, share } of shares) {
        if (!holder) continue;
        const { tables: { U }, scheme: { physics } } = holder.cells;
        physics.equation.source!.forEach((rate, f) => {
          const amount = dt * strength * rate / physics.scales[f] * share;
          if (!amount) return;
          U.residual!.add(holder.slot, f, amount, deltaAt(holder));
          U.add(holder.slot, f, b * amount, deltaAt(holder));
        });
      }
    });
}
