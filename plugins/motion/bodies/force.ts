/** The force that a user puts on a mode: its checked value, and the stiffness and damping that it stands for. */
import { formatNumbers } from "../../../core/mod.ts";
import { show } from "../../../core/unstable.ts";
import type { Mode } from "../follow_boundary/entries.ts";

export type Force = Required<Mode>["force"];

/** What a force adds to a mode's own coefficients, near one state. */
export interface Slopes {
  readonly stiffness: number;
  readonly damping: number;
}

/** A force's slopes are taken over this share of the mode's displacement and velocity. */
const NUDGE = 1e-4;

/** The same force, which says where it failed. A mode without one gets zero. `name` is what messages call the mode. */
export function checkedForce({ force }: Mode, name: string): Force {
  if (!force) return () => 0;
  const fault = (what: string, [t, displacement, velocity]: readonly number[], cause?: unknown) =>
    new Error(
      `The force of ${name} ${what} at t = ${formatNumbers(t)}, with a displacement of ` +
        `${formatNumbers(displacement)} and a velocity of ${formatNumbers(velocity)}`,
      { cause },
    );
  return (t, displacement, velocity) => {
    let value;
    try {
      value = force(t, displacement, velocity);
    } catch (error) {
      throw fault(`failed (${error})`, [t, displacement, velocity], error);
    }
    if (Number.isFinite(value)) return value;
    throw fault(`must be a finite number; got ${show(value)}`, [t, displacement, velocity]);
  };
}

/** Of the slopes on the two sides the gentler one counts, so that a jump, as in dry friction, is no endless stiffness. */
function slopeOf(f: (x: number) => number, x: number, tiny: number): number {
  const nudge = NUDGE * Math.abs(x) || tiny;
  const narrow = Math.min(...[nudge, -nudge].map((change) => Math.abs(f(x + change) - f(x)) / nudge));
  const wide = Math.abs(f(x + 8 * nudge) - f(x - 8 * nudge)) / (16 * nudge);
  return narrow > 4 * wide ? 0 : narrow;
}

/**
 * The sizes of a force's slopes. `tiny` is the nudge from zero. The run may never come to the states that are tried,
 * so a force that is not defined there, such as a gas spring's beyond its end, has no slopes.
 */
export function slopesOf(force: Force, t: number, displacement: number, velocity: number, tiny: number): Slopes {
  try {
    return {
      stiffness: slopeOf((x) => force(t, x, velocity), displacement, tiny),
      damping: slopeOf((v) => force(t, displacement, v), velocity, tiny),
    };
  } catch {
    return { stiffness: 0, damping: 0 };
  }
}
