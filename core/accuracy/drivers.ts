/** Whatever feeds the field, each as a cheap function of time: sources, boundary data, moving walls and extensions. */
import { Workspace } from "../algebra/workspace.ts";
import { dot, evenlySpread, largest, times } from "../basics/lists.ts";
import type { Point } from "../basics/shapes.ts";
import type { FaceClass } from "../engine/classes.ts";
import { cellCentre } from "../geometry/ordering.ts";
import { isSeparable } from "../geometry/trajectory.ts";
import { boundaryName } from "../problem/boundary_assignment.ts";
import type { Problem } from "../problem/problem.ts";

/** A function of place is followed at the loudest place that a search finds, and at this many others. */
const FURTHER_PLACES = 2;

/** That search tries at most this many places, each at least this many times. */
const SEARCH = { places: 2048, times: 4 };

/** Data below this share of the initial field, such as the far tail of an exact solution, change nothing. */
const FAINT = 1e-4;

/** Something that feeds the field. */
export interface Driver {
  /** What messages call it. */
  readonly name: string;
  at(t: number): ArrayLike<number>;
  /** The size below which its values mean nothing. */
  readonly floor: number;
  /** Whether the field feels the rate of its values, as it does a wall's position. */
  readonly actsByRate?: boolean;
  /** How far its values range at the loudest place that this rank has, if it is a function of place. */
  readonly range?: number;
}

/** The run, as far as the search for drivers needs it. */
export interface Search {
  readonly from: number;
  readonly to: number;
  /** How many calls it may spend on finding where a function of place is loud. */
  readonly calls: number;
  /** The root mean square of the state at the start. */
  readonly level: number;
}

/** A function of time at one place. */
type Local = (t: number) => ArrayLike<number>;

/** How far a function's values range over some of the run's times. Its faults are for the run itself to report. */
function rangeOf(local: Local, place: number, { from, to }: Search, count: number): number {
  try {
    const start = Array.from(local(from));
    const timeOf = (k: number) => from + (to - from) * evenlySpread(place * count + k + 1, Math.SQRT2);
    return largest(times(count, (k) => largest(Array.from(local(timeOf(k)), (x, n) => x - start[n])))) || 0;
  } catch {
    return 0;
  }
}

/** Joins the functions at a few places into one. `localAt` takes a share of the way through all places. */
function atFewPlaces(places: number, localAt: (share: number) => Local, search: Search): Pick<Driver, "at" | "range"> {
  const count = Math.min(places, SEARCH.places);
  const locals = times(count, (k) => localAt(count === places ? (k + 0.5) / count : evenlySpread(k + 1)));
  const tries = Math.max(SEARCH.times, Math.ceil(search.calls / count));
  const ranges = locals.map((local, k) => rangeOf(local, k, search, tries));
  const others = times(FURTHER_PLACES, (k) => Math.floor(count * evenlySpread(k + 1)));
  const chosen = [...new Set([ranges.indexOf(largest(ranges)), ...others])].map((k) => locals[k]);
  const values: number[] = [];
  const at: Local = (t) => {
    let filled = 0;
    for (const local of chosen) {
      const own = local(t);
      for (let n = 0; n < own.length; n++) values[filled++] = own[n];
    }
    return values;
  };
  return { at, range: largest(ranges) };
}

/** An outer face in its class. */
interface FacePlace {
  readonly faces: FaceClass;
  readonly slot: number;
}

function facesOf(classes: readonly FaceClass[]): FacePlace[] {
  return classes.flatMap((faces) => times(faces.count, (slot) => ({ faces, slot })));
}

/** The same for a function on some outer faces. `localAt` takes a face, and the number of one of its points. */
function onFewFaces(places: readonly FacePlace[], localAt: (face: FacePlace, point: number) => Local, search: Search) {
  const pointsOf = ({ faces }: FacePlace) => faces.cells.element.faces[0].places.length;
  return atFewPlaces(places.length * pointsOf(places[0]), (share) => {
    const face = places[Math.floor(share * places.length)];
    return localAt(face, Math.floor(share * places.length % 1 * pointsOf(face)));
  }, search);
}

function boundaryData({ engine, walls }: Problem, search: Search): Driver[] {
  const withData = engine.faceClasses.filter(({ condition }) => condition.boundary.data?.count);
  return [...Map.groupBy(withData, ({ condition }) => condition)].map(([{ name, boundary }, classes]) => ({
    name: `The data on boundary "${name}"`,
    floor: FAINT * search.level,
    ...onFewFaces(facesOf(classes), ({ faces, slot }, point) => {
      const { x, normal } = walls.pointsOf(faces, slot)[point];
      return (t) => boundary.data!.at(x, t, normal);
    }, search),
  }));
}

/** The path of an undeformed point on a boundary, if the motion can give it without placing the whole mesh. */
function pathsOf({ plugins: { motion } }: Problem, names: readonly string[]) {
  if (isSeparable(motion)) {
    // All places are asked at the same time in turn, and share the directions.
    let last = { time: NaN, directions: [] as readonly Point[] };
    return (X: Point) => {
      const shapes = motion.shapes(X);
      return (t: number): Point => {
        if (t !== last.time) last = { time: t, directions: motion.directions(t) };
        const { directions } = last;
        return X.map((_, axis) => directions.reduce((total, direction, k) => total + shapes[k] * direction[axis], 0));
      };
    };
  }
  const path = "bind" in motion
    ? names.map((name) => motion.boundaryPaths?.get(name)).find(Boolean)
    : motion.position.bind(motion);
  return path && ((X: Point) => (t: number) => path([...X], t));
}

/** Only a wall's motion along its normal makes a wave, and an open boundary's makes none. */
function movingWalls(problem: Problem, search: Search): Driver[] {
  const { engine, mesh, walls, topology, bounds } = problem;
  const work = new Workspace();
  const classes = engine.faceClasses.filter(({ cells, condition }) => cells.moving && condition.boundary.subsonic);
  const namesOf = ({ faces, slot }: FacePlace) => topology.namesOf(faces.members[slot].id);
  return [...Map.groupBy(facesOf(classes), (face) => namesOf(face).join()).values()].flatMap((places) => {
    const pathOf = pathsOf(problem, namesOf(places[0]));
    if (!pathOf) return [];
    const followed = onFewFaces(places, ({ faces, slot }, point) => {
      const { face, cellSlot } = faces.members[slot];
      const { set, places } = faces.cells.element.faces[face];
      const { X } = mesh.cell(work.reset(), faces.cells, cellSlot);
      const path = pathOf(X.map((coordinate) => work.apply(set.V, coordinate)[places[point]]));
      const { normal } = walls.pointsOf(faces, slot)[point];
      return (t) => [dot(path(t), normal)];
    }, search);
    const name = boundaryName(topology, places[0].faces.members[places[0].slot]);
    const floor = 16 * Number.EPSILON * largest([...bounds.min, ...bounds.max]);
    return { name: `The motion of boundary "${name}"`, ...followed, floor, actsByRate: true };
  });
}

/** An extension that feeds the field has named its functions for the checkpoints already. */
function extensionData({ extensions, topology }: Problem, search: Search): Driver[] {
  return [...extensions].flatMap(([{ name, suppliesEnergy }, { identity }]) => {
    if (!suppliesEnergy || !identity) return [];
    const { atTime, atPoint, cells = [] } = identity;
    const functions: Pick<Driver, "at" | "range">[] = atTime ? [{ at: atTime }] : [];
    if (atPoint && cells.length) {
      functions.push(atFewPlaces(cells.length, (share) => {
        const { group, cell } = cells[Math.floor(share * cells.length)];
        const x = cellCentre(topology.mesh, group, cell);
        return (t) => atPoint(x, t);
      }, search));
    }
    const floor = FAINT * search.level / (search.to - search.from);
    return functions.map((followed) => ({ name: `The data of ${name}`, ...followed, floor }));
  });
}

export function sourceName({ sources }: Problem, index: number): string {
  return `source ${sources[index].name ? `"${sources[index].name}"` : index}`;
}

/** Under MPI, each is left to the rank on which it is loudest. */
export function driversOf(problem: Problem, search: Search): Driver[] {
  problem.walls.moveTo(search.from);
  const sources = problem.sources.map(({ signal }, index): Driver => ({
    name: `The signal of ${sourceName(problem, index)}`,
    at: (t) => [signal(t)],
    floor: 0,
  }));
  const own = [...sources, ...[boundaryData, movingWalls, extensionData].flatMap((find) => find(problem, search))];
  const { ranks } = problem;
  const byRank = ranks.gather(own.map(({ name, range }) => ({ name, range })));
  return own.filter(({ name, range }) => {
    if (range === undefined) return ranks.rank === 0;
    const ranges = byRank.map((all) => Math.max(...all.map((other) => other.name === name ? other.range ?? -1 : -1)));
    return ranges.indexOf(Math.max(...ranges)) === ranks.rank;
  });
}
