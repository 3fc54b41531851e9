/** The contract of a motion with a state. Its course is not known ahead, so it is watched during a small run. */
import { formatNumbers } from "../core/basics/options.ts";
import { checkVelocity } from "../core/geometry/trajectory.ts";
import { withExtension } from "../core/problem/extension_registry.ts";
import type { Extension, Problem } from "../core/problem/problem.ts";
import { checkMeshHoldsTogether } from "../core/run/motion_checks.ts";
import { simulate } from "../core/simulate.ts";
import type { Point } from "../core/basics/shapes.ts";
import type { Boundary } from "../core/slots/boundary.ts";
import type { MeshNodes } from "../core/slots/motion.ts";
import type { MotionDynamics, MotionMoment, StatefulMotion } from "../core/slots/stateful_motion.ts";
import { type CheckOptions, requireEqual, SMALL_PROBLEM } from "./setting.ts";

/** The velocity is checked in one of this many stages. It is a prime, so that every stage of a step has its turn. */
const STAGES_PER_CHECK = 17;

/** The size of the pulse that the motion sees. It is small, so that it throws no light body about. */
const LOUDNESS = 1e-3;

const SILENT_OUTSIDE: Boundary = { close: ({ flux, inner }) => flux(inner.scale(0)) };

/** The speed along its normal that a kept wall may have, as a share of the wave speed. */
const KEPT_WALL = 1e-7;

function checkWallsAreKept({ mesh, walls, engine, physics }: Problem, t: number): void {
  if (!mesh.state?.motion.keepsWalls) return;
  walls.moveTo(t);
  const points = engine.faceClasses.flatMap((faces) => faces.members.flatMap((_, slot) => walls.pointsOf(faces, slot)));
  const moving = points.find(({ speed }) => Math.abs(speed) > KEPT_WALL * physics.waveSpeed);
  if (!moving) return;
  throw new Error(
    `The motion says that it keepsWalls, but a wall has the speed ${formatNumbers(moving.speed)} along its normal at ` +
      `x = ${formatNumbers(moving.x)}, t = ${formatNumbers(t)}`,
  );
}

const JOINS: Extension = {
  name: "checkMotion",
  start: (problem) => ({
    afterStep(t) {
      checkMeshHoldsTogether(problem, [t]);
      checkWallsAreKept(problem, t);
    },
  }),
};

/** The same dynamics, which now check themselves. */
function watched(dynamics: MotionDynamics, { coordinates }: MeshNodes, end: number): MotionDynamics {
  const { length } = coordinates;
  const positionsAt = ({ time, state }: MotionMoment) => {
    const position = new Float64Array(length);
    dynamics.place(time, state, position, new Float64Array(length));
    return position;
  };

  /** Along its present rate the state is a known function of time, so the check of other motions serves. */
  function checkAlong({ time, state }: MotionMoment, rate: Float64Array): void {
    const at = (t: number, position: Float64Array, velocity: Float64Array) =>
      dynamics.place(t, state.map((x, i) => x + (t - time) * rate[i]), position, velocity);
    const values = (t: number, position: Float64Array) => at(t, position, new Float64Array(length));
    checkVelocity({ length, at, values, describe: (index) => `entry ${index} of the nodes` }, [time], end);
  }

  let stages = 0;
  return {
    initial: dynamics.initial,
    crushedAt: dynamics.crushedAt,
    trials: dynamics.trials,
    history: dynamics.history,
    place: dynamics.place.bind(dynamics),
    couple: dynamics.couple?.bind(dynamics),
    settle: dynamics.settle?.bind(dynamics),
    longestStep: dynamics.longestStep?.bind(dynamics),
    blame: dynamics.blame?.bind(dynamics),
    rate(now, rate) {
      const before = now.state.slice();
      dynamics.rate(now, rate);
      requireEqual(now.state, before, "The motion's rate must not change the state", 0);
      if (stages++ % STAGES_PER_CHECK === 0 && rate.every(Number.isFinite)) checkAlong(now, rate);
    },
    beforeStep(now, step) {
      const before = positionsAt(now);
      dynamics.beforeStep?.(now, step);
      const failure = `The motion's beforeStep must leave every node in place, unlike at t = ${
        formatNumbers(now.time)
      }`;
      requireEqual(positionsAt(now), before, failure, 1e-13);
    },
  };
}

/** `atRest` is the setting's problem without any motion. */
export async function checkStatefulMotion(
  motion: StatefulMotion,
  setting: CheckOptions,
  { spec: { time: { end } }, physics, bounds: { min, max } }: Problem,
): Promise<void> {
  const pulse = (x: Point) => {
    const offsets = x.map((coordinate, axis) => (coordinate - min[axis]) / (max[axis] - min[axis]) - 0.4);
    return { [physics.fields[0]]: LOUDNESS * physics.scales[0] * Math.exp(-20 * Math.hypot(...offsets) ** 2) };
  };
  const checking: StatefulMotion = {
    stateSize: motion.stateSize.bind(motion),
    movingCells: motion.movingCells?.bind(motion),
    boundaryPaths: motion.boundaryPaths,
    drivenBoundaries: motion.drivenBoundaries,
    keepsWalls: motion.keepsWalls,
    start: (nodes) => watched(motion.start(nodes), nodes, end),
  };
  const walls = (motion.drivenBoundaries ?? []).map((name) => [name, motion.drivenCondition ?? "rigid"]);
  const spec = {
    ...SMALL_PROBLEM,
    ...setting,
    motion: withExtension(checking, JOINS),
    boundaries: { default: SILENT_OUTSIDE, ...Object.fromEntries(walls) },
    initial: pulse,
    engine: "simd",
    threads: 1,
  };
  const quiet = { onWarning() {} };
  const plain = await simulate(spec, quiet);
  // An output between two steps gets a step of its own, which is then undone.
  const interrupted = await simulate(
    { ...spec, outputs: [{ every: end / Math.PI, open: () => ({ write() {} }) }] },
    quiet,
  );
  requireEqual(
    [interrupted.energy.final],
    [plain.energy.final],
    "The motion must keep all that it remembers in its state, but a step that was undone has changed the result",
    0,
  );
}
