/** Traces: the values on its faces that a cell shows to its neighbours. */
import type { Algebra } from "../algebra/algebra.ts";
import type { Vector } from "../basics/expression.ts";
import type { Element } from "../element/element.ts";
import type { FacePoints } from "../element/faces.ts";
import type { CellScheme } from "./cell_scheme.ts";

/** Writes some fields' values at the quadrature points of all faces to a table. */
export function writeTraces(algebra: Algebra, { faceSets }: Element, table: string, fields: Vector): void {
  for (const { V, offset, points } of faceSets) {
    algebra.write(table, algebra.apply(V, fields), { first: offset, size: points.length });
  }
}

/** The first `count` fields of the neighbours at a set of the flux's points, found through a table of links. */
export function neighbourValues(
  algebra: Algebra,
  scheme: CellScheme,
  links: string,
  set: FacePoints,
  count: number,
): Vector {
  const { nodalFaces } = scheme.element;
  const range = { first: set.offset, size: (nodalFaces ?? set).points.length };
  const traces = algebra.gather(links, range, count, scheme.traceSize);
  return nodalFaces && set !== nodalFaces ? algebra.apply(nodalFaces.toPoints, traces) : traces;
}
