/** From a reacting wall's options to its admittance. */
import { type Option, option, parseOptions } from "../../core/mod.ts";
import type { Complex } from "../analysis/record.ts";
import { type Admittance, admittanceAt, type Branch, diffuseAbsorptionOf, reflectionAt } from "../fits/admittance.ts";
import type { Band } from "../fits/band.ts";
import { type AdmittanceFit, fitAdmittance } from "../fits/fit_admittance.ts";
import { type Fluid, type WallDescription, wallOptions } from "../fits/wall_targets.ts";

/** Options of the `"reacting"` boundary: exactly one of `absorption`, `porous`, `impedance` and `admittance`. */
export interface ReactingOptions extends WallDescription {
  /** `ρc u_n / p` itself, which needs no fit. What is left out is zero. */
  admittance?: Partial<Admittance>;
}

/** The admittance that a run gives a reacting wall. Its values go as `exp(+iωt)`. */
export interface WallFit extends Admittance {
  /**
   * The largest error in the band: of the complex reflection head-on, or for `absorption` of the diffuse absorption,
   * against the table capped at 0.95. It is zero for a given `admittance`.
   */
  readonly misfit: number;
  /** Where the fit holds. A given `admittance` holds everywhere. */
  readonly band: Band;
  /** `ρc u_n / p` at a frequency. */
  admittance(frequency: number): Complex;
  /** The reflection of the pressure, for a wave that arrives head-on. */
  reflection(frequency: number): Complex;
  /** The share of a diffuse field's energy that the wall takes. */
  absorption(frequency: number): number;
}

export const reactingOptions: { [K in keyof Required<ReactingOptions>]: Option<ReactingOptions[K]> } = {
  ...wallOptions,
  admittance: option.custom<Partial<Admittance>>(
    "normal velocity per unit of pressure, times ρc",
    "{ constant, branches: [{ gain, width, frequency }] }",
    (x) => typeof x === "object" && x !== null,
  ).optional(),
};

const ADMITTANCE = {
  constant: option.number("the part that is the same at all frequencies", { min: 0 }).default(0),
  branches: option.custom<readonly Branch[]>("the resonators", "a list", Array.isArray).default([]),
};

const BRANCH = {
  gain: option.number("its admittance at resonance", { min: 0 }),
  width: option.number("the width of its resonance, as a frequency", { above: 0 }),
  frequency: option.number("where it resonates", { min: 0 }),
};

const FLUID = {
  soundSpeed: option.number("the speed of sound", { above: 0 }),
  density: option.number("the density", { above: 0 }),
};

/** A fit takes up to a second, and a study or a second medium asks for the same one again. */
const recentFits = new Map<string, AdmittanceFit>();
const MOST_KEPT_FITS = 64;

function keptFit(wall: WallDescription, fluid: Fluid): AdmittanceFit {
  // A function may give other values the next time, so its fit is not kept.
  if (typeof wall.impedance === "function") return fitAdmittance(wall, fluid);
  const key = JSON.stringify([wall, wall.absorption ? [] : fluid]);
  if (!recentFits.has(key)) recentFits.set(key, fitAdmittance(wall, fluid));
  if (recentFits.size > MOST_KEPT_FITS) recentFits.delete(recentFits.keys().next().value!);
  return structuredClone(recentFits.get(key)!);
}

function givenAdmittance(given: Partial<Admittance>, band?: Band): AdmittanceFit {
  if (band) throw new Error('A reacting wall with "admittance" is not fitted, so it takes no "band"');
  const { constant, branches } = parseOptions('"admittance"', ADMITTANCE, given, "key");
  return {
    constant,
    branches: Array.from(branches, (branch, k) => parseOptions(`"admittance".branches[${k}]`, BRANCH, branch, "key")),
    misfit: 0,
    band: [0, Infinity],
  };
}

/**
 * The admittance that a `"reacting"` boundary with these options has in a fluid, without a run.
 *
 * ```ts
 * import { fitWall } from "@undula/undula";
 *
 * const foam = { porous: { depth: 0.05, resistivity: 1e4 }, band: [100, 2000] } as const;
 * const fit = fitWall(foam, { soundSpeed: 343, density: 1.2 });
 * console.log(fit.misfit, fit.reflection(500), fit.absorption(500));
 * ```
 */
export function fitWall(wall: ReactingOptions, fluid: Fluid): WallFit {
  // The wall and the equation of a spec can be given as they are.
  const withoutType = { type: option.text("the plugin's name").optional() };
  const { type: _, admittance, ...described } = parseOptions("the wall", { ...reactingOptions, ...withoutType }, wall);
  const medium = parseOptions("the fluid", FLUID, { soundSpeed: fluid?.soundSpeed, density: fluid?.density }, "key");
  if ([admittance, described.absorption, described.porous, described.impedance].filter(Boolean).length !== 1) {
    throw new Error('A reacting wall needs exactly one of "absorption", "porous", "impedance" and "admittance"');
  }
  return withCurves(admittance ? givenAdmittance(admittance, described.band) : keptFit(described, medium));
}

/** The plain data of a fit. */
export function withoutCurves({ admittance: _, reflection: __, absorption: ___, ...data }: WallFit): AdmittanceFit {
  return data;
}

export function withCurves(fit: AdmittanceFit): WallFit {
  return {
    ...fit,
    admittance: (frequency) => admittanceAt(fit, frequency),
    reflection: (frequency) => reflectionAt(fit, frequency),
    absorption: (frequency) => diffuseAbsorptionOf(admittanceAt(fit, frequency)),
  };
}
