/** A fluid whose density or speed of sound is a function of the place. */
import { type Option, option, type Point, type VaryingMedium } from "../../core/mod.ts";
import { show } from "../../core/unstable.ts";

/** A positive number: the same everywhere, or a smooth function of the physical point. */
export type FluidProperty = number | ((x: Point) => number);

function isPositive(value: unknown): value is number {
  return typeof value === "number" && value > 0 && value < Infinity;
}

export function fluidProperty(description: string): Option<FluidProperty> {
  const { allowed, accepts } = option.number(description, { above: 0 });
  return option.custom(
    description,
    `${allowed}, or (x) => such a number`,
    (x) => typeof x === "function" || accepts(x),
  );
}

function valueOf(name: string, property: FluidProperty, x: Point): number {
  const value = typeof property === "number" ? property : property(x);
  if (isPositive(value)) return value;
  throw new Error(`"${name}" must be a positive finite number; got ${show(value)}`);
}

/** The geometric mean over some points. It keeps the weights near 1, and has no other effect on the solution. */
function typicalValue(property: FluidProperty, samples: readonly Point[]): number {
  if (typeof property === "number") return property;
  const values = samples.map((x) => {
    try {
      return property(x);
    } catch {
      // The point may lie in another region. If it does not, the run meets the fault again and tells its place.
      return undefined;
    }
  }).filter(isPositive);
  return Math.exp(values.reduce((total, value) => total + Math.log(value) / values.length, 0));
}

/** A fluid as the constants of its equation, and the weights that go with them if it varies. */
export interface FluidModel {
  readonly soundSpeed: number;
  readonly density: number;
  readonly medium?: VaryingMedium;
}

/** The pressure's weight is the compressibility `1/(ρc²)` and the velocity's the density, each over its constant. */
export function fluidModel(
  soundSpeed: FluidProperty,
  density: FluidProperty,
  dimension: number,
  samples: readonly Point[] = [],
): FluidModel {
  const typical = { soundSpeed: typicalValue(soundSpeed, samples), density: typicalValue(density, samples) };
  if (typeof soundSpeed === "number" && typeof density === "number") return typical;
  const medium: VaryingMedium = {
    weightOf: [0, ...new Array(dimension).fill(1)],
    at(x) {
      const heaviness = valueOf("density", density, x) / typical.density;
      const speed = valueOf("soundSpeed", soundSpeed, x) / typical.soundSpeed;
      return [1 / (heaviness * speed * speed), heaviness];
    },
  };
  return { ...typical, medium };
}
