/** Whether the sound has left by the end, so that its transform is whole. */
import { type CellId, dot, type Problem, type Ranks, sumOverRanks } from "../../core/unstable.ts";

/** What may be left of the sound's amplitude. */
const MOST_LEFT = 0.01;
/** An echo counts as at least this share of the incident wave, or the mesh's own faint noise would be measured by itself. */
const FAINTEST_ECHO = 0.01;

/** The places in {@linkcode Leftovers.totals}. */
const NOW = 0;
const PEAK = 1;
const PASSED = 2;

/** This rank's cells from which sound can reach some others. What rings in a sealed cavity does not matter. */
function cellsJoinedTo({ topology, ranks }: Problem, first: readonly CellId[]): Iterable<CellId> {
  const found = new Map<number, CellId>();
  let reached = first.map((cell) => topology.wholeNumber(cell));
  // Each round goes on from the cells at which the round before crossed over to another rank.
  while (reached.length) {
    const waiting = reached.flatMap((number) => topology.cellNumbered(number) ?? []).filter((id) => topology.owns(id));
    const crossings: number[] = [];
    for (let cell = waiting.pop(); cell; cell = waiting.pop()) {
      if (found.has(topology.number(cell))) continue;
      found.set(topology.number(cell), cell);
      for (const next of topology.neighbours(cell)) {
        if (topology.owns(next)) waiting.push(next);
        else crossings.push(topology.wholeNumber(next));
      }
    }
    reached = ranks.gather(crossings).flat();
  }
  return found.values();
}

/** The energy of the sound in those cells, as twice that of its pressure. Eddies stay for ever, but make no sound. */
function soundEnergyIn({ engine, work, ranks }: Problem, ids: Iterable<CellId>): number {
  let energy = 0;
  engine.recover();
  for (const id of ids) {
    const { cells: { element, tables }, slot } = engine.locate(id);
    const [pressure] = tables.q.read(work.reset(), slot);
    const [weighted] = tables.U.read(work, slot);
    energy += 2 * dot(pressure, work.apply(element.mass, weighted));
  }
  return sumOverRanks(ranks, [energy]);
}

export class Leftovers {
  /** The sum of squares on the surface, its largest value so far, and its integral over time. */
  readonly totals = new Float64Array(3);

  constructor(readonly ranks: Ranks) {}

  /** Takes the pressure and the normal velocity of each point, at the end of a step. */
  add(step: number, values: Float64Array, areas: Float64Array, incidentSquares: number): void {
    const sums = Float64Array.of(0, incidentSquares);
    for (let i = 0; i < values.length; i++) sums[0] += areas[i >> 1] * values[i] * values[i];
    this.ranks.addUp(sums);
    const [squares, ofIncident] = sums;
    this.totals[NOW] = squares;
    const reference = Math.max(squares, FAINTEST_ECHO ** 2 * ofIncident);
    this.totals[PEAK] = Math.max(this.totals[PEAK], reference);
    this.totals[PASSED] += step * reference;
  }

  /** Warns if sound is still on the surface, or still on its way there from the cells behind the `open` faces. */
  check(problem: Problem, open: readonly CellId[], soundSpeed: number): void {
    const inside = soundEnergyIn(problem, cellsJoinedTo(problem, open));
    const shares = [this.totals[NOW] / this.totals[PEAK], inside / (inside + soundSpeed * this.totals[PASSED])];
    const left = Math.sqrt(Math.max(...shares.map((share) => share || 0)));
    if (left <= MOST_LEFT) return;
    problem.warn(
      `The field has not left by the end: about ${Number((100 * left).toPrecision(2))}% of its amplitude remains, so ` +
        'the transform in "farField" is cut short. Drive it with a pulse, and run for longer. If a large swing has ' +
        'left an eddy at the "open" boundary, move that further out',
    );
  }
}
