/**
 * How a study keeps the stepper's own error below the value that it reports. Near its stability limit an explicit
 * stepper damps the fastest modes of the mesh, so the choice follows from how much energy those modes hold.
 */
import type { Spec } from "../../mod.ts";
import { dormandPrince } from "./dormand_prince.ts";
import { choiceOf } from "./overrides.ts";
import { dimensionOf, type Plot } from "./plot.ts";

/** Whether the scheme keeps the energy exactly, so that any change is the stepper's. */
export function conserves({ flux, massInverse }: Spec): boolean {
  return choiceOf(flux).type === "central" && choiceOf(massInverse)?.type === "exact";
}

/** Whether the flux is known to damp the fastest modes by itself. Without waves, a penalty is too weak to. */
function damps({ flux, equation }: Spec): boolean {
  const { type, tau = 1 } = choiceOf(flux);
  return choiceOf(equation).type === "acoustics" && (type === "upwind" || type === "penalty" && Number(tau) >= 1);
}

/** Each share keeps the time error of the paper's finest meshes to a few parts in a thousand of the energy change. */
function shareOfStep(plot: Plot, spec: Spec): number {
  if (damps(spec)) return 1;
  if (plot.hasJump) return 0.4;
  const { degree, spans = 1 } = choiceOf(spec.basis);
  // On a patch of many spans the step is set by the modes at its ends, which smooth data hardly reach.
  if (Number(spans) > 2) return 1;
  // Without waves the automatic step is long beside the motion's own period.
  return Number(degree) <= 2 || choiceOf(spec.equation).type !== "acoustics" ? 0.5 : 0.8;
}

function stepping(plot: Plot, spec: Spec): Omit<Spec["time"], "end"> {
  // In 1D a run costs almost nothing, and the time error can go to round-off.
  if (dimensionOf(plot) === 1) return { stepper: { type: "extrapolation", order: 12 }, cfl: 1 / 8 };
  // Relaxation changes the energy by the scheme's own rate and no more, so a rate that is not zero still shows.
  if (conserves(spec)) return { stepper: "relaxation" };
  return { stepper: dormandPrince, cfl: shareOfStep(plot, spec) };
}

/** The spec of one of a plot's points, with its stepper and step. */
export function withSmallTimeError(plot: Plot, spec: Spec): Spec {
  return { ...spec, time: { ...spec.time, ...stepping(plot, spec) } };
}
