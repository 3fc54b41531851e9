/**
 * How a study keeps the stepper's own error below the value that it reports. Near its stability limit an explicit
 * stepper damps the fastest modes of the mesh, so the choice follows from how much energy those modes hold.
 */
import type { Spec } from "../../mod.ts";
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

function stepping(plot: Plot, spec: Spec): Omit<Spec["time"], "end"> {
  // In 1D a run costs almost nothing, and the time error can go to round-off.
  if (dimensionOf(plot) === 1) return { stepper: { type: "extrapolation", order: 12 }, cfl: 1 / 8 };
  // Spline patches have few faces, so a penalty takes far less energy there, and the stepper must too.
  if (damps(spec)) {
    return { stepper: "low-storage-rk4", cfl: Number(choiceOf(spec.basis).spans) > 1 ? 1 / 2 : undefined };
  }
  // Relaxation changes the energy by the scheme's own rate and no more, so a rate that is not zero still shows.
  if (conserves(spec)) return { stepper: "relaxation" };
  const rough = plot.hasJump || Number(choiceOf(spec.basis).degree) <= 2;
  return { stepper: { type: "extrapolation", order: rough ? 12 : 8 } };
}

/** The spec of one of a plot's points, with its stepper and step. */
export function withSmallTimeError(plot: Plot, spec: Spec): Spec {
  return { ...spec, time: { ...spec.time, ...stepping(plot, spec) } };
}
