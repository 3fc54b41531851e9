/**
 * The key `incident`: a plane wave that comes from outside. The user's cells hold the total field, so every obstacle
 * and every result works as it does without it. A layer holds the scattered field alone, so the wave is added to what
 * the user's cells see of the layer, and taken from what the layer sees of them.
 */
import { type Boundary, type BoundaryData, type Context, option, parseOptions, type Point } from "../../core/mod.ts";
import {
  type Coupling,
  type Extension,
  type ExtensionRun,
  isRecord,
  type Problem,
  type SpecKey,
} from "../../core/unstable.ts";
import { ABSORBING } from "../boundary/absorbing.ts";
import { depthOf } from "../open/condition.ts";
import { PlaneWave, WAVES } from "../open/plane_wave.ts";
import { unit } from "../shared/points.ts";
import { onOutside } from "./entries.ts";
import { checkEndlessWalls, requirePeriodicWave, surroundingFluid } from "./surroundings.ts";

/** The plane wave `p = signal(t − direction·x/c)`. */
export interface Incident {
  /** Where it travels. It need not be a unit vector. */
  readonly direction: Point;
  /** Its pressure at the origin, at any time: also before 0, and after the end. */
  signal(t: number): number;
}

const NAME = '"incident"';

function waveOf(given: unknown, { dimension, equation: { fields } }: Context): PlaneWave {
  const { direction, signal } = parseOptions<Incident>(
    NAME,
    {
      direction: option.point("where the wave travels", dimension),
      signal: option.function("t => its pressure at the origin"),
    },
    given,
    "key",
  );
  if (direction.every((x) => x === 0)) throw new Error(`The "direction" of ${NAME} must not be zero`);
  if (fields.join() !== ["p", "u", "v", "w"].slice(0, 1 + dimension).join()) {
    throw new Error(`${NAME} needs the fields of acoustics, not ${fields.join(", ")}. Use "prescribed"`);
  }
  return new PlaneWave(unit([...direction]), signal);
}

/** Returns a function that takes the wave off the absorbing faces of obstacles again, if there are any. */
function obstacleSilencer(
  { engine }: Problem,
  inlet: Boundary,
  outside: ReadonlySet<number>,
): (() => void) | undefined {
  const obstacles = engine.faceClasses.filter(({ condition }) => condition.boundary.close === inlet.close)
    .flatMap(({ members, tables: { data } }) =>
      members.flatMap(({ id }, slot) => outside.has(id) ? [] : { data, slot })
    );
  if (!obstacles.length) return undefined;
  return () => {
    for (const { data, slot } of obstacles) for (let point = 0; point < data.size; point++) data.set(slot, 0, point, 0);
  };
}

/** `inlet` has taken the place of every absorbing condition. */
function start(problem: Problem, given: Incident, wave: PlaneWave, inlet: Boundary): ExtensionRun {
  const { boundary, measure, spec, topology } = problem;
  const absorbing = boundary.filter(({ condition }) => condition.boundary === inlet).map(({ id }) => id);
  const outside = onOutside(topology, problem.bounds, absorbing);
  const entries = boundary.filter(({ id, condition }) => outside.has(id) || depthOf(condition.boundary));
  if (!entries.length) {
    const hint = measure ? '. With "axisymmetric", the axis is none' : "";
    throw new Error(`${NAME} needs a way in: make the outer boundary, or a part of it, "open" or "absorbing"${hint}`);
  }
  if (measure && wave.direction[0] !== 0) {
    throw new Error(`With "axisymmetric", ${NAME} must travel along the axis: in the direction [0, 1] or [0, -1]`);
  }
  wave.fluid = surroundingFluid(problem, entries);
  requirePeriodicWave(problem, wave);
  checkEndlessWalls(problem, entries, wave);

  const { dimension, mesh: { coordinates } } = topology;
  const first = entries.flatMap(({ id }) => topology.corners(id))
    .map((node) => wave.delayTo(Array.from(coordinates.subarray(node * dimension, (node + 1) * dimension))))
    .reduce((a, b) => Math.min(a, b));
  return {
    // An exact solution is the total field, so a start that is taken from it holds the wave already.
    addedToStart: spec.exact && !spec.initial ? undefined : (x) => wave.fieldsAt(x, 0),
    beforeStage: obstacleSilencer(problem, inlet, outside),
    identity: { given, numbers: wave.direction, atTime: (t) => [wave.signal(t - first)] },
  };
}

function extensionFor(given: Incident, context: Context): Extension {
  const wave = waveOf(given, context);
  const data: BoundaryData = { count: 1, at: (x, t) => [wave.strengthAt(x, t)] };
  const shifted = (sign: number): Coupling => ({
    name: NAME,
    data,
    outer: ({ outer, data: [strength] }) => outer.add(wave.shape.scale(strength.mul(sign))),
  });
  const couplings = { inside: shifted(1), outside: shifted(-1) };
  const inlet: Boundary = { data, anyMedium: true, close: (face) => face.upwind(wave.shape.scale(face.data[0])) };
  const extension: Extension = {
    name: NAME,
    suppliesEnergy: true,
    // Only the whole boundary tells the outside from the obstacles.
    needsWholeBoundary: true,
    couplingAtRim: (side) => couplings[side],
    changeBoundary: (boundary) => boundary.close === ABSORBING.close && !depthOf(boundary) ? inlet : undefined,
    start: (problem) => start(problem, given, wave, inlet),
  };
  WAVES.set(extension, wave);
  return extension;
}

export const incident: SpecKey<Incident> = {
  name: "incident",
  option: option.custom("a plane wave from outside", "{ direction, signal }", isRecord),
  create: (given, context) => [extensionFor(given, context)],
};
