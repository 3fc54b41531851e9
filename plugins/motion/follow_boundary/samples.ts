/** The nodes of the moving boundaries, at which the displacement is given. */
import type { Point } from "../../../core/mod.ts";
import type { NodeList } from "./node_list.ts";
import type { Region } from "./region.ts";
import { type Side, sidesOf } from "./sides.ts";
import { type Face, keyOf, nodesOf, type Skeleton } from "./skeleton.ts";

/** A node of one moving boundary. */
export interface Sample {
  readonly name: string;
  readonly X: Point;
  /** Its place in a field. A field has a slot for each vertex, and then one for each other node that is given. */
  readonly slot: number;
}

/** Names a node inside a side in the same way from every cell. The odd factor keeps weights away from a tie. */
function nodeKey(corners: readonly number[], weights: Point): string {
  return corners.map((node, k) => `${node}:${Math.round(weights[k] * Math.PI * 1e6)}`).sort().join();
}

export class Samples {
  /** Each boundary's samples follow one another. */
  readonly points: Sample[] = [];
  /** For each slot that is given, its samples: several where boundaries or periodic sides meet. The first counts. */
  readonly bySlot = new Map<number, number[]>();
  /** The sides of each group's reference cell. */
  readonly sides: readonly (readonly Side[])[];
  slotCount: number;
  readonly #skeleton: Skeleton;
  readonly #nodes: NodeList;
  /** For each edge and face that moves, the slots of the nodes inside it. */
  readonly #slots = new Map<string, Map<string, number>>();

  constructor({ skeleton, movingFaces }: Region, nodes: NodeList) {
    this.#skeleton = skeleton;
    this.#nodes = nodes;
    this.slotCount = skeleton.vertexOf.length;
    this.sides = skeleton.mesh.groups.map(({ shape }, g) => sidesOf(shape, nodes.reference[g]));
    for (const [name, faces] of movingFaces) {
      const taken = new Set<number | string>();
      for (const face of faces) this.#addFace(face, name, taken);
    }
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

  /** Adds the samples of a face, but for the corners and sides that its boundary has `taken` already. */
  #addFace({ group, cell, side: own, corners }: Face, name: string, taken: Set<number | string>): void {
    const skeleton = this.#skeleton;
    for (const node of corners) {
      if (!taken.has(node)) this.#add({ name, X: skeleton.position(node), slot: skeleton.vertexOf[node] });
      taken.add(node);
    }
    for (const side of this.sides[group]) {
      if (!side.corners.every((corner) => own.includes(corner))) continue;
      const ends = nodesOf(skeleton.mesh.groups[group], cell, side.corners);
      const key = keyOf(ends);
      if (taken.has(key)) continue;
      taken.add(key);
      if (!this.#slots.has(key)) {
        this.#slots.set(key, new Map(side.weights.map((weights) => [nodeKey(ends, weights), this.slotCount++])));
      }
      this.slotsOf(side, ends)!.forEach((slot, k) => {
        this.#add({ name, X: this.#nodes.position(group, cell, side.nodes[k]), slot });
      });
    }
  }

  #add(sample: Sample): void {
    this.bySlot.set(sample.slot, [...this.bySlot.get(sample.slot) ?? [], this.points.length]);
    this.points.push(sample);
  }
}
