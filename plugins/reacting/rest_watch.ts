/** A reacting wall must stay where it is, although the cells that touch it may move. */
import { formatNumbers, type Point } from "../../core/mod.ts";
import { evenlySpread, type FaceClass, type Problem, Workspace } from "../../core/unstable.ts";

/** A wall is at rest below this Mach number, since a derived velocity magnifies a fixed wall's round-off. */
const AT_REST = 1e-9;
/** The faces of a curved wall are not quite tangent to a mesh that slides along it. This share of its speed may show. */
const SLIDING_ERROR = 0.01;
/** The motion is looked at this many times before the first step. */
const LOOKS_AHEAD = 24;
/** A motion that depends on the solution cannot be seen ahead, so it is looked at again after this many steps. */
const STEPS_BETWEEN_LOOKS = 32;

/** The largest speeds on a wall at one time. */
interface Speeds {
  /** Along the normal. */
  normal: number;
  /** Where that is. */
  at: Point;
  /** In any direction. */
  whole: number;
}

function speedsOn({ mesh, walls }: Problem, faces: FaceClass, work: Workspace): Speeds {
  const speeds: Speeds = { normal: 0, at: [], whole: 0 };
  faces.members.forEach(({ face, cellSlot }, slot) => {
    const { set, places } = faces.cells.element.faces[face];
    const velocity = mesh.local(work.reset(), faces.cells, cellSlot).velocity.map((v) => work.apply(set.V, v));
    walls.pointsOf(faces, slot).forEach(({ x, speed }, k) => {
      speeds.whole = Math.max(speeds.whole, Math.hypot(...velocity.map((v) => v[places[k]])));
      if (Math.abs(speed) > speeds.normal) Object.assign(speeds, { normal: Math.abs(speed), at: x });
    });
  });
  return speeds;
}

/** Returns a check, to be called after each step, that throws if one of these walls moves. */
export function restWatch(problem: Problem, classes: readonly FaceClass[]): (t: number) => void {
  const work = new Workspace();
  let steps = 0;

  function lookAt(t: number): void {
    problem.walls.moveTo(t);
    for (const faces of classes) {
      const { name } = faces.condition;
      const { waveSpeed } = faces.cells.scheme.physics;
      const { normal, at, whole } = speedsOn(problem, faces, work);
      if (normal > AT_REST * waveSpeed + SLIDING_ERROR * whole) {
        throw new Error(
          `The "reacting" wall on boundary "${name}" must stay at rest, but the "motion" moves it at ` +
            `${formatNumbers(normal)} at x = ${formatNumbers(at)}, t = ${formatNumbers(t)}. ` +
            'Hold it still, or make it an "impedance" wall, which may move',
        );
      }
    }
  }

  problem.mesh.checkTrials(() => lookAt(0));
  return (t) => {
    const { end } = problem.spec.time;
    // Multiples of the golden ratio spread evenly, and fall in step with no period.
    for (let k = 1; steps === 0 && k <= LOOKS_AHEAD; k++) lookAt(t + (end - t) * evenlySpread(k));
    if (steps++ % STEPS_BETWEEN_LOOKS === 0) lookAt(t);
  };
}
