/** The modes' shapes at the walls' samples, and the mesh that follows from their amplitudes. */
import { type Context, formatNumbers, type MeshNodes, type Point } from "../../../core/mod.ts";
import { failedAt, isPoint, show } from "../../../core/unstable.ts";
import { contactChecks } from "../follow_boundary/contacts.ts";
import { type BodyEntry, type Mode, modeName, type PathEntry } from "../follow_boundary/entries.ts";
import { wallShifts } from "../follow_boundary/given_walls.ts";
import type { Region } from "../follow_boundary/region.ts";
import { surroundShares } from "../follow_boundary/surround.ts";
import { largest } from "../follow_boundary/vectors.ts";
import { WallMap } from "../follow_boundary/wall_map.ts";

/** Up to this many modes, adding their fields is faster than extending their sum in each stage. */
const MOST_FIELDS = 8;

function shapeAt({ shape }: Mode, name: string, X: Point): Point {
  let value;
  try {
    value = shape([...X]);
  } catch (error) {
    throw failedAt(`the shape of ${name}`, X, 0, error);
  }
  if (isPoint(value, X.length)) return value;
  throw new Error(
    `The shape of ${name} must give a list of ${X.length} finite number(s); got ${show(value)} at ` +
      `X = ${formatNumbers(X)}`,
  );
}

function addMultiple(total: Float64Array, factor: number, values: Float64Array): void {
  for (let i = 0; i < total.length; i++) total[i] += factor * values[i];
}

/** Modes are numbered through all bodies in turn. */
export class ShapedMesh {
  /** For each mode, the displacement of every sample per unit of it. */
  readonly shapes: readonly Float64Array[];
  readonly #map: WallMap;
  readonly #nodes: MeshNodes;
  readonly #checkContacts: ReturnType<typeof contactChecks>;
  readonly #writePaths?: ReturnType<typeof wallShifts>;
  /** For each mode, the displacement of every node, if those are kept. */
  readonly #fields?: readonly Float64Array[];
  /** The displacement of the samples on given paths, when the mesh was last placed. */
  readonly #onPaths: Float64Array;
  readonly #shifts: Float64Array;
  readonly #rates: Float64Array;

  constructor(
    bodies: readonly BodyEntry[],
    paths: readonly PathEntry[],
    region: Region,
    nodes: MeshNodes,
    context: Context,
  ) {
    const map = this.#map = new WallMap(region, nodes);
    this.#nodes = nodes;
    this.#onPaths = new Float64Array(map.samples.points.length * context.dimension);
    this.#shifts = this.#onPaths.slice();
    this.#rates = this.#onPaths.slice();
    this.#checkContacts = contactChecks(region, map.samples);
    this.shapes = bodies.flatMap((body) => this.#shapesOf(body, region, context));
    if (paths.length > 0) this.#writePaths = wallShifts(paths, region, map.samples, context);
    else if (this.shapes.length <= MOST_FIELDS) this.#fields = this.shapes.map((shape) => map.displacementFor(shape));
  }

  #shapesOf({ name, modes, surround }: BodyEntry, region: Region, { dimension, warn }: Context): Float64Array[] {
    const { samples } = this.#map;
    const first = samples.points.findIndex((sample) => sample.name === name);
    const own = samples.points.filter((sample) => sample.name === name);
    const shares = surround && surroundShares(region, samples, name, surround, warn);
    return modes.map((mode, index) => {
      const label = modeName(name, index);
      const shape = new Float64Array(this.#shifts.length);
      own.forEach(({ X }, k) => {
        shape.set(shapeAt(mode, label, X).map((x) => x * (shares?.[k] ?? 1)), (first + k) * dimension);
      });
      if (largest(shape) === 0) throw new Error(`The shape of ${label} is zero at every node of its boundary`);
      try {
        this.#checkContacts(shape, 0);
      } catch (error) {
        throw new Error(`The shape of ${label} tears the wall from its neighbours. ${(error as Error).message}`);
      }
      return shape;
    });
  }

  /** The displacement of every node per unit of a mode. */
  fieldOf(mode: number): Float64Array {
    return this.#fields?.[mode] ?? this.#map.displacementFor(this.shapes[mode]);
  }

  place(
    t: number,
    amplitudes: Float64Array,
    speeds: Float64Array,
    position: Float64Array,
    velocity: Float64Array,
  ): void {
    const { coordinates } = this.#nodes;
    if (this.#fields) {
      this.#fields.forEach((field, mode) => {
        const amplitude = amplitudes[mode];
        const speed = speeds[mode];
        const start = mode === 0 ? coordinates : position;
        if (mode === 0) velocity.fill(0);
        for (let i = 0; i < field.length; i++) {
          position[i] = start[i] + amplitude * field[i];
          velocity[i] += speed * field[i];
        }
      });
      return;
    }
    const rates = this.#rates.fill(0);
    if (this.#writePaths) {
      this.#writePaths(t, this.#onPaths);
      this.#checkContacts(this.#onPaths, t);
      this.#nodes.differentiate(this.#writePaths, t, rates);
    }
    this.shapes.forEach((shape, mode) => addMultiple(rates, speeds[mode], shape));
    this.#map.move(this.#shiftsFor(amplitudes), rates, coordinates, position, velocity);
  }

  #shiftsFor(amplitudes: Float64Array): Float64Array {
    this.#shifts.set(this.#onPaths);
    this.shapes.forEach((shape, mode) => addMultiple(this.#shifts, amplitudes[mode], shape));
    return this.#shifts;
  }

  /** The boundary that has moved furthest beside its distance from `x`. */
  strongestAt(x: Point, amplitudes: Float64Array): string {
    const shifts = this.#shiftsFor(amplitudes);
    const { points } = this.#map.samples;
    const strengths = points.map(({ X }, k) => {
      const shift = shifts.subarray(k * x.length, (k + 1) * x.length);
      const swing = Math.hypot(...shift);
      return swing / (swing + Math.hypot(...X.map((rest, axis) => rest + shift[axis] - x[axis]))) || 0;
    });
    return points[strengths.indexOf(strengths.reduce((a, b) => Math.max(a, b)))].name;
  }
}
