/** The traces that cross the faces between this rank's cells and those of others. Nothing else is sent in a stage. */
import type { Side } from "../geometry/matching.ts";
import type { Topology } from "../geometry/topology.ts";
import type { Exchange, Ranks } from "../ranks/ranks.ts";
import type { TracePoint } from "../scheme/cell_scheme.ts";
import type { CellClass, CellDirectory } from "./classes.ts";
import { type Channel, channelsOf, eachFacePair } from "./links.ts";
import type { Storage, Table } from "./storage.ts";

/** What one side of a face reads from the other, if they belong to different ranks. */
interface Crossing {
  readonly channel: Channel;
  readonly reader: Side<TracePoint>;
  readonly writer: Side<TracePoint>;
}

/** What goes to another rank and comes from it. Both ranks meet their faces in the same order. */
interface Traffic {
  readonly sent: Crossing[];
  readonly received: Crossing[];
}

/** The same as numbers, with their places in the storage. */
interface Messages {
  readonly rank: number;
  readonly outgoing: Float64Array;
  readonly incoming: Float64Array;
  readonly from: Uint32Array;
  readonly to: Uint32Array;
}

/** MPI reads and writes a message while other code runs, so it must lie outside the collected heap. */
function messageOf(length: number): Float64Array {
  return new Float64Array(new ArrayBuffer(8 * length + 8), 0, length);
}

export class Halo {
  readonly #classes: readonly CellClass[];
  readonly #directory: CellDirectory;
  readonly #storage: Storage;
  readonly #traffic = new Map<number, Traffic>();
  /** For each channel, a table like the cells' own traces, which holds the points that are received one after another. */
  readonly #ghosts = new Map<Channel, { readonly table: Table; filled: number }>();
  #messages: readonly Messages[] = [];
  #exchange!: Exchange;

  /** It adds its tables to a storage that is not laid out yet. */
  constructor(topology: Topology, classes: readonly CellClass[], directory: CellDirectory, storage: Storage) {
    this.#classes = classes;
    this.#directory = directory;
    this.#storage = storage;
    const channels = channelsOf(classes);
    eachFacePair(topology, classes, (a, b) => topology.owns(a) !== topology.owns(b), (reader, writer) => {
      const isRead = topology.owns(reader);
      const rank = topology.ownerOf(isRead ? writer : reader);
      if (!this.#traffic.has(rank)) this.#traffic.set(rank, { sent: [], received: [] });
      for (const channel of channels) {
        if (!this.#classOf(reader).links[channel.links] || !channel.tableOf(this.#classOf(writer))) continue;
        this.#traffic.get(rank)![isRead ? "received" : "sent"].push({ channel, reader, writer });
      }
    });
    const received = [...this.#traffic.values()].flatMap(({ received }) => received);
    for (const [channel, crossings] of Map.groupBy(received, ({ channel }) => channel)) {
      const { arrays, size } = channel.tableOf(this.#classOf(crossings[0].writer))!;
      const points = crossings.reduce((total, { reader }) => total + reader.points.length, 0);
      const table = storage.addTable({ name: "ghosts", role: "derived", arrays, size }, Math.ceil(points / size));
      this.#ghosts.set(channel, { table, filled: 0 });
    }
  }

  #classOf(side: Side<TracePoint>): CellClass {
    return this.#classes[this.#directory.classOf(side)];
  }

  #placesOfSent({ channel, writer }: Crossing): number[] {
    const table = channel.tableOf(this.#classOf(writer))!;
    const slot = this.#directory.slotOf(writer);
    return writer.points.flatMap(({ entry }) => table.linksTo(slot, entry));
  }

  /** Gives the points of a face their places among the ghosts, and links the cell that reads them. */
  #placesOfReceived({ channel, reader }: Crossing): number[] {
    const ghosts = this.#ghosts.get(channel)!;
    const { table } = ghosts;
    return reader.points.flatMap(({ index }) => {
      const places = table.linksTo(Math.floor(ghosts.filled / table.size), ghosts.filled % table.size);
      ghosts.filled++;
      this.#classOf(reader).links[channel.links].set(this.#directory.slotOf(reader), index, places[0]);
      return places;
    });
  }

  /** Call it once the cells are linked to each other. */
  connect(ranks: Ranks): void {
    this.#messages = [...this.#traffic].map(([rank, { sent, received }]) => {
      const from = Uint32Array.from(sent.flatMap((crossing) => this.#placesOfSent(crossing)));
      const to = Uint32Array.from(received.flatMap((crossing) => this.#placesOfReceived(crossing)));
      return { rank, from, to, outgoing: messageOf(from.length), incoming: messageOf(to.length) };
    });
    this.#traffic.clear();
    this.#exchange = ranks.connect(this.#messages);
  }

  /** Sends the traces as they were last recovered. */
  send(): void {
    const { exchange } = this.#storage;
    for (const { from, outgoing } of this.#messages) {
      for (let i = 0; i < from.length; i++) outgoing[i] = exchange[from[i]];
    }
    this.#exchange.start();
  }

  /** Lets the messages move on. */
  progress(): void {
    this.#exchange.progress();
  }

  /** Waits for the others' traces. */
  receive(): void {
    const { exchange } = this.#storage;
    this.#exchange.finish();
    for (const { to, incoming } of this.#messages) {
      for (let i = 0; i < to.length; i++) exchange[to[i]] = incoming[i];
    }
  }
}
