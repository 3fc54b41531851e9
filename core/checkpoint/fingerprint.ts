/** Tells problems apart by what their parts do, since functions and plugin values cannot be compared. */
import { dot, largest, memoized, times } from "../basics/lists.ts";
import { failedAt } from "../basics/options.ts";
import { type Point, referenceCells } from "../basics/shapes.ts";
import type { Basis } from "../slots/basis.ts";
import type { Boundary } from "../slots/boundary.ts";
import { fixedCoordinates } from "../spec/place.ts";
import { labelOf } from "./differences.ts";
import { type Digest, digestOf, joined, keyOf, keyOfName, type Tally } from "./digest.ts";
import { extensionParts } from "./extension_parts.ts";
import { conditionOn, type FaceFormula, FaceTrial, fluxOn, memoryOn } from "./face_trial.ts";
import type { Fingerprint } from "./header.ts";
import { tryMassInverse } from "./mass_inverse_trial.ts";
import { eachCell, isAtRest, type Places, unit } from "./places.ts";
import { gaussPointsOf, PlainElement } from "./plain_element.ts";
import type { Subject } from "./subject.ts";
import { fixedNoise } from "./wave_speeds.ts";

/** Mass inverses are tried on this one small element, whatever the run's own is. */
const QUADRATICS: Basis = {
  shapes: ["line"],
  degree: 2,
  functions: () => ({ size: 3, evaluate: ([r]) => ({ values: [1, r, r * r], derivatives: [[0, 1, 2 * r]] }) }),
};

/** The speeds of the faces that are tried, along the outward normal, as shares of the wave speed. */
const AT_REST = [0, 0];
const INWARD = [-0.1, -0.4];
const OUTWARD = [0.2, 0.3];

/** A value of a digest is within this share of itself in another engine, if it depends on a position from there. */
export const ERROR_FROM_POSITION = 1e-10;

/** The initial fields that the spec gives at a point, in physical units and in the equation's order. */
export function initialFields({ spec, equation }: Subject, x: Point): number[] {
  const key = spec.initial ? "initial" : "exact";
  try {
    const given = spec.initial ? spec.initial(x) : spec.exact!(x, 0);
    return equation.fields.map((name) => given[name] ?? 0);
  } catch (error) {
    throw failedAt(`"${key}"`, x, 0, error);
  }
}

/** The digest of the initial data, at as many points in each cell as it has functions. */
export function initialDigest(places: Places): Digest {
  const { subject } = places;
  const { spec, equation: { scales } } = subject;
  if (!spec.initial && !spec.exact) return [0, 0, 0];
  const spots = places.spaces.map(({ size }, group) => places.inside(group, size));
  const method = keyOfName(spec.initialize);
  const own = digestOf((tally) =>
    eachCell(subject, (id, cell) => {
      spots[id.group].forEach((spot, k) => {
        let fields: number[];
        try {
          fields = initialFields(subject, places.moved(id, spot, places.atRest(id, spot), 0));
        } catch {
          // The run may never ask about this point. If it does, it reports the fault itself.
          return;
        }
        const state = fields.map((value, field) => value / (scales?.[field] ?? 1));
        const error = places.fromEngine ? ERROR_FROM_POSITION * largest(state) : 0;
        tally.add(keyOf(id.group, cell, k, method), state, error);
      });
    })
  );
  return joined(subject.ranks, own);
}

function addEquation({ equation }: Subject, tally: Tally): void {
  const { fields, matrices, scales } = equation;
  // Sizes count by their logarithms, so that a small number cannot hide beside a large one in any units.
  fields.forEach((name, field) => tally.add(keyOf(keyOfName(name), field), [1, Math.log(scales?.[field] ?? 1)]));
  const entries = matrices.flat(2);
  const size = largest(entries) || 1;
  tally.add(keyOfName("matrices"), [Math.log(size), ...entries.map((x) => x / size)]);
}

function addMesh(places: Places, tally: Tally): void {
  const { subject } = places;
  const { mesh, basis: { spans = 1 }, dimension } = subject;
  const spots = mesh.groups.map((_, group) => [...places.corners(group), ...places.inside(group, spans ** dimension)]);
  // Positions count from the first corner, so that a mesh far from the origin is told apart just as finely.
  const [origin, next] = places.corners(0).map((spot) => places.atRest({ group: 0, cell: 0 }, spot));
  const length = Math.hypot(...origin.map((x, axis) => next[axis] - x));
  if (subject.ranks.rank === 0) tally.add(keyOfName("origin"), origin);
  eachCell(subject, (id, cell) => {
    spots[id.group].forEach((spot, k) => {
      tally.add(keyOf(id.group, cell, k), places.atRest(id, spot).map((x, axis) => x - origin[axis]));
    });
  });
  for (const side of subject.periodicFaces) {
    tally.add(keyOf(side.group, subject.topology.wholeCell(side), side.face, 1), [length]);
  }
}

function addBasis(places: Places, tally: Tally): void {
  const { mesh, basis } = places.subject;
  mesh.groups.forEach(({ shape }, group) => {
    const [simplex] = referenceCells[shape].factors;
    const space = places.spaces[group];
    const rule = simplex === "line" ? [gaussPointsOf(basis, shape)] : basis.quadrature?.(simplex)?.weights ?? [];
    tally.add(keyOf(group), [basis.degree, basis.spans ?? 1, ...rule]);
    space.factorNodes.forEach((node, k) => {
      // A point beside each node lies in no function's special place, such as a knot.
      const r = node.map((x) => 0.9 * x - 0.0571);
      tally.add(keyOf(group, k, 1), node);
      for (const coordinate of [undefined, ...r.keys()]) {
        const { first, values } = space.row(r, coordinate);
        tally.add(keyOf(group, k, 2 + first, coordinate ?? -1), values);
      }
    });
  });
}

/** Whether the mesh moves, and where it starts. Its later course is in the sweeps. */
function addMotion(places: Places, tally: Tally): void {
  const { subject } = places;
  if (isAtRest(subject.motion)) return;
  if (subject.ranks.rank === 0) tally.add(keyOfName("moving"), [1]);
  const spots = subject.mesh.groups.map((_, group) => places.corners(group)[0]);
  eachCell(subject, (id, cell) => {
    const X = places.atRest(id, spots[id.group]);
    const x = places.moved(id, spots[id.group], X, 0);
    tally.add(keyOf(id.group, cell), X.map((rest, axis) => x[axis] - rest), places.errorOf(X));
  });
}

/** A formula's results on faces with some speeds, and with fixed but arbitrary normals, states and `extra` inputs. */
function respondAt(trial: FaceTrial, formula: FaceFormula, extra: number, speeds: readonly number[]): number[] {
  const { fields, matrices } = trial.equation;
  const random = fixedNoise();
  const area = 1.25;
  const moving = speeds !== AT_REST;
  const faces = speeds.map((speed) => [
    ...times(fields.length, random),
    ...unit(times(matrices.length, random)).map((x) => area * x),
    -area * speed * (trial.speeds.fastest || 1),
    moving ? 1.5 : area,
    ...times(extra, random),
  ]);
  const inputs = faces[0].map((_, input) => Float64Array.from(faces, (face) => face[input]));
  return trial.respond(formula, moving, inputs).map((x) => x / (trial.speeds.fastest || 1));
}

function addFlux({ flux, equation }: Subject, trial: FaceTrial, tally: Tally): void {
  for (const [k, speeds] of [AT_REST, INWARD, OUTWARD].entries()) {
    tally.add(keyOf(k), respondAt(trial, fluxOn(flux), equation.fields.length, speeds));
  }
}

/**
 * What a condition does. Where a wall moves outward, only the waves that travel count. What it lets flow in
 * with no speed of its own, such as tangential velocity, may be improved without making the problem another.
 */
function responseOf({ flux, motion }: Subject, trial: FaceTrial, boundary: Boundary): number[] {
  const formula = conditionOn(boundary, flux);
  const travelling: FaceFormula = (face, data) =>
    trial.A(face.normal.scale(1 / (trial.speeds.fastest || 1)), 0, formula(face, data));
  const count = (boundary.data?.count ?? 0) + (boundary.memory?.count ?? 0);
  const atRest = respondAt(trial, formula, count, AT_REST);
  if (boundary.memory?.count) {
    // Rates have the unit of time, so their size counts by its logarithm and cannot hide the rest.
    const rates = respondAt(trial, memoryOn(boundary, flux), count, AT_REST);
    const size = largest(rates) || 1;
    atRest.push(Math.log(size), ...rates.map((rate) => rate / size));
  }
  if (isAtRest(motion)) return atRest;
  const outward = respondAt(trial, boundary.subsonic ? travelling : formula, count, OUTWARD);
  return [...atRest, ...respondAt(trial, formula, count, INWARD), ...outward];
}

function addBoundaries(subject: Subject, trial: FaceTrial, tally: Tally): void {
  const summaryOf = memoized((boundary: Boundary) => {
    const response = responseOf(subject, trial, boundary);
    const summary = dot(response, times(response.length, fixedNoise()));
    return [summary, 1 + (boundary.data?.count ?? 0)];
  });
  for (const wall of subject.walls) {
    tally.add(keyOf(wall.group, subject.topology.wholeCell(wall), wall.face), summaryOf(wall.boundary));
  }
}

function addMassInverse({ massInverse, equation }: Subject, tally: Tally): void {
  const random = fixedNoise();
  const atNodes = times(equation.fields.length + 1, () => new Float64Array(3).map(() => 1 + random() / 2));
  const q = tryMassInverse(massInverse, new PlainElement(QUADRATICS, "line"), atNodes);
  q.forEach((coefficients, field) => tally.add(keyOf(field), coefficients));
}

/** The digests of all that does not depend on time. A part that comes with a new feature is absent where unused. */
export function fingerprintOf(places: Places): Fingerprint {
  const { subject } = places;
  const { spec, sources, receivers, equation } = subject;
  const trial = new FaceTrial(equation);
  const part = (given: unknown, fill: (tally: Tally) => void) => ({ label: labelOf(given), digest: digestOf(fill) });
  const byPlace: typeof part = (given, fill) => ({
    label: labelOf(given),
    digest: joined(subject.ranks, digestOf(fill)),
  });
  return {
    ...extensionParts(subject),
    equation: part(spec.equation, (tally) => addEquation(subject, tally)),
    mesh: byPlace(spec.mesh, (tally) => addMesh(places, tally)),
    basis: part(spec.basis, (tally) => addBasis(places, tally)),
    motion: byPlace(spec.motion, (tally) => addMotion(places, tally)),
    flux: part(spec.flux, (tally) => addFlux(subject, trial, tally)),
    massInverse: part(spec.massInverse, (tally) => addMassInverse(subject, tally)),
    boundaries: byPlace(spec.boundaries, (tally) => addBoundaries(subject, trial, tally)),
    sources: part(
      spec.sources,
      (tally) => sources.forEach(({ at }, k) => tally.add(keyOf(k), [1, ...fixedCoordinates(at)])),
    ),
    "sources' signals": part(spec.sources, (tally) => {
      if (sources.length > 0) tally.add(keyOf(0), equation.source ?? []);
    }),
    receivers: part(spec.receivers, (tally) => {
      for (const [name, at] of Object.entries(receivers)) tally.add(keyOfName(name), [1, ...fixedCoordinates(at)]);
    }),
  };
}
