/** The tables and the pass of a class of faces: those with one boundary condition on one class of cells. */
import type { Algebra } from "../algebra/algebra.ts";
import type { TableSpec } from "../algebra/tables.ts";
import { Scalar, Vector } from "../basics/expression.ts";
import { isMoving } from "../geometry/cell_geometry.ts";
import type { Kernel } from "../program/recorder.ts";
import type { Boundary, BoundaryFace } from "../slots/boundary.ts";
import type { Face, Flux } from "../slots/flux.ts";
import { type CellScheme, fluxPointsPerFace, hasFluxAtNodes, tracePoints } from "./cell_scheme.ts";
import { type FaceGeometry, faceOf, fluxAcross, isLinearAtRest, requireVector } from "./face.ts";
import { localUnits, MEDIUM_ON_FACES, mediumTable, readMedium } from "./local_medium.ts";
import type { Physics } from "./physics.ts";

/** A wall counts as fast as the waves from this share of their speed, so that round-off cannot hide one at exactly that speed. */
export const NEARLY_WAVE_SPEED = 1 - 1e-9;

/**
 * A wall's memory is stored times its cell's Jacobian, as the fields are. Otherwise it would drown them, on small cells,
 * in every measure of the state's size.
 */
export const MEMORY_SCALE = "memory scale";

/** What is added to the rate of a wall's memory so that it stays behind when the mesh slides along the wall. */
export const MEMORY_DRIFT = "memory drift";

/** The table in which a wall that the wave drives leaves the arrays of {@linkcode LOAD_ARRAYS}. */
export const LOAD = "load";

/** The members of its `WallLoad`, and the wave speed. */
export const LOAD_ARRAYS = { push: 0, impedance: 1, swept: 2, waveSpeed: 3 };

/** The table with such a wall's `penalty`. */
export const PENALTY = "penalty";

/** A point on a boundary in a uniform medium, as its condition sees it. */
export function boundaryFaceOf(
  { physics, flux }: { readonly physics: Physics; readonly flux: Flux },
  inner: Vector,
  geometry: FaceGeometry,
  data: readonly Scalar[],
  memory: readonly Scalar[],
): BoundaryFace {
  return seenByCondition(faceOf(physics, inner, geometry), flux, data, memory);
}

function seenByCondition(face: Face, flux: Flux, data: readonly Scalar[], memory: readonly Scalar[]): BoundaryFace {
  return {
    ...face,
    data,
    memory,
    flux: (outer) => fluxAcross(flux, face, outer),
    upwind: (outer) => face.A(outer).sub(face.absA(outer.sub(face.inner))),
  };
}

export const pointsPerFace = ({ element }: CellScheme) => element.faces[0].places.length;
export const tracesPerFace = ({ element }: CellScheme) => tracePoints(element).length / element.faces.length;

/** The fields on one side of a face, which a table of links finds among the traces. */
export function gatherTraces(algebra: Algebra, links: string, cells: CellScheme): Vector {
  return algebra.gather(links, { first: 0, size: tracesPerFace(cells) }, cells.physics.fields.length, cells.traceSize);
}

/** Brings a flux from a face's quadrature points to the points at which its cell takes it. */
export function toFluxPoints(algebra: Algebra, cells: CellScheme, flux: Vector): Vector {
  return algebra.apply(hasFluxAtNodes(cells) ? cells.element.nodalFaces!.onOneFace.toNodes : [], flux);
}

/** The tables that every class of faces has, with its geometry at `size` points. */
export function faceTables(cells: CellScheme, size: number): TableSpec[] {
  return [
    { name: "flux", role: "derived", arrays: cells.physics.fields.length, size: fluxPointsPerFace(cells) },
    { name: "rest area", role: "constant", arrays: 1, size },
    { name: "C", role: "constant", arrays: isMoving(cells.geometry) ? 0 : cells.element.dimension, size },
  ];
}

export function geometryOf(algebra: Algebra, cells: CellScheme): FaceGeometry {
  const { dimension, facePoints } = cells.element;
  const [restArea] = algebra.read("rest area").entries;
  if (!isMoving(cells.geometry)) return { C: algebra.read("C"), g: Scalar.of(0), restArea, moving: false };
  const { entries } = algebra.gather("geometry", { first: 0, size: pointsPerFace(cells) }, dimension + 1, facePoints);
  return { C: new Vector(entries.slice(0, dimension)), g: entries[dimension], restArea, moving: true };
}

function fluxOf(boundary: Boundary, face: BoundaryFace): Vector {
  return requireVector(boundary.close(face), face.inner.entries.length, "boundary condition");
}

function memoryRateOf({ memory }: Boundary, face: BoundaryFace): Vector {
  return memory?.count ? requireVector(memory.rate(face), memory.count, "memory's rate", "number") : new Vector([]);
}

/**
 * Whether a condition is evaluated at the nodes of its faces, and keeps its memory there. That is exact on a flat face
 * at rest, if its formulas are linear. Data need not be a polynomial, and a load is wanted at quadrature points.
 */
export function closesAtNodes(boundary: Boundary, cells: CellScheme, driven = false): boolean {
  if (!hasFluxAtNodes(cells) || boundary.data?.count || driven) return false;
  const fields = cells.physics.fields.length;
  return isLinearAtRest(cells.physics, fields + (boundary.memory?.count ?? 0), (unknowns, geometry) => {
    const face = boundaryFaceOf(cells, new Vector(unknowns.slice(0, fields)), geometry, [], unknowns.slice(fields));
    return [...fluxOf(boundary, face).entries, ...memoryRateOf(boundary, face).entries];
  });
}

function closePass(algebra: Algebra, boundary: Boundary, cells: CellScheme, driven: boolean): void {
  const { element: { nodalFaces }, physics } = cells;
  const atNodes = closesAtNodes(boundary, cells, driven);
  const toPoints = nodalFaces && !atNodes ? nodalFaces.onOneFace.toPoints : [];
  const inner = algebra.apply(toPoints, gatherTraces(algebra, "inner", cells));
  const measured = geometryOf(algebra, cells);
  const isKept = cells.geometry.kind === "nodal" && cells.geometry.keepsWalls;
  const geometry = isKept ? { ...measured, g: Scalar.of(0) } : measured;
  const [scale = Scalar.of(1)] = algebra.read(MEMORY_SCALE).entries;
  const memory = algebra.read("memory").scale(Scalar.of(1).div(scale)).entries;
  const units = localUnits(physics, geometry, readMedium(algebra, MEDIUM_ON_FACES, physics));
  const plain = seenByCondition(units.faceOf(units.toLocal(inner)), cells.flux, algebra.read("data").entries, memory);
  const face = driven ? { ...plain, penalty: algebra.read(PENALTY).entries[0] } : plain;
  if (driven) {
    const { push, impedance, swept } = boundary.load!(face);
    const waveSpeed = Scalar.of(physics.waveSpeed).mul(face.medium?.speedRatio ?? 1);
    algebra.write(LOAD, new Vector([push, impedance, swept, waveSpeed]));
  }
  if (boundary.subsonic && geometry.moving) {
    algebra.requirePositive(face.speed.abs().neg().add(NEARLY_WAVE_SPEED * physics.waveSpeed));
  }

  const flux = units.fromLocal(fluxOf(boundary, face));
  algebra.write("flux", atNodes ? flux : toFluxPoints(algebra, cells, flux));
  if (!boundary.memory?.count) return;
  const rate = memoryRateOf(boundary, face);
  const drift = algebra.read(MEMORY_DRIFT);
  algebra.advance("memory", (drift.entries.length ? rate.add(drift) : rate).scale(scale));
}

export function faceKernel(boundary: Boundary, cells: CellScheme, driven = false): Kernel {
  const atNodes = closesAtNodes(boundary, cells, driven);
  const size = atNodes ? tracesPerFace(cells) : pointsPerFace(cells);
  const moving = isMoving(cells.geometry);
  const mayDrift = moving && cells.element.dimension > 1;
  const tables: TableSpec[] = [
    ...faceTables(cells, atNodes ? 1 : size),
    { name: "data", role: "given", arrays: boundary.data?.count ?? 0, size },
    { name: MEMORY_SCALE, role: "constant", arrays: boundary.memory?.count ? 1 : 0, size: 1 },
    { name: MEMORY_DRIFT, role: "given", arrays: mayDrift ? boundary.memory?.count ?? 0 : 0, size },
    { name: "memory", role: "evolved", arrays: boundary.memory?.count ?? 0, size },
    ...mediumTable(MEDIUM_ON_FACES, cells.physics, moving, size),
  ];
  if (driven) {
    tables.push({ name: LOAD, role: "derived", arrays: Object.keys(LOAD_ARRAYS).length, size });
    tables.push({ name: PENALTY, role: "constant", arrays: 1, size });
  }
  return {
    tables,
    links: { inner: tracesPerFace(cells), geometry: moving ? size : 0 },
    passes: { close: (algebra) => closePass(algebra, boundary, cells, driven) },
  };
}
