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

/** The geometric mean over some points. It keeps the weights near 1. */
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

/** The two properties of a fluid. */
export interface Fluid<Property = FluidProperty> {
  readonly soundSpeed: Property;
  readonly density: Property;
}

/** The constants of a fluid's equation. */
export function typicalFluid({ soundSpeed, density }: Fluid, samples: readonly Point[] = []): Fluid<number> {
  return { soundSpeed: typicalValue(soundSpeed, samples), density: typicalValue(density, samples) };
}

/**
 * The weights of a fluid that varies. The pressure's is the compressibility `1/(ρc²)` and the velocity's the density,
 * each over its typical value. With a power law of attenuation, the highest frequencies are faster by the share
 * `dispersion` in the typical fluid, and that share grows with the speed of sound.
 */
export function mediumOf(
  { soundSpeed, density }: Fluid,
  typical: Fluid<number>,
  dimension: number,
  dispersion: number,
): VaryingMedium | undefined {
  if (typeof soundSpeed === "number" && typeof density === "number") return undefined;
  return {
    weightOf: [0, ...new Array(dimension).fill(1)],
    at(x) {
      const heaviness = valueOf("density", density, x) / typical.density;
      const phaseSpeed = valueOf("soundSpeed", soundSpeed, x) / typical.soundSpeed;
      const speed = phaseSpeed * (1 + dispersion * phaseSpeed) / (1 + dispersion);
      return [1 / (heaviness * speed * speed), heaviness];
    },
  };
}
