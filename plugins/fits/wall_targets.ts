/** What each description of a wall asks of its admittance. */
import { formatNumbers, type Option, option, parseOptions } from "../../core/mod.ts";
import type { Complex } from "../analysis/record.ts";
import { diffuseAbsorptionOf, divide, reflectionOf } from "./admittance.ts";
import { type Band, bandOption, gridOver } from "./band.ts";

/** A porous layer on a rigid back. */
export interface PorousLayer {
  /** Its thickness. */
  readonly depth: number;
  /** The flow resistivity, in Pa·s/m². Miki's formulas hold in SI units only. */
  readonly resistivity: number;
}

/** Pressure per unit of normal velocity, in the problem's units: a function of the frequency, or a table by it. */
export type Impedance = ((frequency: number) => readonly number[]) | Readonly<Record<number, readonly number[]>>;

/** A wall, by exactly one of `absorption`, `porous` and `impedance`. */
export interface WallDescription {
  /** Absorption coefficients in a diffuse field, by frequency. */
  absorption?: Readonly<Record<number, number>>;
  /** A porous layer on a rigid back. */
  porous?: PorousLayer;
  /** Its surface impedance, for fields that go as `exp(+iωt)`. */
  impedance?: Impedance;
  /** A table's own range by default. The other descriptions need it. */
  band?: Band;
}

/** The fluid in front of a wall. */
export interface Fluid {
  /** The speed of sound. */
  readonly soundSpeed: number;
  /** The density. */
  readonly density: number;
}

/** What is asked at one frequency. */
export interface Demand {
  readonly frequency: number;
  /** The misfit at which another branch is not worth its cost in the run. */
  readonly tolerance: number;
  /** Two numbers that the fit brings close to zero. */
  residuals(admittance: Complex): [number, number];
  /** How far an admittance is from what the user gave. */
  misfit(admittance: Complex): number;
}

export interface Target {
  readonly band: Band;
  /** Where the fit is made. */
  readonly fitted: readonly Demand[];
  /** Where it is judged, which is between those frequencies too. */
  readonly checked: readonly Demand[];
}

/** No locally reacting wall absorbs more than 0.951 of a diffuse field. */
const MOST_ABSORPTION = 0.95;
/** Absorption leaves the phase free. This weight on it picks the wall that is nearest to a real impedance. */
const PHASE_WEIGHT = 0.02;
/** The weight of the guesses between the rows of a table of impedances. */
const GUESS_WEIGHT = 0.03;
const REFLECTION_TOLERANCE = 0.006;
/** A room's decay follows the relative error of its absorption, so a hard wall is held more closely than this. */
const ABSORPTION_TOLERANCE = 0.015;
const MOST_TABLE_ROWS = 150;
const CHECK_REFINEMENT = 4;

function isComplex(x: unknown): x is Complex {
  return Array.isArray(x) && x.length === 2 && x.every(Number.isFinite);
}

function isTable(x: unknown, accepts: (value: unknown) => boolean): boolean {
  const rows = typeof x === "object" && x !== null && !Array.isArray(x) ? Object.entries(x) : [];
  return rows.length > 0 && rows.every(([key, value]) => Number(key) > 0 && Number(key) < Infinity && accepts(value));
}

/** The options that describe a wall, for a boundary plugin to declare. */
export const wallOptions: { [K in keyof Required<WallDescription>]: Option<WallDescription[K]> } = {
  absorption: option.custom<Record<number, number>>(
    "absorption coefficients by frequency",
    "a table such as { 125: 0.1, 250: 0.3 }, with coefficients from 0 to 1.5",
    (x) => isTable(x, (value) => typeof value === "number" && value >= 0 && value <= 1.5),
  ).optional(),
  porous: option.custom<PorousLayer>(
    "a porous layer on a rigid back",
    "{ depth, resistivity }",
    (x) => typeof x === "object" && x !== null,
  ).optional(),
  impedance: option.custom<Impedance>(
    "pressure per unit of normal velocity, by frequency",
    "a function (f) => [re, im], or a table such as { 100: [re, im], 200: [re, im] }",
    (x) => typeof x === "function" || isTable(x, isComplex),
  ).optional(),
  band: bandOption.optional(),
};

/** The surface impedance of a porous layer over `ρc`, by Miki's formulas (1990). */
export function porousImpedance({ depth, resistivity }: PorousLayer, soundSpeed: number, frequency: number): Complex {
  const impedanceTerm = (frequency / resistivity) ** -0.632;
  const wavenumberTerm = (frequency / resistivity) ** -0.618;
  const phase = 2 * Math.PI * frequency * depth / soundSpeed;
  // The wave that comes back from the rigid side is exp(−2ikd), and −i cot kd is (1 + echo)/(1 − echo).
  const size = Math.exp(-2 * phase * 0.160 * wavenumberTerm);
  const angle = -2 * phase * (1 + 0.109 * wavenumberTerm);
  const echo: Complex = [size * Math.cos(angle), size * Math.sin(angle)];
  return divide([1 + 0.070 * impedanceTerm, -0.107 * impedanceTerm], reflectionOf(echo));
}

function rowsOf<T>(table: Readonly<Record<number, T>>): [number, T][] {
  return Object.entries(table).map(([key, value]): [number, T] => [Number(key), value]).sort(([a], [b]) => a - b);
}

/** A table's value, linear in the logarithm of the frequency and constant beyond its ends. */
function interpolate(rows: readonly [number, number][], frequency: number): number {
  const next = rows.findIndex(([f]) => f >= frequency);
  if (next <= 0) return rows.at(next)![1];
  const [lowFrequency, low] = rows[next - 1];
  const [highFrequency, high] = rows[next];
  return low + (high - low) * Math.log(frequency / lowFrequency) / Math.log(highFrequency / lowFrequency);
}

function smoothTarget(band: Band, demandAt: (frequency: number) => Demand): Target {
  return { band, fitted: gridOver(band).map(demandAt), checked: gridOver(band, CHECK_REFINEMENT).map(demandAt) };
}

function absorptionTarget(table: Readonly<Record<number, number>>, given?: Band): Target {
  const rows = rowsOf(table).map(([f, value]): [number, number] => [f, Math.min(value, MOST_ABSORPTION)]);
  const band = given ?? [rows[0][0] / Math.SQRT2, rows.at(-1)![0] * Math.SQRT2];
  return smoothTarget(band, (frequency) => {
    const wanted = interpolate(rows, frequency);
    const tolerance = Math.min(Math.max(0.05 * wanted, 0.001), ABSORPTION_TOLERANCE);
    const weight = ABSORPTION_TOLERANCE / tolerance;
    return {
      frequency,
      tolerance,
      residuals: (
        admittance,
      ) => [weight * (diffuseAbsorptionOf(admittance) - wanted), PHASE_WEIGHT * reflectionOf(admittance)[1]],
      misfit: (admittance) => Math.abs(diffuseAbsorptionOf(admittance) - wanted),
    };
  });
}

/** Asks for a reflection. The fit aims at the nearest passive one, and is judged against the one that was given. */
function reflectionDemand(frequency: number, [re, im]: Complex, weight = 1): Demand {
  const excess = Math.max(1, Math.hypot(re, im));
  return {
    frequency,
    tolerance: REFLECTION_TOLERANCE,
    residuals(admittance) {
      const reflection = reflectionOf(admittance);
      return [weight * (reflection[0] - re / excess), weight * (reflection[1] - im / excess)];
    },
    misfit(admittance) {
      const reflection = reflectionOf(admittance);
      return Math.hypot(reflection[0] - re, reflection[1] - im);
    },
  };
}

function reflectionFrom(impedance: unknown, frequency: number, characteristic: number): Complex {
  if (isComplex(impedance)) {
    const [re, im] = impedance;
    const reflection = divide([re - characteristic, im], [re + characteristic, im]);
    if (isComplex(reflection)) return reflection;
  }
  throw new Error(
    `The "impedance" at the frequency ${formatNumbers(frequency)} must be [re, im], finite and with re ≥ 0; ` +
      `got ${Deno.inspect(impedance)}`,
  );
}

function tableTarget(rows: [number, Complex][], given?: Band): Target {
  const inside = rows.filter(([f]) => !given || (f >= given[0] && f <= given[1]));
  if (inside.length === 0) {
    const range = formatNumbers([rows[0][0], rows.at(-1)![0]]);
    throw new Error(`The "impedance" table, which spans ${range}, has no row in the "band" ${formatNumbers(given!)}`);
  }
  const band: Band = [Math.max(rows[0][0], given?.[0] ?? 0), Math.min(rows.at(-1)![0], given?.[1] ?? Infinity)];
  const checked = inside.map(([frequency, reflection]) => reflectionDemand(frequency, reflection));
  const stride = Math.ceil(checked.length / MOST_TABLE_ROWS);
  const measured = checked.filter((_, k) => k % stride === 0 || k === checked.length - 1);
  // Weak guesses between the rows keep a branch from resonating where nothing was measured.
  const [re, im] = [0, 1].map((part) => rows.map(([f, reflection]): [number, number] => [f, reflection[part]]));
  const guesses = gridOver(band).map((f) =>
    reflectionDemand(f, [interpolate(re, f), interpolate(im, f)], GUESS_WEIGHT)
  );
  return { band, fitted: [...measured, ...guesses], checked };
}

export function targetOf(wall: WallDescription, { soundSpeed, density }: Fluid): Target {
  const { absorption, porous, impedance, band } = parseOptions<WallDescription>("the wall", wallOptions, wall);
  if ([absorption, porous, impedance].filter(Boolean).length !== 1) {
    throw new Error('The wall needs exactly one of "absorption", "porous" and "impedance"');
  }
  if (absorption) return absorptionTarget(absorption, band);
  const characteristic = density * soundSpeed;
  if (typeof impedance === "object") {
    return tableTarget(rowsOf(impedance).map(([f, value]) => [f, reflectionFrom(value, f, characteristic)]), band);
  }
  if (!band) throw new Error(`A wall with "${porous ? "porous" : "impedance"}" needs "band": ${bandOption.allowed}`);
  if (impedance) return smoothTarget(band, (f) => reflectionDemand(f, reflectionFrom(impedance(f), f, characteristic)));
  const layer = parseOptions('"porous"', {
    depth: option.number("the layer's depth", { above: 0 }),
    resistivity: option.number("its flow resistivity, in Pa·s/m²", { above: 0 }),
  }, porous);
  return smoothTarget(band, (f) => reflectionDemand(f, reflectionFrom(porousImpedance(layer, soundSpeed, f), f, 1)));
}
