/** Losses in a fluid: the same at every frequency, or by a power law. */
import { formatNumbers, option, parseOptions, Vector } from "../../core/mod.ts";
import {
  type CarriedFields,
  type CellScheme,
  type CellTerm,
  type Extension,
  isRecord,
  isWeighted,
  type Problem,
} from "../../core/unstable.ts";
import { fitRelaxation, type PowerLaw, powerLawOptions, type Relaxation } from "../fits/fit_relaxation.ts";

/** Nepers per length, or a power law of the frequency. */
export type Attenuation = number | PowerLaw;

export const attenuationOption = option.custom<Attenuation>(
  "how fast the amplitude decays",
  "nepers per length, at least 0, or { nepers, frequency, exponent, band }",
  (x) => isRecord(x) || typeof x === "number" && x >= 0 && x < Infinity,
);

/** A fit whose attenuation is further than this share from the law gets a warning. */
const TOLERATED_MISFIT = 0.05;

/** What attenuation makes of a fluid. */
export interface Losses {
  /** The speed that the equation takes. With a power law it is the one at high frequency. */
  readonly soundSpeed: number;
  readonly extension?: Extension;
}

function withTerm(scheme: CellScheme, term: CellTerm): CellScheme {
  return { ...scheme, terms: [...scheme.terms, term] };
}

/** Every field decays at the rate `γ`, so a wave keeps its shape and loses `γ/c` per length. So `γ` follows `c`. */
function damping(nepers: number, soundSpeed: number): Extension {
  const term: CellTerm = {
    rate({ algebra, q, U, weigh, speedRatio }) {
      const decaying = speedRatio ? weigh((points) => algebra.apply(points.V, q).scale(speedRatio(points))) : U;
      return decaying.scale(-nepers * soundSpeed);
    },
  };
  const change = (scheme: CellScheme) => withTerm(scheme, term);
  return {
    name: '"attenuation"',
    continuesOutside: true,
    changeIn: () => change,
    start: () => ({ identity: { given: nepers, numbers: [Math.log(nepers)] } }),
  };
}

/** Each term lags behind the pressure, `∂φ/∂t = r (p − φ)`, and takes `ε ∂φ/∂t` from the pressure's rate. */
function relaxationTerm({ rates, strengths }: Relaxation, carried: CarriedFields, scheme: CellScheme): CellTerm {
  const weights = new Vector(rates.map((rate, m) => -strengths[m] * rate));
  return {
    carried,
    rate({ algebra, q, J, weigh, speedRatio }) {
      const [p, ...velocity] = q.entries;
      const lags = new Vector(algebra.read(carried.name).entries.map((delayed) => p.sub(delayed)));
      const rate = new Vector([lags.dot(weights), ...velocity.map(() => 0)]);
      if (scheme.geometry.kind === "straight" && !isWeighted(scheme)) return rate.scale(J);
      // The loss per length goes as `ε/c`, so the strengths follow a speed that varies.
      return weigh((points) => algebra.apply(points.V, rate).scale(speedRatio?.(points) ?? 1));
    },
  };
}

/** A run starts in equilibrium, where every term has caught up with the pressure. */
function startInEquilibrium({ engine, work }: Problem, carried: CarriedFields): void {
  engine.recover();
  for (const { tables, count, scheme } of engine.cellClasses) {
    if (!scheme.terms.some((term) => term.carried === carried)) continue;
    for (let slot = 0; slot < count; slot++) {
      const [p] = tables.q.read(work.reset(), slot);
      tables[carried.name].write(slot, new Array(carried.count).fill(p));
    }
  }
}

function relaxation(law: PowerLaw, fit: Relaxation): Extension {
  const { rates, strengths } = fit;
  const carried: CarriedFields = {
    // Regions whose laws need different numbers of terms keep them in different tables.
    name: `relaxation in ${rates.length}`,
    count: rates.length,
    rate: ({ entries: [p] }, { entries }) => new Vector(entries.map((delayed, m) => p.sub(delayed).mul(rates[m]))),
    entering: ({ entries: [p] }) => new Vector(rates.map(() => p)),
  };
  const change = (scheme: CellScheme) => withTerm(scheme, relaxationTerm(fit, carried, scheme));
  return {
    name: '"attenuation"',
    // The terms store some energy for a while, and it counts again when they give it back.
    suppliesEnergy: true,
    continuesOutside: true,
    changeIn: () => change,
    start: (problem) => ({
      afterStep: (t) => t === 0 ? startInEquilibrium(problem, carried) : undefined,
      identity: { given: law, numbers: [...rates, ...strengths].map(Math.log) },
    }),
  };
}

/** `soundSpeed` is the phase speed, at a power law's own frequency. */
export function lossesOf(
  attenuation: Attenuation,
  soundSpeed: number,
  warn?: (message: string) => void,
): Losses {
  if (attenuation === 0) return { soundSpeed };
  if (typeof attenuation === "number") return { soundSpeed, extension: damping(attenuation, soundSpeed) };
  const law = parseOptions('"attenuation"', powerLawOptions, attenuation);
  const fit = fitRelaxation(law, soundSpeed);
  if (!fit.rates.length) return { soundSpeed };
  if (!(fit.misfit <= TOLERATED_MISFIT)) {
    warn?.(
      `The "attenuation" misses its power law by up to ${formatNumbers(Number((100 * fit.misfit).toPrecision(2)))}% ` +
        `between the frequencies ${fit.band.map((f) => formatNumbers(f)).join(" and ")}. Give it a narrower "band"`,
    );
  }
  return { soundSpeed: fit.soundSpeed, extension: relaxation(law, fit) };
}
