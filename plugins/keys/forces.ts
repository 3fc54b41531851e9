/** The force of the sound on named boundaries, which may rest or move. */
import { option } from "../../core/mod.ts";
import {
  type ExtensionRun,
  facesNamed,
  list,
  type OuterFace,
  type Problem,
  type SpecKey,
  sumOverRanks,
  times,
} from "../../core/unstable.ts";
import { type FacePoint, pointsOn, type Side, sideOf } from "../shared/face_points.ts";

/** The force of the sound on a boundary, at the start and after each step. */
export interface ForceHistory {
  /** The times. */
  readonly time: number[];
  /** `∮ p n`, with `n` pointing out of the fluid, by axis and then step. */
  readonly force: number[][];
}

/** A face of such a boundary. */
interface Facet extends Side {
  /** Its points, if it is at rest. */
  readonly points?: readonly FacePoint[];
}

function facesOf({ topology, boundary }: Problem, name: string): OuterFace[] {
  const { boundaries } = topology.mesh;
  if (!boundaries.has(name)) {
    throw new Error(`Unknown boundary "${name}" in "forces". Valid names: ${list(boundaries.keys())}`);
  }
  const own = facesNamed(topology, boundary, name);
  const named = boundaries.get(name)!.map((corners) => topology.find(corners));
  if (named.every((id) => own.has(id) || id >= 0 && !topology.owns(topology.locate(id)))) {
    return boundary.filter((face) => own.has(face.id) && topology.owns(face));
  }
  throw new Error(
    `The sound puts no force on boundary "${name}" in "forces", since waves pass through it. ` +
      'Faces between two cells are a wall only if they have a condition in "boundaries"',
  );
}

function facetsOf(problem: Problem, name: string): Facet[] {
  return facesOf(problem, name).map((outer) => {
    const side = sideOf(problem, outer);
    return side.cells.moving ? side : { ...side, points: pointsOn(problem, side) };
  });
}

function forceOn(problem: Problem, facets: readonly Facet[]): number[] {
  const { work, physics, measure } = problem;
  const pressure = physics.fields.indexOf("p");
  const terms = times(physics.dimension, (): number[] => []);
  for (const facet of facets) {
    const { cells: { element, tables, scheme }, slot, face, points = pointsOn(problem, facet, "moved") } = facet;
    const { set, places } = element.faces[face];
    const values = work.reset().apply(set.V, tables.q.read(work, slot)[pressure]);
    const unit = scheme.physics.scales[pressure];
    points.forEach(({ normal, area }, i) => {
      terms.forEach((own, axis) => own.push(unit * values[places[i]] * area * normal[axis]));
    });
  }
  // Around a body of revolution, the forces away from the axis cancel.
  return terms.map((own, axis) => measure?.gradient[axis] ? 0 : sumOverRanks(problem.ranks, own));
}

function start(names: readonly string[], problem: Problem): ExtensionRun {
  const { engine, mesh, physics: { dimension } } = problem;
  const walls = names.map((name) => facetsOf(problem, name));
  const tasks = walls.flat().flatMap(({ cells, slot }) => engine.tasksFor(cells, "recover", slot, slot + 1));
  const recovery = [...new Map(tasks.map((task) => [task.join(), task])).values()];
  const records = times(1 + dimension * names.length, (): number[] => []);
  const historyOf = (k: number): ForceHistory => ({
    time: records[0].slice(),
    force: records.slice(1 + k * dimension, 1 + (k + 1) * dimension),
  });
  return {
    records,
    afterStep(t) {
      mesh.moveTo(t);
      engine.run(recovery);
      [t, ...walls.flatMap((facets) => forceOn(problem, facets))].forEach((value, k) => records[k].push(value));
    },
    identity: { given: names, numbers: Array.from(names.join("\n"), (letter) => letter.codePointAt(0)!) },
    results: () => ({ forces: Object.fromEntries(names.map((name, k) => [name, historyOf(k)])) }),
  };
}

export const forces: SpecKey<readonly string[]> = {
  name: "forces",
  option: option.custom(
    "the boundaries on which the force of the sound is recorded",
    "a list of boundary names",
    (x) => Array.isArray(x) && x.every((name) => typeof name === "string"),
  ),
  create(given, { equation: { fields } }) {
    if (!fields.includes("p")) throw new Error(`"forces" needs a pressure "p", but the fields are ${list(fields)}`);
    const names = [...new Set(given)].sort();
    return [{ name: '"forces"', start: (problem) => start(names, problem) }];
  },
};
