/** Media are fixed in space, so the mesh may slide along an interface but must not move it. */
import { formatNumbers } from "../../core/mod.ts";
import { type CouplingClass, dot, type Problem, Workspace } from "../../core/unstable.ts";

/** A normal speed below this share of the wave speed is round-off in the mesh's velocity. */
const AT_REST = 1e-9;

/** The share of its cell's speed that a face may have along its normal. A curved one only approximates the interface. */
const TOLERANCE = { flat: 1e-6, curved: 2e-2 };

/** The largest speed of a cell's nodes through the fluid. */
function speedOfCell({ mesh }: Problem, work: Workspace, { cells, members }: CouplingClass, slot: number): number {
  const flow = cells.scheme.physics.equation.flow ?? [];
  const { velocity } = mesh.local(work.reset(), cells, members[slot].cellSlot);
  if (!velocity.length) return Math.hypot(...flow);
  const atNodes = velocity.map((component) => work.apply(cells.element.atNodes.V, component));
  return atNodes[0].reduce(
    (fastest, _, i) => Math.max(fastest, Math.hypot(...atNodes.map((values, axis) => values[i] - (flow[axis] ?? 0)))),
    0,
  );
}

/** Returns a function that throws if one of some interfaces moves through the fluid at a time. */
export function interfaceCheck(
  problem: Problem,
  classes: readonly CouplingClass[],
  nameOf: (sides: CouplingClass) => string,
): (t: number) => void {
  const { walls } = problem;
  const work = new Workspace();

  function checkFace(sides: CouplingClass, slot: number, t: number): void {
    const { waveSpeed, equation: { flow } } = sides.cells.scheme.physics;
    const points = walls.pointsOf(sides, slot);
    const speeds = points.map(({ speed, normal }) => Math.abs(speed - (flow ? dot(flow, normal) : 0)));
    const fastest = Math.max(...speeds);
    if (fastest <= AT_REST * waveSpeed) return;
    const isFlat = points.every(({ normal }) => dot(normal, points[0].normal) > 1 - 1e-12);
    if (fastest <= TOLERANCE[isFlat ? "flat" : "curved"] * speedOfCell(problem, work, sides, slot)) return;
    const { x } = points[speeds.indexOf(fastest)];
    const how = `at a speed of ${formatNumbers(fastest)}, at x = ${formatNumbers(x)}, t = ${formatNumbers(t)}`;
    throw new Error(
      flow
        ? `The "flow" crosses the interface between ${nameOf(sides)} ${how}. It must run along interfaces of "media"`
        : `The interface between ${nameOf(sides)} moves along its normal ${how}. "media" are fixed in space: the ` +
          '"motion" must hold the interface still, or slide the mesh along it',
    );
  }

  let watched = classes.filter(({ cells }) => cells.moving || cells.scheme.physics.equation.flow);
  return (t) => {
    if (!watched.length) return;
    walls.moveTo(t);
    for (const sides of watched) {
      // The other side of a face moves alike, unless it is at rest.
      sides.members.forEach(({ id }, slot) => {
        if (id < problem.topology.partner[id] || !sides.beyond.moving) checkFace(sides, slot, t);
      });
    }
    watched = watched.filter(({ cells }) => cells.moving);
  };
}
