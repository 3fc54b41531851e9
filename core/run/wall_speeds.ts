/** A wall's condition holds only while the waves can outrun it. */
import { dot } from "../basics/lists.ts";
import { formatNumbers } from "../basics/options.ts";
import type { Problem } from "../problem/problem.ts";
import { NEARLY_WAVE_SPEED } from "../scheme/face_kernel.ts";
import { speedRatioAt } from "../scheme/medium_at.ts";

/** Throws if a wall is as fast as the waves at time `t`. */
export function checkWallSpeeds({ engine, walls }: Problem, t: number): void {
  const limited = engine.faceClasses.filter(({ cells, condition }) =>
    (cells.moving || cells.scheme.physics.equation.flow) && condition.boundary.subsonic
  );
  if (limited.length) walls.moveTo(t);
  for (const faces of limited) {
    const { physics } = faces.cells.scheme;
    const { speedName = "the wave speed", flow } = physics.equation;
    const moves = flow ? 'moves against the "flow"' : "moves";
    faces.members.forEach((member, slot) => {
      const fast = walls.pointsOf(faces, slot).map(({ x, normal, speed }) => ({
        x,
        speed: Math.abs(speed - (flow ? dot(flow, normal) : 0)),
        waveSpeed: physics.waveSpeed * speedRatioAt(physics, x, t),
      })).find(({ speed, waveSpeed }) => speed >= NEARLY_WAVE_SPEED * waveSpeed);
      if (!fast) return;
      throw new Error(
        `The wall on boundary "${walls.nameOf(member)}" ${moves} at ${formatNumbers(fast.speed)} ` +
          `at x = ${formatNumbers(fast.x)}, t = ${formatNumbers(t)}. ` +
          `A wall must stay below ${speedName}, ${formatNumbers(fast.waveSpeed)}`,
      );
    });
  }
}
