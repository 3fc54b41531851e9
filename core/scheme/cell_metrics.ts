/** The metric terms of a class of cells, whatever its geometry. */
import type { Algebra } from "../algebra/algebra.ts";
import type { Operator } from "../algebra/operator.ts";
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
import { MEDIUM_ON_FACES, readMedium } from "./local_medium.ts";
import { measureFrom, mediumInside } from "./weights.ts";

/** What weighs an integral at some points. */
export interface WeightFactors {
  /** The measure, which is 1 if the problem has none. */
  readonly m: Scalar;
  /** The medium, with an entry for each weight. It is a single 1 where the medium is uniform. */
  readonly Q: Vector;
}

export type WeightedFace = FaceGeometry & WeightFactors;

export interface CellMetrics {
  readonly placement: Placement;
  inVolume(points: VolumePoints): VolumeMetrics & WeightFactors;
  /** At the flux's points on one of the element's sets of faces. But `m` is always at the quadrature points. */
  onFaces(set: number): WeightedFace;
}

/** The part of the metric terms that depends on the kind of geometry. */
interface Shape {
  readonly placement: Placement;
  /** The coefficients of the position. */
  coefficients(): Vector;
  inVolume(points: VolumePoints): VolumeMetrics;
  onFaces(set: number): FaceGeometry;
}

function straightShape(algebra: Algebra, scheme: CellScheme, placement: Placement): Shape {
  const { D, tangents, toCoefficients } = affineFunctions(scheme.element);
  const g = Scalar.of(0);
  const { C, J } = cofactorsOf(algebra, D, placement.x);
  return {
    placement,
    coefficients: () => algebra.apply(toCoefficients, placement.x),
    inVolume: () => ({ C, g: C.map(() => g), J }),
    onFaces(set) {
      const C = algebra.perFace(faceNormal(algebra, tangents[set], placement.x), fluxPoints(scheme)[set].layout);
      return { C, g, restArea: lengthOf(C), moving: false };
    },
  };
}

function curvedShape(algebra: Algebra, { element, geometry }: CellScheme, placement: Placement): Shape {
  return {
    placement,
    coefficients: () => placement.x,
    inVolume: (points) => volumeMetrics(algebra, points, placement),
    onFaces(k) {
      const set = element.faceSets[k];
      const restArea = lengthOf(faceNormal(algebra, set.tangents, algebra.read("X")));
      algebra.compute(new Vector([restArea]));
      return { ...faceMetrics(algebra, set, placement), restArea, moving: isMoving(geometry) };
    },
  };
}

/** The `cofactors` at the volume points are computed unless they are given. */
export function cellMetrics(algebra: Algebra, scheme: CellScheme, cofactors?: readonly Vector[]): CellMetrics {
  const { element, geometry } = scheme;
  const placed = placeCell(algebra, geometry, element);
  const shape = geometry.kind === "straight"
    ? straightShape(algebra, scheme, placed)
    : curvedShape(algebra, scheme, cofactors ? { ...placed, cofactors } : withPotentials(algebra, element, placed));
  const measureAt = (V: Operator) => measureFrom(algebra, scheme, () => algebra.apply(V, shape.coefficients()));
  const inVolume = (points: VolumePoints) => ({
    ...shape.inVolume(points),
    m: measureAt(points.V),
    Q: mediumInside(algebra, scheme, points.range),
  });
  let whole: ReturnType<typeof inVolume> | undefined;
  return {
    placement: shape.placement,
    // A cell that is integrated in parts keeps nothing from one part to the next.
    inVolume: (points) => points === element.volume ? whole ??= inVolume(points) : inVolume(points),
    onFaces(set) {
      const { V, offset, points } = element.faceSets[set];
      const Q = readMedium(algebra, MEDIUM_ON_FACES, scheme.physics, { first: offset, size: points.length });
      return { ...shape.onFaces(set), m: measureAt(V), Q };
    },
  };
}
