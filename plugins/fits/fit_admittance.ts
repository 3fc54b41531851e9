/** A passive admittance for a wall, found one branch at a time. */
import { peakOf } from "../analysis/record.ts";
import { type Admittance, admittanceAt, type Branch } from "./admittance.ts";
import { type Band, spreadOver } from "./band.ts";
import { type LeastSquares, logistic, logit, minimize, type Minimum } from "./least_squares.ts";
import { type Demand, type Fluid, targetOf, type WallDescription } from "./wall_targets.ts";

export interface AdmittanceFit extends Admittance {
  /**
   * The largest error in the band: of the complex reflection head-on, or for `absorption` of the diffuse absorption,
   * against the table capped at 0.95.
   */
  readonly misfit: number;
  /** Where the fit holds. It is narrower than the band that was asked for if a table of impedances ends inside that. */
  readonly band: Band;
}

const MOST_BRANCHES = 6;
/** A branch with no loss would have an endless gain and no width. At this gain its loss is already too small to see. */
const MOST_GAIN = 1000;
/** The share of the misfit that more branches must leave, at most, to be kept. */
const WORTHWHILE = 0.9;
/** No rate of the wall may exceed this many times the top of the band, or the wall would shorten the time step. */
const FASTEST = 2;
/** Every first guess at a new branch gets a few steps, and the best few are then followed to the end. */
const SCREENING_TRIALS = 5;
const FINALISTS = 4;
const FINAL_TRIALS = 80;

/** The parameters are the constant's logarithm, and for each branch the logits of its three numbers. */
function admittanceOf(parameters: readonly number[], ceiling: number): Admittance {
  const branches: Branch[] = [];
  for (let at = 1; at < parameters.length; at += 3) {
    branches.push({
      gain: MOST_GAIN * logistic(parameters[at]),
      width: ceiling * logistic(parameters[at + 1]),
      frequency: ceiling * logistic(parameters[at + 2]),
    });
  }
  return { constant: Math.exp(parameters[0]), branches };
}

/** The rate at which the branches act back on the wall's pressure, over the ceiling. */
function stiffnessOf({ constant, branches }: Admittance, ceiling: number): number {
  return branches.reduce((sum, { gain, width }) => sum + gain * width, 0) / (1 + constant) / ceiling;
}

/** The derivatives of a demand's two residuals by each parameter. */
function derivativesOf(demand: Demand, admittance: Admittance, ceiling: number): number[][] {
  const f = demand.frequency;
  const [re, im] = admittanceAt(admittance, f);
  const nudge = 1e-6 * Math.hypot(re, im);
  const base = demand.residuals([re, im]);
  const alongRe = demand.residuals([re + nudge, im]);
  const alongIm = demand.residuals([re, im + nudge]);
  return base.map((residual, k) => {
    const byRe = (alongRe[k] - residual) / nudge;
    const byIm = (alongIm[k] - residual) / nudge;
    const row = [byRe * admittance.constant];
    for (const { gain, width, frequency } of admittance.branches) {
      // A branch is gain / (1 + i x), where x is its detuning.
      const x = (f - frequency * frequency / f) / width;
      const share = 1 / (1 + x * x);
      const byDetuning = gain * share * share * (-2 * x * byRe + (x * x - 1) * byIm);
      row.push(
        gain * share * (byRe - x * byIm) * (1 - gain / MOST_GAIN),
        -byDetuning * x * (1 - width / ceiling),
        -byDetuning * 2 * frequency * frequency / (f * width) * (1 - frequency / ceiling),
      );
    }
    return row;
  });
}

/** The demands' residuals, and a last one that holds the stiffness down. */
function problemOf(demands: readonly Demand[], ceiling: number): LeastSquares {
  return {
    residuals(parameters) {
      const admittance = admittanceOf(parameters, ceiling);
      const residuals: number[] = [];
      for (const demand of demands) residuals.push(...demand.residuals(admittanceAt(admittance, demand.frequency)));
      residuals.push(Math.max(0, stiffnessOf(admittance, ceiling) - 1));
      return residuals;
    },
    jacobian(parameters) {
      const admittance = admittanceOf(parameters, ceiling);
      const rows: number[][] = [];
      for (const demand of demands) rows.push(...derivativesOf(demand, admittance, ceiling));
      const { constant, branches } = admittance;
      const stiffness = stiffnessOf(admittance, ceiling);
      if (stiffness <= 1) return [...rows, parameters.map(() => 0)];
      const byBranch = branches.flatMap((branch) => {
        const part = stiffnessOf({ constant, branches: [branch] }, ceiling);
        return [part * (1 - branch.gain / MOST_GAIN), part * (1 - branch.width / ceiling), 0];
      });
      return [...rows, [-stiffness * constant / (1 + constant), ...byBranch]];
    },
  };
}

/** The parameters of new branches across the band: narrow and wide, weak and strong. */
function firstGuesses([low]: Band, ceiling: number): number[][] {
  return spreadOver([low / 2, 0.75 * ceiling], 12).flatMap((frequency) =>
    [0.3, 2].flatMap((width) =>
      [0.03, 0.3, 2].map((
        gain,
      ) => [logit(gain / MOST_GAIN), logit(width * frequency / ceiling), logit(frequency / ceiling)])
    )
  );
}

function byCost(a: Minimum, b: Minimum): number {
  return a.cost - b.cost;
}

/** Fits a wall with as few branches as it needs, up to six. The same wall always gives the same fit. */
export function fitAdmittance(wall: WallDescription, fluid: Fluid): AdmittanceFit {
  const { band, fitted, checked } = targetOf(wall, fluid);
  const ceiling = FASTEST * band[1];
  const problem = problemOf(fitted, ceiling);
  const roughProblem = problemOf(fitted.filter((_, k) => k % 3 === 0), ceiling);
  /** A fit, and the largest of its misfits over their tolerances. */
  const judge = ({ parameters }: Minimum) => {
    const admittance = admittanceOf(parameters, ceiling);
    const misfits = checked.map((demand) => demand.misfit(admittanceAt(admittance, demand.frequency)));
    const excess = peakOf(misfits.map((misfit, k) => misfit / checked[k].tolerance));
    return { fit: { ...admittance, misfit: peakOf(misfits), band }, excess };
  };

  let current = minimize(problem, [Math.log(0.1)], FINAL_TRIALS);
  let best = judge(current);
  for (let count = 1; count <= MOST_BRANCHES && best.excess > 1; count++) {
    const screened = firstGuesses(band, ceiling)
      .map((branch) => minimize(roughProblem, [...current.parameters, ...branch], SCREENING_TRIALS))
      .sort(byCost);
    [current] = screened.slice(0, FINALISTS)
      .map(({ parameters }) => minimize(problem, parameters, FINAL_TRIALS))
      .sort(byCost);
    const next = judge(current);
    if (next.excess < WORTHWHILE * best.excess) best = next;
  }
  return best.fit;
}
