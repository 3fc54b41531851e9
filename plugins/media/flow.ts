/** What a uniform flow needs beside the equation's `flow`: its checks, and its part in checkpoints. */
import { formatNumbers, type Point } from "../../core/mod.ts";
import { dot, type Extension, type FaceClass, type Problem } from "../../core/unstable.ts";
import { BLOCKS_FLOW } from "../boundary/wall.ts";

/** A wall counts as lying along the flow up to this sine of the angle between them. */
const ALONG = 1e-3;

/**
 * A hard wall at rest across the flow must cancel all of the flow's normal velocity. That is sound only around a
 * slender body, and most often the wall is the end of a duct that was meant to be open.
 */
function warnOfWallsAcross({ walls, warn }: Problem, flow: Point, classes: readonly FaceClass[]): void {
  for (const faces of classes) {
    const { cells, condition: { name, boundary } } = faces;
    if (cells.scheme.physics.equation.flow !== flow || !(BLOCKS_FLOW in boundary)) continue;
    const across = faces.members.flatMap((_, slot) => walls.pointsOf(faces, slot))
      .find(({ x, normal }) => {
        // A wall with a given velocity may let the flow through. Its data are that velocity, inward and scaled.
        const passed = -(boundary.data?.at(x, 0, normal)[0] ?? 0) * cells.scheme.physics.scales[1];
        const blocked = Math.abs(dot(flow, normal) - passed);
        return Math.abs(dot(flow, normal)) > ALONG * Math.hypot(...flow) && blocked > Math.abs(passed);
      });
    if (!across) continue;
    warn(
      `The "flow" meets the wall on boundary "${name}" at x = ${
        formatNumbers(across.x)
      }, so the wall acts as a piston ` +
        'with the flow\'s normal speed. Make walls run along the flow, and let it in and out by "absorbing" or ' +
        '"prescribed"',
    );
  }
}

export function flowExtension(flow: Point): Extension {
  return {
    name: '"flow"',
    // It carries energy in through the boundary, and works on every wall that it meets.
    suppliesEnergy: true,
    start(problem) {
      if (problem.measure && dot(problem.measure.gradient, flow) !== 0) {
        throw new Error(`With "axisymmetric", the "flow" must run along the axis; got ${formatNumbers(flow)}`);
      }
      const { faceClasses } = problem.engine;
      warnOfWallsAcross(problem, flow, faceClasses.filter(({ cells }) => !cells.moving));
      const ofBodies = faceClasses.filter(({ condition }) => condition.driven);
      return {
        identity: { given: flow, numbers: flow },
        // The walls of bodies can be placed only once the problem is complete.
        beforeRun() {
          if (ofBodies.length) problem.walls.moveTo(0);
          warnOfWallsAcross(problem, flow, ofBodies);
        },
      };
    },
  };
}
