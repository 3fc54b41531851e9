/**
 * A model of a job with more ranks than the machine has cores. The partitions and their messages are those that the solver
 * would make. The times follow from measured rates, and leave out all contention for memory and for the network.
 */
import { cellCentre } from "../core/geometry/ordering.ts";
import { Topology } from "../core/geometry/topology.ts";
import { bisect } from "../core/partition/bisection.ts";
import { ALONE } from "../core/ranks/ranks.ts";
import { refinedRoom } from "./refined.ts";

/** A cubic tetrahedron has four fields with 20 coefficients each, of which 10 lie on a face. */
const UNKNOWNS_PER_CELL = 80;
const BYTES_PER_FACE = 8 * 4 * 10;

/** Beside its five exchanges, a step with receivers has this many calls in which all ranks meet. */
const MEETINGS_PER_STEP = 10;
const STAGES = 5;

export interface Network {
  /** The seconds of the shortest exchange. */
  readonly latency: number;
  readonly bytesPerSecond: number;
}

/** What one rank has. */
interface Share {
  cells: number;
  cutFaces: number;
  readonly neighbours: Set<number>;
}

function sharesOf(topology: Topology, ranks: number): Share[] {
  const { count } = topology.mesh.groups[0];
  const centres = new Float64Array(3 * count);
  for (let cell = 0; cell < count; cell++) centres.set(cellCentre(topology.mesh, 0, cell), 3 * cell);
  const ownerAt = bisect(ALONE, 3, { centres, costs: new Uint8Array(count).fill(1) }, ranks);
  const owners = new Int32Array(count).map((_, cell) => ownerAt([...centres.subarray(3 * cell, 3 * cell + 3)]));
  const shares = Array.from(
    { length: ranks },
    (): Share => ({ cells: 0, cutFaces: 0, neighbours: new Set() }),
  );
  for (const owner of owners) shares[owner].cells++;
  topology.partner.forEach((other, face) => {
    const share = shares[owners[face >> 2]];
    if (other < 0 || owners[other >> 2] === owners[face >> 2]) return;
    share.cutFaces++;
    share.neighbours.add(owners[other >> 2]);
  });
  return shares;
}

/** `rate` is one rank's unknowns per second per stage. Traces are copied twice, at the speed of shared memory. */
function stageSeconds(share: Share, ranks: number, rate: number, network: Network, memory: Network): number {
  const bytes = BYTES_PER_FACE * share.cutFaces;
  const meeting = network.latency * Math.ceil(Math.log2(ranks));
  const work = (cells: number) => cells * UNKNOWNS_PER_CELL / rate;
  const travel = share.neighbours.size * network.latency + bytes / network.bytesPerSecond + meeting;
  // On one machine the processor itself moves the messages, so the model takes no credit for the overlap.
  return work(share.cells) + 2 * bytes / memory.bytesPerSecond + travel + meeting * MEETINGS_PER_STEP / STAGES;
}

/** How often the room is refined, and for how many ranks. Weak scaling keeps 5816 cells to a rank. */
const JOBS = {
  strong: [[3, 8], [3, 64], [3, 256], [3, 1000]],
  weak: [[1, 8], [2, 64], [3, 512]],
};

export async function scalingModel(
  rate: number,
  memory: Network,
  tcp: Network,
): Promise<Record<string, string | number>[]> {
  const topologies = new Map<number, Topology>();
  const rows = [];
  for (const [scaling, jobs] of Object.entries(JOBS)) {
    for (const [refinements, ranks] of jobs) {
      if (!topologies.has(refinements)) {
        topologies.set(refinements, new Topology((await refinedRoom(refinements)).build(), 3));
      }
      const topology = topologies.get(refinements)!;
      const unknowns = UNKNOWNS_PER_CELL * topology.mesh.groups[0].count;
      const shares = sharesOf(topology, ranks);
      const most = (of: (share: Share) => number) => Math.max(...shares.map(of));
      const efficiency = (network: Network) =>
        unknowns / rate / ranks / most((share) => stageSeconds(share, ranks, rate, network, memory));
      rows.push({
        scaling,
        ranks,
        "million unknowns": unknowns / 1e6,
        "most cells": most(({ cells }) => cells),
        "most neighbours": most(({ neighbours }) => neighbours.size),
        "most kB sent": most(({ cutFaces }) => BYTES_PER_FACE * cutFaces / 1e3),
        "efficiency, shared memory": efficiency(memory),
        "efficiency, TCP": efficiency(tcp),
      });
    }
  }
  return rows;
}
