/** The points at which the user's functions are called. */
import { formatNumbers, type Point } from "../../../core/mod.ts";
import { type Side, sidesOf } from "./sides.ts";
import { type Face, keyOf, nodesOf, type Skeleton } from "./skeleton.ts";
import type { Pairs } from "./sparse.ts";

type Path = (X: Point, t: number) => Point;

/** A node of one moving boundary. */
export interface Sample {
  readonly name: string;
  readonly path: Path;
  readonly X: Point;
  /** Its place in a field. A field has a slot for each vertex, and then one for each other node that is given. */
  readonly slot: number;
}

/** Names a node inside a side in the same way from every cell. The odd factor keeps weights away from a tie. */
function nodeKey(corners: readonly number[], weights: Point): string {
  return corners.map((node, k) => `${node}:${Math.round(weights[k] * Math.PI * 1e6)}`).sort().join();
}

export class Samples {
  readonly points: Sample[] = [];
  /** For each slot that is given, its samples: several where boundaries or periodic sides meet. The first counts. */
  readonly bySlot = new Map<number, number[]>();
  /** The sides of each group's reference cell. */
  readonly sides: readonly (readonly Side[])[];
  slotCount: number;
  readonly #skeleton: Skeleton;
  readonly #paths: ReadonlyMap<string, Path>;
  /** For each edge and face that moves, the slots of the nodes inside it. */
  readonly #slots = new Map<string, Map<string, number>>();
  readonly #taken = new Set<string>();

  constructor(skeleton: Skeleton, paths: Record<string, Path>) {
    const { mesh, reference } = skeleton.nodes;
    this.#skeleton = skeleton;
    this.#paths = new Map(Object.entries(paths));
    this.slotCount = skeleton.vertexOf.length;
    this.sides = mesh.groups.map(({ shape }, g) => sidesOf(shape, reference[g]));
    for (const [name, path] of this.#paths) {
      const faces = skeleton.faces.filter(({ names }) => names.includes(name));
      if (faces.length === 0) {
        const valid = [...mesh.boundaries.keys()].map((name) => JSON.stringify(name)).join(", ") || "none";
        throw new Error(`Unknown boundary "${name}" in motion "follow-boundary". The mesh's boundaries: ${valid}`);
      }
      for (const face of faces) this.#addFace(face, name, path);
    }
  }

  /** Whether a face belongs to a boundary that moves. */
  moves({ names }: Face): boolean {
    return names.some((name) => this.#paths.has(name));
  }

  /** The slots of the nodes inside an edge or a face, in no order. There are none unless it moves. */
  slotsInside(corners: readonly number[]): number[] {
    return [...this.#slots.get(keyOf(corners))?.values() ?? []];
  }

  /** The slot of each of a side's nodes, if the side with these corners moves. */
  slotsOf(side: Side, corners: readonly number[]): number[] | undefined {
    const slots = this.#slots.get(keyOf(corners));
    return slots && side.weights.map((weights) => slots.get(nodeKey(corners, weights))!);
  }

  /** Writes the displacement of each sample in turn. */
  displace(t: number, given: Float64Array): void {
    let next = 0;
    for (const { name, path, X } of this.points) {
      const x = path(X.slice(), t);
      let valid = x?.length === X.length;
      for (let a = 0; valid && a < X.length; a++) {
        valid = Number.isFinite(x[a]);
        given[next++] = x[a] - X[a];
      }
      if (valid) continue;
      throw new Error(
        `The position of boundary "${name}" must be a list of ${X.length} finite number${X.length > 1 ? "s" : ""}; ` +
          `got ${Deno.inspect(x)} at X = ${formatNumbers(X)}, t = ${Number(t.toPrecision(6))}`,
      );
    }
  }

  /** Writes one axis of the samples' displacements and velocities into their slots. */
  scatter(given: Float64Array, rates: Float64Array, axis: number, field: Pairs): void {
    const { dimension } = this.#skeleton;
    for (let k = this.points.length - 1; k >= 0; k--) {
      field[2 * this.points[k].slot] = given[k * dimension + axis];
      field[2 * this.points[k].slot + 1] = rates[k * dimension + axis];
    }
  }

  #addFace({ group, cell, side: own, corners }: Face, name: string, path: Path): void {
    const skeleton = this.#skeleton, { nodes: { mesh, coordinates }, dimension } = skeleton;
    for (const node of corners) {
      this.#add(node, { name, path, X: skeleton.position(node), slot: skeleton.vertexOf[node] });
    }
    for (const side of this.sides[group].filter(({ corners }) => corners.every((corner) => own.includes(corner)))) {
      const ends = nodesOf(mesh.groups[group], cell, side.corners);
      if (!this.#slots.has(keyOf(ends))) {
        this.#slots.set(
          keyOf(ends),
          new Map(side.weights.map((weights) => [nodeKey(ends, weights), this.slotCount++])),
        );
      }
      this.slotsOf(side, ends)!.forEach((slot, k) => {
        const start = skeleton.start(group, cell) + side.nodes[k] * dimension;
        this.#add(slot, { name, path, X: [...coordinates.subarray(start, start + dimension)], slot });
      });
    }
  }

  /** Adds a sample, unless its boundary already has that point. */
  #add(point: number, sample: Sample): void {
    const key = `${point} ${sample.name}`;
    if (this.#taken.has(key)) return;
    this.#taken.add(key);
    this.bySlot.set(sample.slot, [...this.bySlot.get(sample.slot) ?? [], this.points.push(sample) - 1]);
  }
}
