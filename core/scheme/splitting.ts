/** A right-hand side that is computed axis by axis, for a plugin that treats each part in its own way. */
import { Vector } from "../basics/expression.ts";
import { times } from "../basics/lists.ts";
import type { CellMetrics } from "./cell_metrics.ts";
import type { CellScheme, CellView, Splitting } from "./cell_scheme.ts";
import { type FaceTerms, rightHandSide } from "./right_hand_side.ts";

/** The rate of `U` in a cell at rest. */
export function splitRate(
  cell: CellView,
  scheme: CellScheme,
  splitting: Splitting,
  metrics: CellMetrics,
  faces: readonly FaceTerms[],
): Vector {
  const parts = times(scheme.element.dimension, (axis) => {
    // The cofactors weigh the matrices, so all but one of their components stand for all but one matrix.
    const only = (C: Vector) => new Vector(C.entries.map((component, a) => a === axis ? component : 0));
    const inVolumeAlong: CellMetrics["inVolume"] = (points) => {
      const whole = metrics.inVolume(points);
      return { ...whole, C: whole.C.map(only) };
    };
    const facesAlong = faces.map((face): FaceTerms => ({
      ...face,
      geometry: { ...face.geometry, C: only(face.geometry.C) },
      flux: face.units.fromLocal(splitting.share(face.view, axis, face.units.toLocalFlux(face.flux))),
    }));
    return rightHandSide(cell.algebra, scheme, cell.q, inVolumeAlong, facesAlong).dU;
  });
  return splitting.rate(cell, parts, (points) => metrics.inVolume(points).J);
}
