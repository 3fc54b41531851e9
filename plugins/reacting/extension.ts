/** What all the reacting walls of a run share: the report of their fits, and the watch on their motion. */
import { type Boundary, formatNumbers } from "../../core/mod.ts";
import type { Extension, ExtensionRun, FaceClass, Problem } from "../../core/unstable.ts";
import { restWatch } from "./rest_watch.ts";
import { type WallFit, withCurves, withoutCurves } from "./wall_fit.ts";

/** The key under which a reacting boundary holds its fit. */
export const FIT = Symbol("fit");

/** The key under which it says whether it is a porous layer. */
export const POROUS = Symbol("porous");

/** A fit that is further than this from what was given gets a warning. */
const TOLERATED_MISFIT = 0.05;

function fitOf(boundary: Boundary): WallFit | undefined {
  return (boundary as { [FIT]?: WallFit })[FIT];
}

function misfitWarning(name: string, { misfit, band }: WallFit): string {
  return `The reacting wall "${name}" differs from its description by up to ${misfit.toPrecision(2)} between the ` +
    `frequencies ${formatNumbers(band[0])} and ${formatNumbers(band[1])}, since no passive wall with six resonances ` +
    'comes closer. Give it a narrower "band" or smoother data, and check that impedances go as exp(+iωt). ' +
    "fitWall shows the fit";
}

/** A layer's pores hold the fluid, so where that varies each point would need a fit of its own. */
function refusePorousInVaryingFluid({ cells, condition: { name, boundary } }: FaceClass): void {
  if (!cells.scheme.physics.equation.medium || !(boundary as { [POROUS]?: boolean })[POROUS]) return;
  throw new Error(
    `The "reacting" wall "${name}" cannot be "porous" where "soundSpeed" or "density" is a function. Give it an ` +
      '"impedance" or an "absorption", or give the cells along it a uniform fluid with "media"',
  );
}

function start(problem: Problem): ExtensionRun {
  const walls = problem.engine.faceClasses.filter(({ condition }) => fitOf(condition.boundary));
  walls.forEach(refusePorousInVaryingFluid);
  // A wall that touches several media has a fit for each, and the worst is reported.
  const fits = new Map<string, WallFit>();
  const own = walls.map(({ condition: { name, boundary } }) => [name, withoutCurves(fitOf(boundary)!)] as const);
  for (const [name, fit] of problem.ranks.gather(own).flat()) {
    if (fit.misfit >= (fits.get(name)?.misfit ?? 0)) fits.set(name, withCurves(fit));
  }
  for (const [name, fit] of fits) if (fit.misfit > TOLERATED_MISFIT) problem.warn(misfitWarning(name, fit));
  const onMovingCells = walls.filter(({ cells }) => cells.moving);
  return {
    afterStep: onMovingCells.length ? restWatch(problem, onMovingCells) : undefined,
    results: () => ({ reacting: Object.fromEntries(fits) }),
  };
}

export const reactingWalls: Extension = { name: "reacting walls", start };
