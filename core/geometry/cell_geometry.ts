/** The tables that place a class of cells, and how a kernel reads them. */
import type { Algebra } from "../algebra/algebra.ts";
import type { TableSpec } from "../algebra/tables.ts";
import type { Element } from "../element/element.ts";
import { Vector } from "../basics/expression.ts";
import { chunks } from "../basics/lists.ts";
import type { Placement } from "./metrics.ts";

/**
 * - `straight`: at rest, and linear in the reference coordinates.
 * - `curved`: at rest, in any other way.
 * - `separable`: moved by `terms` fixed shapes, each times a direction that all cells share.
 * - `nodal`: moved by positions and velocities that are given at every node. Those of a `stateful` motion
 *   cannot be known ahead. If it `keepsWalls`, boundaries have no speed along their normals.
 */
export type Geometry =
  | { readonly kind: "straight" | "curved" }
  | { readonly kind: "nodal"; readonly stateful?: boolean; readonly keepsWalls?: boolean }
  | { readonly kind: "separable"; readonly terms: number };

export function isMoving({ kind }: Geometry): boolean {
  return kind === "separable" || kind === "nodal";
}

/**
 * Positions are measured from each cell's `origin`, so that their derivatives lose no digits far from the mesh's own.
 * `X` is the undeformed position: an affine function in a straight cell, and else coefficients.
 */
export function geometryTables(geometry: Geometry, { dimension: d, size }: Element): TableSpec[] {
  const tables: TableSpec[] = [
    { name: "origin", role: "constant", arrays: d, size: 1 },
    { name: "X", role: "constant", arrays: d, size: geometry.kind === "straight" ? 1 + d : size },
  ];
  if (geometry.kind === "separable") {
    tables.push({ name: "shapes", role: "constant", arrays: geometry.terms, size });
    tables.push({ name: "directions", role: "given", arrays: geometry.terms * d, size: 1, global: true });
    tables.push({ name: "rates", role: "given", arrays: geometry.terms * d, size: 1, global: true });
  }
  if (geometry.kind === "nodal") {
    tables.push({ name: "position", role: "given", arrays: d, size });
    tables.push({ name: "velocity", role: "given", arrays: d, size });
  }
  return tables;
}

/** Adds to `start` each of a separable motion's shapes, times its vector in a global table. */
export function displaced(algebra: Algebra, table: "directions" | "rates", start: Vector, shapes: Vector): Vector {
  return chunks(algebra.read(table).entries, start.entries.length)
    .reduce((total, direction, k) => total.add(new Vector(direction).scale(shapes.entries[k])), start);
}

export function placeCell(algebra: Algebra, geometry: Geometry, element: Element): Placement {
  const X = algebra.read("X");
  if (geometry.kind === "nodal") {
    const [x, velocity] = ["position", "velocity"].map((name) =>
      algebra.apply(element.interpolate, algebra.read(name))
    );
    return { x, velocity };
  }
  if (geometry.kind !== "separable") return { x: X, velocity: X.scale(0) };
  const shapes = algebra.read("shapes");
  const placed = {
    x: displaced(algebra, "directions", X, shapes),
    velocity: displaced(algebra, "rates", X.scale(0), shapes),
  };
  algebra.compute(placed.x, placed.velocity);
  return placed;
}
