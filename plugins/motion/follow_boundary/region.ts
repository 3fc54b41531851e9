/** Which faces, vertices and cells of a mesh move. It needs no basis, and none of the user's functions. */
import type { MeshData } from "../../../core/mod.ts";
import { verticesInReach } from "./reach.ts";
import { cornersOf, type Face, Skeleton } from "./skeleton.ts";
import { fixedWalls, HELD, type Wall } from "./walls.ts";

/** What decides which part of a mesh moves. */
export interface RegionOptions {
  /** The boundaries that move. */
  readonly names: readonly string[];
  readonly reach?: number;
  /** Groups of inner faces that are no walls. */
  readonly ignore?: readonly string[];
}

/** Throws unless a mesh has all these boundaries. */
export function checkBoundaryNames(mesh: MeshData, names: readonly string[], isKnown: (name: string) => boolean): void {
  const unknown = names.find((name) => !isKnown(name));
  if (unknown === undefined) return;
  const valid = [...mesh.boundaries.keys()].map((name) => JSON.stringify(name)).join(", ") || "none";
  throw new Error(`Unknown boundary "${unknown}" in motion "follow-boundary". The mesh's boundaries: ${valid}`);
}

export class Region {
  readonly skeleton: Skeleton;
  readonly reach?: number;
  /** The faces of each moving boundary. */
  readonly movingFaces: ReadonlyMap<string, readonly Face[]>;
  /** Marks the vertices of those faces. */
  readonly isGiven: Uint8Array;
  /** The wall of each face that does not move. */
  readonly walls: ReadonlyMap<Face, Wall>;
  /** The borders at which a sliding inner wall ends in the open. They stay, or the wall would grow and shrink. */
  readonly openBorders: readonly { readonly corners: readonly number[]; readonly face: Face }[];
  /** In how many directions each vertex follows: one less for each wall that it is on, and none if held or given. */
  readonly freedom: Int8Array;
  /** For each group, the cells that move, in the mesh's order. Without a reach that is all of them. */
  readonly cells: readonly Int32Array[];

  constructor(mesh: MeshData, dimension: number, { names, reach, ignore = [] }: RegionOptions) {
    const skeleton = new Skeleton(mesh, dimension, ignore);
    const { vertexOf, faces } = skeleton;
    this.skeleton = skeleton;
    this.reach = reach;
    this.movingFaces = new Map(names.map((name) => [name, faces.filter((face) => face.names.includes(name))]));
    checkBoundaryNames(mesh, names, (name) => this.movingFaces.get(name)!.length > 0);

    const moving = new Set([...this.movingFaces.values()].flat());
    this.isGiven = new Uint8Array(vertexOf.length);
    for (const { corners } of moving) for (const node of corners) this.isGiven[vertexOf[node]] = 1;
    this.walls = fixedWalls(skeleton, faces.filter((face) => !moving.has(face)), this.isGiven);
    const slidesInside = (face: Face) => face.inner && (this.walls.get(face) ?? HELD) !== HELD;
    const borders = faces.some(slidesInside) ? skeleton.facesByBorder() : [];
    this.openBorders = borders.filter((meeting) => meeting.length === 1 && slidesInside(meeting[0].face)).flat();
    this.freedom = this.#freedomAmongWalls();

    const everyCell = mesh.groups.map(({ count }) => new Int32Array(count).map((_, cell) => cell));
    if (reach === undefined) {
      this.cells = everyCell;
      return;
    }
    const moves = this.#connectedToGiven(verticesInReach(skeleton, [...moving], reach));
    this.freedom = this.freedom.map((free, vertex) => moves[vertex] ? free : 0);
    this.cells = mesh.groups.map((group, g) =>
      everyCell[g].filter((cell) => cornersOf(group, cell).some((node) => moves[vertexOf[node]]))
    );
  }

  #freedomAmongWalls(): Int8Array {
    const { vertexOf, dimension } = this.skeleton;
    const wallsAt = new Map<number, Set<Wall>>();
    for (const [{ corners }, wall] of this.walls) {
      for (const node of corners) {
        wallsAt.set(vertexOf[node], (wallsAt.get(vertexOf[node]) ?? new Set<Wall>()).add(wall));
      }
    }
    const freedom = new Int8Array(vertexOf.length).fill(dimension);
    for (const [vertex, walls] of wallsAt) freedom[vertex] = walls.has(HELD) ? 0 : Math.max(0, dimension - walls.size);
    for (const { corners } of this.openBorders) for (const node of corners) freedom[vertexOf[node]] = 0;
    return freedom.map((free, vertex) => this.isGiven[vertex] ? 0 : free);
  }

  /** Marks the given vertices, and the free ones in reach that no fixed wall cuts off from them. */
  #connectedToGiven(inReach: Uint8Array): Uint8Array {
    const { skeleton, freedom } = this;
    const moves = this.isGiven.slice();
    const queue = [...moves.keys()].filter((vertex) => moves[vertex]);
    const visit = (node: number) => {
      const vertex = skeleton.vertexOf[node];
      if (moves[vertex] || !inReach[vertex] || freedom[vertex] === 0) return;
      moves[vertex] = 1;
      queue.push(vertex);
    };
    for (const vertex of queue) for (const node of skeleton.imagesOf(vertex)) skeleton.eachNeighbour(node, visit);
    return moves;
  }
}
