/**
 * The digests of version 1, from the plugins' own values. Each is a sum with weights from one random sequence, so every
 * number has to come in its old place. Stored files rest on this, so it must not change.
 */
import { fixedCoordinates } from "../spec/place.ts";
import { dot, largest, memoized, sum, times } from "../basics/lists.ts";
import type { Boundary } from "../slots/boundary.ts";
import { labelOf } from "./differences.ts";
import { conditionOn, type FaceFormula, FaceTrial, fluxOn } from "./face_trial.ts";
import { initialFields } from "./fingerprint.ts";
import type { Fingerprint, OldDigest } from "./header.ts";
import { tryMassInverse } from "./mass_inverse_trial.ts";
import { eachCell, normalTo } from "./places.ts";
import type { PlainElement } from "./plain_element.ts";
import type { Subject, WallFace } from "./subject.ts";
import { OldGeometry } from "./version1_geometry.ts";
import { fixedNoise } from "./wave_speeds.ts";

/** The state was kept in blocks of this many cells, and the last block of each group was padded. */
const LANES = 4;

/** A digest in the making, with the round-off by which this way to compute it may differ from the old one. */
class OldTally {
  readonly #random = fixedNoise();
  #sum = 0;
  #size = 0;
  #error = 0;
  #variance = 0;

  /** Adds numbers that may each be off by `error`. */
  add(values: Iterable<number>, error = 0): void {
    for (const x of values) {
      this.#sum += x * this.#random();
      this.#size += Math.abs(x);
      this.#error += error;
      this.#variance += error * error;
    }
  }

  matches([sum, size]: OldDigest): boolean {
    return Math.abs(sum - this.#sum) <= 1e-13 * size + 8 * Math.sqrt(this.#variance) &&
      Math.abs(size - this.#size) <= 1e-11 * size + 8 * this.#error;
  }
}

/** Times up to the end: many, or fewer if there are many values to compute at each. */
function moments(end: number, values: number): number[] {
  const count = Math.ceil(Math.min(256, 8 + 1e5 / values));
  return times(values && count, (k) => end * (k + Math.SQRT1_2) / count);
}

function letters(text: string): Uint8Array {
  return new TextEncoder().encode(text);
}

/** Some arrays of numbers between ½ and 1½. */
function arbitrary(count: number, size: number): Float64Array[] {
  const random = fixedNoise();
  return times(count, () => new Float64Array(size).map(() => 1 + random() / 2));
}

function addResponse(tally: OldTally, response: readonly number[]): void {
  tally.add(response, 1e-13 * largest(response));
}

function addMotion(geometry: OldGeometry, end: number, tally: OldTally): void {
  const { subject, elements, moving, positionError } = geometry;
  const arrays = subject.equation.fields.length + 1;
  const lengths = subject.mesh.groups.map(({ count }, group) =>
    Math.ceil(count / LANES) * LANES * arrays * elements[group].space.size
  );
  for (const time of moments(end, moving ? sum(lengths) : 0)) {
    eachCell(subject, (id) => {
      const rest = geometry.atRest(id);
      geometry.at(id, time).forEach((x, axis) => tally.add(x.map((value, i) => value - rest[axis][i]), positionError));
    });
  }
}

function addBoundaryData(geometry: OldGeometry, end: number, tally: OldTally): void {
  const { subject: { walls, motion, mesh, dimension }, elements, moving, relativeError } = geometry;
  const withData = walls.filter(({ boundary }) => boundary.data);
  const length = sum(withData.map((wall) => wall.boundary.data!.count * geometry.facePointCount(wall)));
  const movingPoints = "directions" in motion
    ? motion.directions(0).length
    : sum(mesh.groups.map(({ count }, group) => count * elements[group].space.size));
  const atRest = memoized((wall: WallFace) => geometry.facePoints(wall, 0));
  for (const time of moments(end, length && length + dimension * movingPoints)) {
    const data = withData.flatMap((wall) =>
      (moving ? geometry.facePoints(wall, time) : atRest(wall))
        .flatMap(({ x, normal }) => wall.boundary.data!.at(x, time, normal))
    );
    tally.add(data, relativeError * largest(data));
  }
}

/** The digests of the problem, with the user's functions sampled between 0 and `end`. */
export function oldFingerprint(subject: Subject, end: number): Fingerprint<OldTally> {
  const { spec, equation, mesh, flux, sources, receivers } = subject;
  const { fields, matrices, scales = fields.map(() => 1) } = equation;
  const geometry = new OldGeometry(subject);
  const { moving, elements: [element] } = geometry;
  const trial = new FaceTrial(equation);
  // On a moving mesh both arbitrary faces move inward, where nothing enters through a wall but sound. So what a wall
  // lets flow in tangentially when it moves outward does not count.
  const respond = (formula: FaceFormula, extra: number) =>
    trial.respond(formula, moving, arbitrary(trial.faceInputs + extra, 2));
  const responseOf = memoized((boundary: Boundary) => respond(conditionOn(boundary, flux), boundary.data?.count ?? 0));
  function part(given: unknown, fill: (tally: OldTally) => void) {
    const digest = new OldTally();
    fill(digest);
    return { label: labelOf(given), digest };
  }
  return {
    equation: part(spec.equation, (tally) => {
      tally.add(letters(fields.map((name) => JSON.stringify(name)).join(", ")));
      tally.add(scales);
      tally.add(matrices.flat(2));
    }),
    mesh: part(spec.mesh, (tally) => {
      tally.add(mesh.coordinates);
      tally.add([subject.periodicFaces.length]);
      for (const { nodes } of mesh.groups) tally.add(nodes.map((node) => node % 7));
    }),
    basis: part(spec.basis, (tally) => element.table.forEach(({ values }) => tally.add(values))),
    motion: part(spec.motion, (tally) => addMotion(geometry, end, tally)),
    flux: part(spec.flux, (tally) => addResponse(tally, respond(fluxOn(flux), fields.length))),
    massInverse: part(spec.massInverse, (tally) => {
      const q = tryMassInverse(subject.massInverse, element, arbitrary(fields.length + 1, element.space.size));
      // The arbitrary J comes near zero at high degrees, which magnifies round-off.
      for (const coefficients of q) tally.add(coefficients, 1e-7 * largest(coefficients));
    }),
    boundaries: part(spec.boundaries, (tally) => {
      for (const { boundary } of subject.walls) addResponse(tally, responseOf(boundary));
      addBoundaryData(geometry, end, tally);
    }),
    sources: part(spec.sources, (tally) => sources.forEach(({ at }) => tally.add(fixedCoordinates(at)))),
    "sources' signals": part(spec.sources, (tally) => {
      for (const { signal } of sources) tally.add(moments(end, 1).map((time) => signal(time)));
    }),
    receivers: part(spec.receivers, (tally) => {
      for (const name of Object.keys(receivers).sort()) {
        tally.add([...letters(name), ...fixedCoordinates(receivers[name])]);
      }
    }),
  };
}

/** The Jacobian at the quadrature points. */
function jacobians(element: PlainElement, x: readonly Float64Array[]): Float64Array {
  const columns = x.map((_, j) => x.map((coordinate) => element.derivatives(coordinate, j)));
  return columns[0][0].map((_, i) => {
    const [first, ...others] = columns.map((column) => column.map((entry) => entry[i]));
    return dot(first, normalTo(others));
  });
}

/** The coefficients of each field of `U = P(q J)` at the start. */
function initialState(subject: Subject, element: PlainElement, x: readonly Float64Array[]): Float64Array[] {
  const { space } = element;
  const { fields, scales } = subject.equation;
  const atNodes = subject.spec.initialize === "interpolate";
  const positions = x.map((coordinate) => atNodes ? space.atNodes(coordinate) : element.values(coordinate));
  const given = times(positions[0].length, (i) => initialFields(subject, positions.map((axis) => axis[i])));
  const J = jacobians(element, x);
  return fields.map((_, field) => {
    const values = new Float64Array(given.map((all) => all[field] / (scales?.[field] ?? 1)));
    const q = atNodes ? element.values(space.interpolate(values)) : values;
    return element.project(q.map((value, i) => value * J[i]));
  });
}

/** Whether the spec's initial data give the state that a stored digest is of. */
export function oldInitialMatches(subject: Subject, stored: OldDigest): boolean {
  const geometry = new OldGeometry(subject);
  const tally = new OldTally();
  subject.mesh.groups.forEach(({ count }, group) => {
    const element = geometry.elements[group];
    for (let first = 0; first < count; first += LANES) {
      const cells = times(Math.min(LANES, count - first), (lane) => ({ group, cell: first + lane }));
      const block = cells.map((id) => initialState(subject, element, geometry.at(id, 0)));
      const error = geometry.relativeError * largest(block.flat().map(largest));
      for (const field of subject.equation.fields.keys()) {
        for (let i = 0; i < element.space.size; i++) {
          tally.add(times(LANES, (lane) => block[lane]?.[field][i] ?? 0), error);
        }
      }
    }
  });
  return tally.matches(stored);
}
