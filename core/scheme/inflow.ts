/**
 * What flows in where a boundary moves outward through the fluid. It needs the gradient on the face, which a class of
 * faces finds by itself from its cells' coefficients, in a pass of its own. So no other face pays for it.
 */
import type { Algebra } from "../algebra/algebra.ts";
import type { Operator } from "../algebra/operator.ts";
import type { TableSpec } from "../algebra/tables.ts";
import { Scalar, Vector } from "../basics/expression.ts";
import { times } from "../basics/lists.ts";
import { affineFunctions } from "../element/affine.ts";
import type { Sampling } from "../element/element.ts";
import { endGain, orderFrom, samplingOnFace, totalOnFace } from "../element/one_face.ts";
import { displaced, geometryTables, isMoving } from "../geometry/cell_geometry.ts";
import { cofactorsOf } from "../geometry/metrics.ts";
import type { Kernel } from "../program/recorder.ts";
import type { Boundary } from "../slots/boundary.ts";
import type { Face } from "../slots/flux.ts";
import type { CellScheme } from "./cell_scheme.ts";
import { requireVector } from "./face.ts";
import { geometryOf, toFluxPoints } from "./face_kernel.ts";
import {
  type LocalUnits,
  localUnits,
  MEDIUM_INSIDE,
  MEDIUM_ON_FACES,
  mediumTable,
  readMedium,
} from "./local_medium.ts";

/** The pass that adds the inflow to a face's flux. */
export const INFLOW = "inflow";

/** The table with a number for each face, which is positive if any of its points moves outward. */
export const OUTWARD = "outward";

/** The table with 1 for each face that takes an inflow, and 0 for one at a sharp edge, which takes none. */
export const SMOOTH = "smooth";

/** Nothing flows in below this share of the wave speed, since a derived velocity magnifies a fixed wall's round-off. */
const AT_REST = 1e-9;

/** Whether a condition's inflow can act on these cells. */
export function hasInflow({ inflow }: Boundary, { geometry, physics }: CellScheme): boolean {
  const movesThroughFluid = isMoving(geometry) || physics.equation.flow !== undefined;
  return inflow !== undefined && movesThroughFluid;
}

/** How the pass sees a face's cell: the number that it takes the face to have, and the coefficients' order if that changes. */
export function viewFrom(
  { element, geometry, physics }: CellScheme,
  face: number,
): { place: number; order?: number[] } {
  // Neither a straight cell's position nor a varying medium is kept as such coefficients.
  const order = geometry.kind === "straight" || physics.weightCount ? undefined : orderFrom(element)(face);
  return { place: order ? 0 : face, order };
}

/** The name of the links to all entries of one of the cell's tables. */
export function cellLinks(table: string): string {
  return `cell's ${table}`;
}

/** The cell's tables that the pass reads. */
export function tablesOfCell({ geometry, element, physics }: CellScheme): TableSpec[] {
  const placing = geometry.kind === "nodal" ? ["position"] : ["X", "shapes"];
  return [
    { name: "q", role: "derived", arrays: physics.fields.length, size: element.size },
    ...geometryTables(geometry, element).filter(({ name }) => placing.includes(name)),
    ...mediumTable(MEDIUM_INSIDE, physics, true, element.volumePoints),
  ];
}

function outwardSpeed({ speed, waveSpeed }: Face): Scalar {
  return speed.sub(AT_REST * waveSpeed);
}

function unitsOf(algebra: Algebra, cells: CellScheme): LocalUnits {
  return localUnits(cells.physics, geometryOf(algebra, cells), readMedium(algebra, MEDIUM_ON_FACES, cells.physics));
}

/** Leaves a note of whether the face needs the pass in this stage. */
function markOutward(algebra: Algebra, cells: CellScheme): void {
  const face = unitsOf(algebra, cells).faceOf(new Vector([]));
  algebra.write(OUTWARD, algebra.apply(totalOnFace(cells.element), new Vector([outwardSpeed(face).max(0)])));
}

function readOfCell(algebra: Algebra, cells: CellScheme, table: string): Vector {
  const { arrays, size } = tablesOfCell(cells).find(({ name }) => name === table)!;
  return algebra.gather(cellLinks(table), { first: 0, size }, arrays, size);
}

/** The cofactors at the points where `D` takes the derivatives. */
function cofactorsAt(algebra: Algebra, cells: CellScheme, D: readonly Operator[]): { C: Vector[]; J: Scalar } {
  const { element, geometry: { kind } } = cells;
  const read = (table: string) => readOfCell(algebra, cells, table);
  if (kind === "straight") return cofactorsOf(algebra, affineFunctions(element).D, read("X"));
  if (kind === "curved") return cofactorsOf(algebra, D, read("X"));
  if (kind === "nodal") return cofactorsOf(algebra, D, algebra.apply(element.interpolate, read("position")));
  return cofactorsOf(algebra, D, displaced(algebra, "directions", read("X"), read("shapes")));
}

/**
 * The derivatives of `Q q` along each reference coordinate, over `Q`. In a medium that varies it is `Q q` whose rate is
 * made of derivatives alone, so that, for instance, the momentum has no curl while the velocity has.
 */
function slopesOf(algebra: Algebra, cells: CellScheme, { V, D }: Sampling, q: Vector): Vector[] {
  const { element: { volume, finish }, physics: { equation: { medium } } } = cells;
  if (!medium) return D.map((derivative) => algebra.apply(derivative, q));
  const Q = algebra.apply(finish, algebra.apply(volume.P, readOfCell(algebra, cells, MEDIUM_INSIDE)));
  const onFace = algebra.read(MEDIUM_ON_FACES).entries;
  return D.map((derivative) => {
    const growth = algebra.apply(derivative, Q).entries.map((slope, k) => slope.div(onFace[k]));
    const added = algebra.apply(V, q).entries.map((value, field) => value.mul(growth[medium.weightOf[field]]));
    return algebra.apply(derivative, q).add(new Vector(added));
  });
}

/** It adds exactly zero where the face does not move outward, so it may be left out for such faces. */
function inflowPass(algebra: Algebra, boundary: Boundary, cells: CellScheme, place: number): void {
  const { element, physics } = cells;
  const sampling = samplingOnFace(element, place);
  const units = unitsOf(algebra, cells);
  const q = readOfCell(algebra, cells, "q");
  const face = units.faceOf(units.toLocal(algebra.apply(sampling.V, q)));
  const { C, J } = cofactorsAt(algebra, cells, sampling.D);
  const slopes = slopesOf(algebra, cells, sampling, q).map(units.toLocal);
  const perVolume = Scalar.of(1).div(J);
  const gradient = times(
    element.dimension,
    (axis) => slopes.map((slope, j) => slope.scale(C[j].entries[axis])).reduce((a, b) => a.add(b)).scale(perVolume),
  );
  // The other order of the coefficients may mirror the cell.
  const depth = J.abs().div(face.area.mul(endGain(element)));

  const entering = requireVector(
    boundary.inflow!({ ...face, gradient, depth }),
    physics.fields.length,
    "boundary's inflow",
  );
  const share = outwardSpeed(face).ifPositive(algebra.read(SMOOTH).entries[0], 0);
  const added = units.fromLocal(face.A(entering).sub(face.absA(entering))).scale(share);
  algebra.write("flux", algebra.read("flux").add(toFluxPoints(algebra, cells, added)));
}

/** A class of faces' kernel, with the inflow if there can be any. `place` is that of {@linkcode viewFrom}. */
export function withInflow(kernel: Kernel, boundary: Boundary, cells: CellScheme, place: number): Kernel {
  if (!hasInflow(boundary, cells)) return kernel;
  const shared = geometryTables(cells.geometry, cells.element).filter(({ global }) => global);
  const links = Object.fromEntries(tablesOfCell(cells).map(({ name, size }) => [cellLinks(name), size]));
  return {
    tables: [...kernel.tables, ...shared, { name: OUTWARD, role: "derived", arrays: 1, size: 1 }, {
      name: SMOOTH,
      role: "given",
      arrays: 1,
      size: 1,
    }],
    links: { ...kernel.links, ...links },
    passes: {
      ...kernel.passes,
      close(algebra) {
        kernel.passes.close(algebra);
        markOutward(algebra, cells);
      },
      [INFLOW]: (algebra) => inflowPass(algebra, boundary, cells, place),
    },
  };
}
