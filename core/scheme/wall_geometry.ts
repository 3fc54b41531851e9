/**
 * A boundary condition needs the geometry of its faces before the cells are updated. So moving cells at walls compute
 * that of all their faces in a pass of its own, and their update reads it back instead of computing it again.
 */
import type { Algebra } from "../algebra/algebra.ts";
import type { TableSpec } from "../algebra/tables.ts";
import { Vector } from "../basics/expression.ts";
import { chunks } from "../basics/lists.ts";
import type { Element } from "../element/element.ts";
import { placeCell } from "../geometry/cell_geometry.ts";
import { curlCofactors } from "../geometry/metrics.ts";
import { type CellMetrics, cellMetrics } from "./cell_metrics.ts";
import type { CellScheme } from "./cell_scheme.ts";

/** The table and the pass of `Σ n_j C_j` and `g·n` at the face points. */
export const WALL_GEOMETRY = "wall geometry";

/** The table and the pass of the face points' positions. Only users' functions and messages need them. */
export const WALL_POINTS = "wall points";

/** The curl form shares most of its work between the faces and the volume, so that pass leaves these as well. */
const COFACTORS = "cofactors";

export function wallTables({ dimension, facePoints, volumePoints, potentials }: Element): TableSpec[] {
  return [
    { name: WALL_GEOMETRY, role: "derived", arrays: dimension + 1, size: facePoints },
    { name: WALL_POINTS, role: "derived", arrays: dimension, size: facePoints },
    { name: COFACTORS, role: "derived", arrays: potentials ? dimension ** 2 : 0, size: volumePoints },
  ];
}

function geometryPass(algebra: Algebra, scheme: CellScheme): void {
  const metrics = cellMetrics(algebra, scheme);
  const { potentials } = metrics.placement;
  if (potentials) {
    const rows = curlCofactors(algebra, scheme.element.volume, potentials);
    algebra.write(COFACTORS, new Vector(rows.flatMap(({ entries }) => entries)));
  }
  scheme.element.faceSets.forEach(({ offset, points }, set) => {
    const { C, g } = metrics.onFaces(set);
    algebra.write(WALL_GEOMETRY, new Vector([...C.entries, g]), { first: offset, size: points.length });
  });
}

function pointsPass(algebra: Algebra, { geometry, element }: CellScheme): void {
  const { x } = placeCell(algebra, geometry, element);
  for (const { V, offset, points } of element.faceSets) {
    algebra.write(WALL_POINTS, algebra.apply(V, x).add(algebra.read("origin")), { first: offset, size: points.length });
  }
}

export function wallPasses(scheme: CellScheme): Record<string, (algebra: Algebra) => void> {
  return {
    [WALL_GEOMETRY]: (algebra) => geometryPass(algebra, scheme),
    [WALL_POINTS]: (algebra) => pointsPass(algebra, scheme),
  };
}

/** The metric terms, with those that the pass above has left. What they replace is never computed, as nothing uses it. */
export function storedMetrics(algebra: Algebra, scheme: CellScheme): CellMetrics {
  const { dimension, faceSets, potentials } = scheme.element;
  const stored = potentials && chunks(algebra.read(COFACTORS).entries, dimension).map((part) => new Vector(part));
  const metrics = cellMetrics(algebra, scheme, stored);
  return {
    ...metrics,
    onFaces(set) {
      const { offset, points } = faceSets[set];
      const { entries } = algebra.read(WALL_GEOMETRY, { first: offset, size: points.length });
      return { ...metrics.onFaces(set), C: new Vector(entries.slice(0, dimension)), g: entries[dimension] };
    },
  };
}
