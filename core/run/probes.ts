/** Sources and receivers: fixed places, with the mesh moving under them. */
import { LANES } from "../engine/storage.ts";
import { evaluate, type Location, type Locator } from "../geometry/locator.ts";
import { failedAt, formatNumbers, show } from "../options.ts";
import type { Problem } from "../problem.ts";
import type { Point } from "../shapes.ts";
import type { Fields } from "../slots/equation.ts";
import type { Recording } from "../slots/output.ts";
import type { Source } from "../spec.ts";

/** The fields at a point, from `q` as last recovered. On a face, it is the mean of the cells that meet there. */
export function fieldsAt({ engine, work, scheme: { physics } }: Problem, locations: readonly Location[]): Fields {
  const state = physics.fields.map(() => 0);
  for (const { group, cell, r } of locations) {
    const { element, q } = engine.storage.groups[group], stencil = element.stencil(r);
    q.read(work.reset(), cell).forEach((field, f) => state[f] += evaluate(stencil, field) / locations.length);
  }
  return physics.toFields(state);
}

/** Follows a fixed place through the mesh. */
function track({ scheme, bounds }: Problem, locator: Locator, label: string, x: Point): (t: number) => Location[] {
  const extent = `The undeformed mesh lies between ${formatNumbers(bounds.min)} and ${formatNumbers(bounds.max)}`;
  let last: Location[] = [];
  return (t) => {
    if (scheme.geometry.moving || !last.length) last = locator.find(x, t, last);
    if (!last.length) {
      throw new Error(`${label} at ${formatNumbers(x)} is outside the domain at t = ${formatNumbers(t)}. ${extent}`);
    }
    return last;
  };
}

function strengthOf({ at, signal }: Source, label: string, t: number): number {
  try {
    const strength = signal(t);
    if (!Number.isFinite(strength)) throw new Error(`its signal must be a finite number; got ${show(strength)}`);
    return strength;
  } catch (error) {
    throw failedAt(label, at, t, error);
  }
}

/** Returns a function that adds the sources' part to a stage that the engine has just made. */
export function sourceAdder(problem: Problem, locator: Locator): (t: number, dt: number, b: number) => void {
  const { sources, engine, work, scheme: { physics } } = problem, { source: rates } = physics.equation;
  if (sources.length && !rates) throw new Error('This equation takes no sources: it has no "source" vector');
  const tracked = sources.map((source, k) => {
    const label = `source ${source.name ? `"${source.name}"` : k}`;
    return { source, label, locate: track(problem, locator, `The ${label}`, source.at) };
  });
  return (t, dt, b) => {
    for (const { source, label, locate } of tracked) {
      const locations = locate(t), strength = strengthOf(source, label, t);
      for (const { group, cell, r } of locations) {
        const { element, U, dU } = engine.storage.groups[group], { indices, weights } = element.stencil(r);
        const tested = work.reset().take(element.size).fill(0);
        indices.forEach((index, k) => tested[index] = weights[k]);
        const delta = work.apply(element.massInverse, tested);
        rates!.forEach((rate, f) => {
          const amount = dt * strength * rate / physics.scales[f] / locations.length;
          for (let i = 0, place = U.index(cell, f); amount && i < delta.length; i++, place += LANES) {
            dU.data[place] += amount * delta[i];
            U.data[place] += b * amount * delta[i];
          }
        });
      }
    }
  };
}

export function emptyRecords({ receivers, scheme: { physics } }: Problem): Record<string, Recording> {
  const empty = (): Recording => Object.fromEntries(["time", ...physics.fields].map((key) => [key, []]));
  return Object.fromEntries(Object.keys(receivers).map((name) => [name, empty()]));
}

/** Returns a function that adds an entry to each receiver's record. */
export function recorder(problem: Problem, locator: Locator, records: Record<string, Recording>): (t: number) => void {
  const tracked = Object.entries(problem.receivers)
    .map(([name, x]) => ({ record: records[name], locate: track(problem, locator, `The receiver "${name}"`, x) }));
  return (t) => {
    for (const { record, locate } of tracked) {
      const locations = locate(t);
      for (const location of locations) problem.engine.recover(location);
      for (const [key, value] of Object.entries({ time: t, ...fieldsAt(problem, locations) })) record[key].push(value);
    }
  };
}
