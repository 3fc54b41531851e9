/** The parts of a problem that depend on time, each looked at in a way that costs a small share of a step. */
import { dot, largest, memoized, sum, times } from "../basics/lists.ts";
import { type Point, referenceCells } from "../basics/shapes.ts";
import type { Identity } from "../problem/problem.ts";
import type { Place } from "../spec/place.ts";
import { isSummable, keyOf, keyOfName, type Tally } from "./digest.ts";
import { extensionQuestions } from "./extension_parts.ts";
import { ERROR_FROM_POSITION } from "./fingerprint.ts";
import { eachCell, isAtRest, normalTo, type Places, unit } from "./places.ts";
import type { WallFace } from "./subject.ts";
import { countOverRanks } from "../ranks/reductions.ts";

export interface Sampler {
  /** The part of the fingerprint that it belongs to. */
  readonly part: string;
  /** About how many values one sample computes, on all ranks together. */
  readonly cost: number;
  /** Whether each sample makes the engine place the whole mesh, as a stage does. */
  readonly placesMesh: boolean;
  /** Adds this rank's share of the sample with an index, and tells whether all of the user's functions gave numbers. */
  sample(index: number, time: number, tally: Tally): boolean;
}

/** Each cell's motion is looked at in one of this many samples, or more often on a small mesh. */
const MOST_TURNS = 8;

/** Adds what a user's function gives. A fault in it is the run's to report, when and if it gets there. */
function attempt(tally: Tally, key: number, ask: () => readonly number[], errorOf?: typeof largest): boolean {
  try {
    const values = ask();
    tally.add(key, values, errorOf?.(values));
    return values.every(isSummable);
  } catch {
    return false;
  }
}

/** The cost of having the engine place every node. */
function placingCost({ subject, spaces, fromEngine }: Places): number {
  return fromEngine ? sum(subject.topology.part.counts.map((count, group) => count * spaces[group].size)) : 0;
}

function signalSampler({ subject: { sources } }: Places): Sampler {
  return {
    part: "sources' signals",
    cost: sources.length,
    placesMesh: false,
    sample: (index, time, tally) =>
      sources.filter(({ signal }, k) => !attempt(tally, keyOf(k, index), () => [signal(time)])).length === 0,
  };
}

/** The paths of those sources or receivers that move. Each comes with a key of its own. */
function pathSampler(part: string, places: readonly (readonly [key: number, place: Place])[]): Sampler {
  const paths = places.flatMap(([key, place]) => typeof place === "function" ? [{ key, path: place }] : []);
  return {
    part,
    cost: paths.length,
    placesMesh: false,
    sample: (index, time, tally) =>
      paths.filter(({ key, path }) => !attempt(tally, keyOf(key, index), () => Array.from(path(time)))).length === 0,
  };
}

/** The cells take turns, and so do the spots in each. */
function motionSampler(places: Places): Sampler {
  const { mesh, topology, motion, dimension, basis: { spans = 1 } } = places.subject;
  const pieces = spans ** dimension;
  const cells = sum(topology.part.counts);
  const turns = Math.min(MOST_TURNS, Math.ceil(cells / 4));
  const spots = mesh.groups.map((_, group) => [...places.inside(group, 4 * pieces), ...places.corners(group)]);
  const byTurn = times(turns, () => mesh.groups.map((): number[] => []));
  if (!isAtRest(motion)) eachCell(places.subject, ({ group, cell }, whole) => byTurn[whole % turns][group].push(cell));
  function sample(index: number, time: number, tally: Tally): boolean {
    let valid = true;
    byTurn[index % turns].forEach((own, group) => {
      for (const cell of own) {
        const whole = topology.wholeCell({ group, cell });
        const first = (Math.floor(index / turns) + whole) * pieces;
        for (let piece = 0; piece < pieces; piece++) {
          const spot = spots[group][(first + piece) % spots[group].length];
          const X = places.atRest({ group, cell }, spot);
          const displacement = () => places.moved({ group, cell }, spot, X, time).map((x, axis) => x - X[axis]);
          if (!attempt(tally, keyOf(group, whole, piece, index), displacement, () => places.errorOf(X))) valid = false;
          // A motion of the whole mesh that has failed would only fail again, at the same cost.
          if (!valid && places.fromEngine) return;
        }
      }
    });
    return valid;
  }
  const cost = isAtRest(motion) ? 0 : pieces * cells / turns + placingCost(places);
  return { part: "motion", cost, placesMesh: places.fromEngine, sample };
}

/** The outward normal of the plane through a face's corners at rest. */
function flatNormal(places: Places, wall: WallFace, corners: readonly Point[]): Point {
  const { faces } = referenceCells[places.subject.mesh.groups[wall.group].shape];
  const [origin, ...others] = faces[wall.face].map((corner) => corners[corner]);
  const fromOrigin = (x: Point) => x.map((value, axis) => value - origin[axis]);
  const normal = unit(normalTo(others.map(fromOrigin)));
  const pointsInward = sum(corners.map((corner) => dot(normal, fromOrigin(corner)))) > 0;
  return pointsInward ? normal.map((x) => 0 - x) : normal;
}

/** Every face with data is in every sample, and the spots on it take turns. */
function boundarySampler(places: Places): Sampler {
  const { walls, mesh, ranks, topology, dimension, basis: { degree, spans = 1 } } = places.subject;
  const pieces = spans ** (dimension - 1);
  const spotCount = pieces * (degree + 1) ** (dimension - 1);
  const cornersOf = memoized((group: number) => places.corners(group));
  const spotsOf = memoized((group: number) =>
    times(referenceCells[mesh.groups[group].shape].faces.length, (face) => places.onFace(group, face, spotCount))
  );
  const faces = walls.filter(({ boundary }) => boundary.data).map((wall) => ({
    wall,
    key: keyOf(wall.group, topology.wholeCell(wall), wall.face),
    spots: spotsOf(wall.group)[wall.face],
    normal: flatNormal(places, wall, cornersOf(wall.group).map((spot) => places.atRest(wall, spot))),
  }));
  const errorOf = places.fromEngine ? (values: ArrayLike<number>) => ERROR_FROM_POSITION * largest(values) : undefined;
  function sample(index: number, time: number, tally: Tally): boolean {
    let valid = true;
    for (const { wall, key, spots, normal } of faces) {
      for (let piece = 0; piece < pieces; piece++) {
        const spot = spots[(index * pieces + piece) % spotCount];
        const data = () =>
          wall.boundary.data!.at(places.moved(wall, spot, places.atRest(wall, spot), time), time, normal);
        if (!attempt(tally, keyOf(key, piece, index), data, errorOf)) valid = false;
        if (!valid && places.fromEngine) return false;
      }
    }
    return valid;
  }
  const count = countOverRanks(ranks, faces.length);
  const cost = count && count * pieces + placingCost(places);
  return { part: "boundaries", cost, placesMesh: places.fromEngine, sample };
}

function extensionSampler(places: Places, part: string, identity: Identity): Sampler {
  const { atTime, atPoint, cells = [], samples = Infinity } = identity;
  const { ranks, topology } = places.subject;
  const count = countOverRanks(ranks, cells.filter((id) => topology.owns(id)).length);
  const turns = Math.max(1, Math.ceil(count / samples));
  return {
    part,
    cost: (atTime ? 1 : 0) + (atPoint ? Math.min(samples, count) : 0),
    placesMesh: false,
    sample: (index, time, tally) =>
      [...extensionQuestions(places, identity, turns, index, time)].filter((asked) => !attempt(tally, ...asked))
        .length === 0,
  };
}

/** A sampler for each part that depends on time in this problem. */
export function samplersOf(places: Places): Sampler[] {
  const added = [...places.subject.identities].map(([name, identity]) => extensionSampler(places, name, identity));
  const { sources, receivers, ranks } = places.subject;
  // What belongs to no cell is the first rank's to sample.
  const once = (sampler: Sampler): Sampler => ranks.rank === 0 ? sampler : { ...sampler, sample: () => true };
  return [
    motionSampler(places),
    boundarySampler(places),
    once(signalSampler(places)),
    once(pathSampler("sources", sources.map(({ at }, k) => [k, at]))),
    once(pathSampler("receivers", Object.entries(receivers).map(([name, at]) => [keyOfName(name), at]))),
    ...added,
  ].filter(({ cost }) => cost > 0);
}
