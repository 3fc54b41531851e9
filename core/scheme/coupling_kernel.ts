/** The tables and the pass of one side of the faces that have the same couplings between the same two classes. */
import type { Algebra } from "../algebra/algebra.ts";
import type { TableSpec } from "../algebra/tables.ts";
import type { Vector } from "../basics/expression.ts";
import { isMoving } from "../geometry/cell_geometry.ts";
import type { Kernel } from "../program/recorder.ts";
import { type CellScheme, hasFluxAtNodes } from "./cell_scheme.ts";
import type { CoupledFace, Coupling } from "./coupling.ts";
import { fluxAcross, requireVector } from "./face.ts";
import { faceTables, gatherTraces, geometryOf, pointsPerFace, toFluxPoints, tracesPerFace } from "./face_kernel.ts";
import { localUnits, MEDIUM_BEYOND, MEDIUM_ON_FACES, mediumTable, readMedium } from "./local_medium.ts";

/** The table that holds the data of the coupling with this place in its list. */
export function couplingData(index: number): string {
  return `data ${index}`;
}

/** On a flat face at rest, a linear formula without data gives a polynomial, so it needs no quadrature. */
function staysAtNodes(couplings: readonly Coupling[], cells: CellScheme, beyond: CellScheme): boolean {
  return hasFluxAtNodes(cells) && !beyond.physics.weightCount &&
    couplings.every(({ data }) => !data);
}

function couplePass(algebra: Algebra, couplings: readonly Coupling[], cells: CellScheme, beyond: CellScheme): void {
  const { element: { nodalFaces }, physics } = cells;
  const fields = physics.fields.length;
  const atNodes = staysAtNodes(couplings, cells, beyond);
  const toPoints = nodalFaces && !atNodes ? nodalFaces.onOneFace.toPoints : [];
  const stateOf = (side: string) => algebra.apply(toPoints, gatherTraces(algebra, side, cells));
  const geometry = geometryOf(algebra, cells);
  const here = localUnits(physics, geometry, readMedium(algebra, MEDIUM_ON_FACES, physics));
  const there = beyond.physics === physics
    ? here
    : localUnits(beyond.physics, geometry, readMedium(algebra, MEDIUM_BEYOND, beyond.physics));
  const own = here.faceOf(here.toLocal(stateOf("inner")));

  const faceFor = (index: number, outer: Vector): CoupledFace => ({
    ...own,
    outer,
    innerScales: here.scales,
    outerScales: there.scales,
    beyond: there.faceOf(outer),
    data: algebra.read(couplingData(index)).entries,
    flux: (state, face = own) => fluxAcross(cells.flux, face, state),
  });

  const outer = couplings.reduce(
    (state, coupling, index) => requireVector(coupling.outer?.(faceFor(index, state)) ?? state, fields, "coupling"),
    there.toLocal(stateOf("outer")),
  );
  const deciding = couplings.findIndex(({ across }) => across);
  const flux = deciding < 0
    ? fluxAcross(cells.flux, own, outer)
    : requireVector(couplings[deciding].across!(faceFor(deciding, outer)), fields, "coupling");
  const scaled = here.fromLocal(flux);
  algebra.write("flux", atNodes ? scaled : toFluxPoints(algebra, cells, scaled));
}

export function couplingKernel(couplings: readonly Coupling[], cells: CellScheme, beyond: CellScheme): Kernel {
  const size = staysAtNodes(couplings, cells, beyond) ? 1 : pointsPerFace(cells);
  const moving = isMoving(cells.geometry);
  const tables: TableSpec[] = [
    ...faceTables(cells, size),
    ...couplings.map(({ data }, index): TableSpec => ({
      name: couplingData(index),
      role: "given",
      arrays: data?.count ?? 0,
      size,
    })),
    ...mediumTable(MEDIUM_ON_FACES, cells.physics, moving, size),
    ...beyond.physics === cells.physics ? [] : mediumTable(MEDIUM_BEYOND, beyond.physics, moving, size),
  ];
  return {
    tables,
    links: { inner: tracesPerFace(cells), outer: tracesPerFace(cells), geometry: moving ? size : 0 },
    passes: { close: (algebra) => couplePass(algebra, couplings, cells, beyond) },
  };
}
