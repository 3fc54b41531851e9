/** The longest step that one mode of a body allows. */
import type { Mode } from "../follow_boundary/entries.ts";
import { type Force, slopesOf } from "./force.ts";
import type { Cushion } from "./wall.ts";

/** The share of the stepper's radius of stability that a body uses. */
const SAFETY = 0.9;

/** A body's own oscillation turns by at most this angle in a step, so that the step does not damp it. */
const WIDEST_ANGLE = 0.6;

/** The run asks for the step again after at most this many. */
const STEPS_AHEAD = 8;

/** A step that would carry a mode into a stiffer part of its force is cut by this factor, until it does not. */
const CUT = 0.8;

/** A mode at one moment. */
export interface ModeNow {
  readonly time: number;
  readonly displacement: number;
  readonly velocity: number;
  readonly acceleration: number;
  /** The mass of the fluid that it carries along. */
  readonly carried: number;
  /** A displacement that is far too small to matter. */
  readonly tiny: number;
}

export function longestStepOf(mode: Mode, force: Force, now: ModeNow, cushion: Cushion, radius: number): number {
  const { time, displacement, velocity, acceleration, carried, tiny } = now;

  /** The limit where the mode will be after a while, if it keeps its acceleration. */
  function limitAfter(wait: number): number {
    const speed = velocity + wait * acceleration;
    const slopes = slopesOf(force, time, displacement + wait * (velocity + speed) / 2, speed, tiny);
    const stiffness = mode.stiffness + slopes.stiffness;
    const oscillation = Math.sqrt(cushion.bouncing ** 2 + stiffness / mode.mass);
    const decay = cushion.braking + (mode.damping + slopes.damping) / mode.mass;
    const accurate = WIDEST_ANGLE * Math.sqrt((mode.mass + carried) / stiffness);
    return Math.min(accurate, SAFETY * radius / Math.max(oscillation, decay));
  }

  const present = limitAfter(0);
  if (!mode.force) return present;
  // A force may stiffen all at once, as an end stop does, so the steps must be short before the mode gets there. The
  // fluid's own step is shorter than the one with which this search starts.
  const suits = (step: number) => [STEPS_AHEAD / 2, STEPS_AHEAD].every((count) => !(step > limitAfter(count * step)));
  let step = Math.min(present, 2 * radius * cushion.crossing);
  if (suits(step)) return present;
  while (!suits(step)) step *= CUT;
  return step;
}
