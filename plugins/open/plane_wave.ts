/** A plane wave in the fluid that surrounds a problem. */
import { type Point, type SomeFields, Vector } from "../../core/mod.ts";
import { dot, type Problem, show } from "../../core/unstable.ts";
import type { OuterFluid } from "./outer_fluid.ts";

export class PlaneWave {
  /** The state for a unit of {@linkcode PlaneWave.strengthAt}. In the state's units, pressure and speed are equal. */
  readonly shape: Vector;
  /** The surrounding fluid. It is known once the cells have their media. */
  fluid!: OuterFluid;

  /** `direction` is a unit vector. */
  constructor(readonly direction: Point, readonly signal: (t: number) => number) {
    this.shape = new Vector([1, ...direction]);
  }

  /** The time that the wave takes from the origin to a point. */
  delayTo(x: Point): number {
    return dot(this.direction, x) / this.fluid.soundSpeed;
  }

  /** The pressure in the units of the surrounding fluid's state. */
  strengthAt(x: Point, t: number): number {
    const time = t - this.delayTo(x);
    const pressure = this.signal(time);
    if (Number.isFinite(pressure)) return pressure / this.fluid.scales[0];
    throw new Error(
      `its signal must be a finite number, also before t = 0; got ${show(pressure)} for the time ${time}`,
    );
  }

  fieldsAt(x: Point, t: number): SomeFields {
    const strength = this.strengthAt(x, t);
    const { scales } = this.fluid;
    return Object.fromEntries(
      [1, ...this.direction].map((part, field) => ["puvw"[field], strength * part * scales[field]]),
    );
  }
}

/** The wave of each run's extension for the key `incident`. */
export const WAVES = new WeakMap<object, PlaneWave>();

/** A run's incident wave. The user's cells hold it along with the scattered field, but the layer does not. */
export function incidentWaveOf({ extensions }: Problem): PlaneWave | undefined {
  return extensions.keys().map((extension) => WAVES.get(extension)).find(Boolean);
}
