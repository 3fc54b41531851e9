/** The metric terms of a class of cells, whatever its geometry. */
import type { Algebra } from "../algebra/algebra.ts";
import { affineFunctions } from "../element/affine.ts";
import type { VolumePoints } from "../element/element.ts";
import { Scalar, Vector } from "../basics/expression.ts";
import { isMoving, placeCell } from "../geometry/cell_geometry.ts";
import {
  cofactorsOf,
  faceMetrics,
  faceNormal,
  lengthOf,
  type Placement,
  type VolumeMetrics,
  volumeMetrics,
  withPotentials,
} from "../geometry/metrics.ts";
import { type CellScheme, fluxPoints } from "./cell_scheme.ts";
import type { FaceGeometry } from "./face.ts";

export interface CellMetrics {
  readonly placement: Placement;
  inVolume(points: VolumePoints): VolumeMetrics;
  /** At the flux's points on one of the element's sets of faces. */
  onFaces(set: number): FaceGeometry;
}

function straightMetrics(algebra: Algebra, scheme: CellScheme, placement: Placement): CellMetrics {
  const { D, tangents } = affineFunctions(scheme.element);
  const g = Scalar.of(0);
  const { C, J } = cofactorsOf(algebra, D, placement.x);
  return {
    placement,
    inVolume: () => ({ C, g: C.map(() => g), J }),
    onFaces(set) {
      const C = algebra.perFace(faceNormal(algebra, tangents[set], placement.x), fluxPoints(scheme)[set].layout);
      return { C, g, restArea: lengthOf(C), moving: false };
    },
  };
}

/** The `potentials` of the curl form are computed unless they are given. */
export function cellMetrics(algebra: Algebra, scheme: CellScheme, potentials?: readonly Vector[]): CellMetrics {
  const { element, geometry } = scheme;
  const placed = placeCell(algebra, geometry, element);
  if (geometry.kind === "straight") return straightMetrics(algebra, scheme, placed);
  const placement = potentials ? { ...placed, potentials } : withPotentials(algebra, element, placed);
  let whole: VolumeMetrics | undefined;
  return {
    placement,
    // A cell that is integrated in parts keeps nothing from one part to the next.
    inVolume: (points) =>
      points === element.volume
        ? whole ??= volumeMetrics(algebra, points, placement)
        : volumeMetrics(algebra, points, placement),
    onFaces(k) {
      const set = element.faceSets[k];
      const restArea = lengthOf(faceNormal(algebra, set.tangents, algebra.read("X")));
      algebra.compute(new Vector([restArea]));
      return { ...faceMetrics(algebra, set, placement), restArea, moving: isMoving(geometry) };
    },
  };
}

/** The Jacobian: evolved where the cell moves, a single number where it is straight, and else its projection. */
export function jacobianOf(algebra: Algebra, { element, geometry }: CellScheme): Scalar {
  if (geometry.kind !== "straight") return algebra.read("J").entries[0];
  return cofactorsOf(algebra, affineFunctions(element).D, algebra.read("X")).J;
}
