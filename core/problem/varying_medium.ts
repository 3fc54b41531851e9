/** A medium that varies inside cells, as an extension of the run: its checks, its tables and its identity. */
import { recommended } from "../basics/advice.ts";
import { largest, sum, times } from "../basics/lists.ts";
import { formatNumbers } from "../basics/options.ts";
import { projectValues } from "../element/projection.ts";
import type { CellClass } from "../engine/classes.ts";
import { countOverRanks } from "../ranks/reductions.ts";
import { mediumAt } from "../scheme/medium_at.ts";
import type { Physics } from "../scheme/physics.ts";
import { MediumTables, writeBeyond } from "./medium_tables.ts";
import { mediumIn } from "./medium_values.ts";
import type { Extension, ExtensionRun, Problem } from "./problem.ts";

/** A medium gets a warning if the basis misses it somewhere by more than this share. */
const TOLERATED_MISS = 0.15;

/** A checkpoint's samples take the cells in this many turns, so even that of a short run has looked at every cell. */
const TURNS = 8;

/** The largest share by which the basis misses the medium in a cell. */
function missIn(problem: Problem, cells: CellClass, slot: number, t: number): number {
  const { work } = problem;
  const { element } = cells;
  const values = mediumIn(problem, cells, slot, element.volume, t);
  // A rule with no more points than there are functions fits every medium, so there a finer one has to judge.
  const judge = element.volumePoints > 1.2 * element.size ? element.volume : element.fine;
  const exact = judge === element.volume ? values : mediumIn(problem, cells, slot, judge, t);
  return largest(values.map((weight, k) => {
    const fitted = work.apply(judge.V, projectValues(work, element, weight));
    return largest(exact[k].map((value, i) => fitted[i] / value - 1));
  }));
}

/** Warns if the medium is too rough for some cells at time `t`, and says whether it did. */
function warnOfRoughness(problem: Problem, name: string, classes: readonly CellClass[], t: number): boolean {
  const { mesh, work } = problem;
  mesh.moveTo(t);
  for (const cells of classes) {
    for (let slot = 0; slot < cells.count; slot++) {
      work.reset();
      const miss = missIn(problem, cells, slot, t);
      if (miss <= TOLERATED_MISS) continue;
      const centre = mesh.positions(work, cells, slot, cells.element.volume).map((x) => sum(x) / x.length);
      const place = `x = ${formatNumbers(centre)}, t = ${formatNumbers(t)}`;
      problem.warn(
        `The equation's medium varies too fast for the cell at ${place}, whose basis misses it by ` +
          `${Math.round(100 * miss)}%. Use smaller cells or a higher degree. A jump belongs on faces at rest, ` +
          `between the regions of ${recommended("a medium for each region")}`,
        { topic: `${name} is rough` },
      );
      return true;
    }
  }
  return false;
}

function requireAwareConditions({ engine }: Problem, physics: Physics): void {
  for (const { cells, condition: { name, boundary } } of engine.faceClasses) {
    if (cells.scheme.physics !== physics || boundary.anyMedium) continue;
    throw new Error(
      `The condition on boundary "${name}" is not known to hold in a medium that varies, such as one whose ` +
        `${recommended("an option that varies")} is a function. Give the cells along it a uniform medium with ` +
        `${recommended("a medium for each region")}. A condition of your own ` +
        'can read the local scales from its face\'s "medium", and then say "anyMedium: true"',
    );
  }
}

function start(problem: Problem, name: string, physics: Physics): ExtensionRun {
  requireAwareConditions(problem, physics);
  const { engine } = problem;
  const isOwn = ({ scheme }: CellClass) => scheme.physics === physics;
  const { resting = [], moving = [] } = Object.groupBy(
    engine.allCellClasses.filter(isOwn),
    (cells) => cells.moving ? "moving" : "resting",
  );
  for (const cells of resting) new MediumTables(problem, cells).write(0);
  writeBeyond(problem, physics, false, 0);
  const tables = moving.map((cells) => new MediumTables(problem, cells));
  const users = engine.cellClasses.filter(isOwn);
  let warned = warnOfRoughness(problem, name, resting.filter((cells) => users.includes(cells)), 0);
  return {
    beforeStage(t) {
      for (const own of tables) own.write(t);
      writeBeyond(problem, physics, true, t);
    },
    checkMesh(t) {
      warned ||= warnOfRoughness(problem, name, moving, t);
    },
    identity: {
      given: "a medium that varies",
      numbers: physics.equation.medium!.weightOf,
      cells: users.flatMap((cells) => times(cells.count, (slot) => cells.idOf(slot))),
      atPoint: (x, t) => mediumAt(physics, x, t),
      samples: Math.ceil(countOverRanks(problem.ranks, sum(users.map(({ count }) => count))) / TURNS),
    },
  };
}

/** An extension for each equation of a problem whose medium varies. */
export function mediumExtensions(all: readonly Physics[]): Extension[] {
  return all.filter(({ equation }) => equation.medium).map((physics, k) => {
    const name = `the equation's medium${k ? ` ${k + 1}` : ""}`;
    return { name, start: (problem) => start(problem, name, physics) };
  });
}
