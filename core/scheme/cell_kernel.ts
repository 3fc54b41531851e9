/** The tables and the passes of a class of cells. */
import type { Algebra } from "../algebra/algebra.ts";
import { residualOf, type TableSpec } from "../algebra/tables.ts";
import { Scalar, Vector } from "../basics/expression.ts";
import { geometryTables, isMoving } from "../geometry/cell_geometry.ts";
import type { Kernel } from "../program/recorder.ts";
import { advanceCarried, carriedTables, driftingIn, neighboursOf, shareCarried } from "./carried_fields.ts";
import { type CellMetrics, cellMetrics } from "./cell_metrics.ts";
import { type CellScheme, type CellView, fluxPoints, fluxPointsPerFace, tracePoints } from "./cell_scheme.ts";
import { fluxAcross, requireVector } from "./face.ts";
import { inverseTables } from "./linear_inverse.ts";
import { storesInverse } from "./linear_weight.ts";
import { localUnits, MEDIUM_INSIDE, speedRatioOf } from "./local_medium.ts";
import { recoverByWeight } from "./recovery.ts";
import { type FaceTerms, rightHandSide } from "./right_hand_side.ts";
import { splitRate } from "./splitting.ts";
import { strainPasses, strainTables } from "./strain_kernel.ts";
import { neighbourValues, writeTraces } from "./traces.ts";
import { storedMetrics, wallPasses, wallTables } from "./wall_geometry.ts";
import {
  isWeighted,
  mediumTables,
  RESET,
  weighted,
  weightNames,
  weightPlaces,
  weightsOf,
  weightTables,
} from "./weights.ts";

function tablesOf(scheme: CellScheme): TableSpec[] {
  const { element, geometry, physics, terms, traceSize } = scheme;
  const { size } = element;
  const fields = physics.fields.length;
  const tables: TableSpec[] = [
    { name: "U", role: "evolved", arrays: fields, size },
    { name: "q", role: "derived", arrays: fields, size },
    { name: "energy", role: "derived", arrays: 2, size: 1 },
    ...geometryTables(geometry, element),
    ...strainTables(scheme),
    ...terms.flatMap((term) => term.tables?.(element) ?? []),
    ...carriedTables(scheme),
    ...scheme.splitting?.tables ?? [],
    ...weightTables(scheme),
    ...mediumTables(scheme),
    ...storesInverse(scheme) ? inverseTables(scheme) : [],
  ];
  if (!element.nodalFaces) tables.push({ name: "traces", role: "derived", arrays: fields, size: traceSize });
  if (scheme.atWalls) tables.push(...wallTables(element));
  return tables;
}

/** Finds `q`, and its values on the faces. */
function recoverPass(algebra: Algebra, scheme: CellScheme): void {
  const { element } = scheme;
  const U = algebra.read("U");
  const weights = weightsOf(algebra, scheme);
  const q = weightNames(scheme).length
    ? recoverByWeight(algebra, scheme, U, weights, weightPlaces(scheme))
    : U.scale(Scalar.of(1).div(weights.entries[0]));
  algebra.write("q", q);
  shareCarried(algebra, scheme);
  if (!element.nodalFaces) writeTraces(algebra, element, "traces", q);
}

/** The flux against the neighbours. On an outer face it is then replaced by what the boundary condition gave. */
function faceTerms(algebra: Algebra, scheme: CellScheme, q: Vector, metrics: CellMetrics): FaceTerms[] {
  const { element: { nodalFaces, faceSets }, physics } = scheme;
  return fluxPoints(scheme).map((set, k) => {
    const range = { first: set.offset, size: set.points.length };
    const inner = nodalFaces ? algebra.apply(set.V, q) : algebra.read("traces", range);
    const geometry = metrics.onFaces(k);
    const outer = neighbourValues(algebra, scheme, "neighbours", set, physics.fields.length);
    const units = localUnits(physics, geometry, geometry.Q);
    const own = units.faceOf(units.toLocal(inner));
    const beyond = units.toLocal(outer);
    const view = { ...own, outer: beyond, jump: beyond.sub(own.inner) };
    const flux = units.fromLocal(fluxAcross(scheme.splitting?.flux ?? scheme.flux, view, beyond));
    // With a measure, a flux that is a polynomial on the face still needs quadrature.
    const lift = set === nodalFaces && scheme.measure
      ? { L: faceSets[k].L, toPoints: nodalFaces.toPoints }
      : { L: set.L, toPoints: [] };
    return {
      ...lift,
      geometry,
      inner,
      view,
      units,
      flux: algebra.withOverrides(flux, set.points.length, k, fluxPointsPerFace(scheme)),
    };
  });
}

function viewOf(algebra: Algebra, scheme: CellScheme): CellView {
  const { element, physics } = scheme;
  const weights = weightsOf(algebra, scheme);
  const weigh: CellView["weigh"] = (f) =>
    algebra.integrate(element, (points) => {
      const values = requireVector(f(points), physics.fields.length, "term");
      const atPoints = weightNames(scheme).length ? algebra.apply(points.V, weights) : weights;
      return [[points.P, weighted(scheme, values, atPoints)]];
    });
  const speedRatio: CellView["speedRatio"] = physics.equation.medium &&
    (({ range }) => speedRatioOf(physics, algebra.read(MEDIUM_INSIDE, range)));
  return { algebra, element, speedRatio, q: algebra.read("q"), U: algebra.read("U"), J: weights.entries[0], weigh };
}

/** Evaluates the right-hand side, and advances the state by one stage. */
function updatePass(algebra: Algebra, scheme: CellScheme): void {
  const cell = viewOf(algebra, scheme);
  const metrics = scheme.atWalls ? storedMetrics(algebra, scheme) : cellMetrics(algebra, scheme);
  const faces = faceTerms(algebra, scheme, cell.q, metrics);
  const { dU, dWeights } = scheme.splitting
    ? { dU: splitRate(cell, scheme, scheme.splitting, metrics, faces), dWeights: new Vector([]) }
    : rightHandSide(algebra, scheme, cell.q, metrics.inVolume, faces);
  const added = scheme.terms.map((term) => requireVector(term.rate(cell), dU.entries.length, "term"));
  algebra.advance("U", added.reduce((total, rate) => total.add(rate), dU));
  advanceCarried(algebra, scheme, metrics, faces);
  if (isMoving(scheme.geometry)) advanceWeights(algebra, scheme, dWeights);
}

function advanceWeights(algebra: Algebra, scheme: CellScheme, rates: Vector): void {
  weightNames(scheme).forEach((name, k) => algebra.advance(name, new Vector([rates.entries[k]])));
}

/** As a stage of unit length, it makes `μ = P(J m Q)` again, and scales `U` alike at each point. */
function resetPass(algebra: Algebra, scheme: CellScheme): void {
  const { element } = scheme;
  const metrics = cellMetrics(algebra, scheme);
  const weights = weightsOf(algebra, scheme);
  const defined = algebra.integrate(element, (points) => {
    const { J, m, Q } = metrics.inVolume(points);
    return [[points.P, Q.scale(J.mul(m))]];
  });
  const change = algebra.integrate(element, ({ V, P }) => {
    const before = algebra.apply(V, weights).entries;
    const after = algebra.apply(V, defined).entries;
    algebra.requirePositive([...before, ...after].reduce((least, weight) => least.min(weight)));
    const growth = new Vector(after.map((weight, k) => weight.sub(before[k]).div(before[k])));
    return [[P, weighted(scheme, algebra.apply(V, algebra.read("U")), growth)]];
  });
  algebra.advance("U", change);
  advanceWeights(algebra, scheme, defined.sub(weights));
}

/** `qᵀ M U`, which is the cell's energy, and the same with the residual for `U`. */
function energyPass(algebra: Algebra, { element }: CellScheme): void {
  const Mq = algebra.apply(element.mass, algebra.read("q"));
  const products = new Vector([Mq.dot(algebra.read("U")), Mq.dot(algebra.read(residualOf("U")))]);
  algebra.write("energy", algebra.apply(element.total, products));
}

function resetPasses(scheme: CellScheme): Kernel["passes"] {
  const weightsDrift = isMoving(scheme.geometry) && isWeighted(scheme);
  return weightsDrift ? { [RESET]: (algebra) => resetPass(algebra, scheme) } : {};
}

export function cellKernel(scheme: CellScheme): Kernel {
  const links = ["neighbours", ...driftingIn(scheme).map(neighboursOf)];
  return {
    tables: tablesOf(scheme),
    links: Object.fromEntries(links.map((name) => [name, tracePoints(scheme.element).length])),
    overrideLists: fluxPoints(scheme).length,
    passes: {
      recover: (algebra) => recoverPass(algebra, scheme),
      ...scheme.atWalls && wallPasses(scheme),
      ...strainPasses(scheme),
      update: (algebra) => updatePass(algebra, scheme),
      ...resetPasses(scheme),
      energy: (algebra) => energyPass(algebra, scheme),
    },
  };
}
