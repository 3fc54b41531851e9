/** From patches to a mesh: each smooth piece of a patch is a cell, or is divided into several. */
import { type CellGroup, formatNumbers, type Mesh, referenceCells, type Shape } from "../../../core/mod.ts";
import { MeshError } from "../shared/mesh_file.ts";
import { cellForms } from "./cell_forms.ts";
import { type Corners, type Face, numberCorners } from "./corners.ts";
import { checkJoints } from "./joints.ts";
import { extentOf, type Geometry, SAME_POINT } from "./patch.ts";
import type { Piece } from "./piece.ts";
import { smoothPieces } from "./splitting.ts";

/** Each cell is sampled many times over, so a mistaken count must not be tried. Refine with the basis's spans. */
const MAX_CELLS = 50_000;

function addTo<T>(lists: Map<string, T[]>, names: Iterable<string>, item: T): void {
  for (const name of new Set(names)) {
    if (!lists.has(name)) lists.set(name, []);
    lists.get(name)!.push(item);
  }
}

function boundariesOf(faces: readonly Face[], { defaultNames }: Geometry): Map<string, (readonly number[])[]> {
  const boundaries = new Map<string, (readonly number[])[]>();
  for (const { corners, sides } of faces) {
    const sources = sides.flatMap(({ piece, side }) => piece.patchSide(side) ?? []);
    const names = sources.flatMap(({ patch, side }) => patch.sideNames[side]);
    if (names.length === 0 && sides.length === 1 && defaultNames) names.push(defaultNames[sources[0].side]);
    addTo(boundaries, names, corners);
  }
  return boundaries;
}

/** Divides the pieces `count` times along each axis, or a little more often if their corners do not tell them apart. */
function divide(pieces: readonly Piece[], shape: Shape, count: number, tolerance: number): [Piece[], Corners] {
  const reference = referenceCells[shape];
  const total = pieces.length * count ** reference.dimension;
  if (total > MAX_CELLS) {
    throw new MeshError(
      `${pieces.length} smooth pieces with "cells": ${count} make ${total} cells, and the limit is ${MAX_CELLS}. ` +
        `Use fewer cells, with more "spans" in the basis`,
    );
  }
  for (let tried = count; tried <= Math.max(count, 3); tried++) {
    const cells = pieces.flatMap((piece) => piece.divide(tried));
    const corners = numberCorners(cells, reference, tolerance);
    if (corners) return [cells, corners];
  }
  throw new MeshError(
    `some corners of cells are within ${formatNumbers(tolerance)} of each other, a millionth of the geometry's size, ` +
      "and cannot be told apart. Look for a collapsed edge, or for knots that nearly coincide",
  );
}

/** The mesh of some patches. `count` divides each smooth piece along each axis, and `scale` multiplies coordinates. */
export function meshOfPatches(geometry: Geometry, count: number, scale: number): Mesh {
  const dimension = geometry.patches[0].axes.length;
  const shape = dimension === 2 ? "quadrilateral" : "hexahedron";
  const tolerance = SAME_POINT * extentOf(geometry.patches.flatMap(({ points }) => points));
  const pieces = smoothPieces(geometry.patches, tolerance);
  const warnings = checkJoints(geometry, pieces, tolerance);
  const [cells, corners] = divide(pieces, shape, count, tolerance);
  const forms = cellForms(cells);

  const points = [...corners.points];
  const groups = forms.map(({ cells: members, nodes, nodeWeights }): CellGroup => {
    const numbers = members.flatMap((cell) =>
      nodes.map((r, k) => corners.ofCells[cell][k] ?? points.push(cells[cell].position(r)) - 1)
    );
    return { shape, count: members.length, nodes: Int32Array.from(numbers), nodeWeights };
  });
  const regions = new Map<string, number[]>();
  forms.flatMap((form) => form.cells).forEach((cell, number) => addTo(regions, cells[cell].patch.regions, number));
  const boundaries = boundariesOf(corners.faces, geometry);
  const coordinates = Float64Array.from(points.flat());
  return {
    dimension,
    census: groups.map(({ count }) => ({ shape, count })),
    build: () => ({ coordinates: coordinates.map((x) => x * scale), groups, boundaries, regions, warnings }),
  };
}
