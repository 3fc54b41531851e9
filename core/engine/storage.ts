/**
 * The arrays of a run. This is the only file outside the back ends that knows of lanes: a table is ordered by block,
 * array, entry and lane, with one member of its class in each lane. A member's place in its class is its slot.
 */
import type { Role, TableSpec } from "../algebra/tables.ts";
import type { Workspace } from "../algebra/workspace.ts";
import { times } from "../basics/lists.ts";

/** Tables start at multiples of this many bytes, which is a cache line and the widest vector. */
const ALIGNMENT = 64;

/** Links are 32-bit indices of doubles. */
const MAX_EXCHANGE_BYTES = 8 * 2 ** 32;

/** Where the numbers of `count` members lie. */
class Layout {
  /** In bytes from the start of the storage. */
  address = NaN;

  constructor(readonly lanes: number, readonly count: number, readonly arrays: number, readonly size: number) {}

  /** The number of slots, with the spare ones in the last block. */
  get slots(): number {
    return Math.ceil(this.count / this.lanes) * this.lanes;
  }

  get length(): number {
    return this.slots * this.arrays * this.size;
  }

  protected index(slot: number, array: number, entry: number): number {
    const lane = slot % this.lanes;
    return (slot - lane) * this.arrays * this.size + (array * this.size + entry) * this.lanes + lane;
  }

  /** The slot after the last one that a member fills. The last fills the spare slots too, so that they are valid. */
  protected filledBy(slot: number): number {
    return slot === this.count - 1 ? this.slots : slot + 1;
  }
}

export class Table extends Layout {
  data: Float64Array = new Float64Array();
  /** For an evolved table, the stepper's second register. */
  residual?: Table;
  /** For a table that is not evolved, the index of its first number from the start of the exchange. */
  exchangeStart = NaN;

  constructor(readonly spec: TableSpec, lanes: number, count: number) {
    super(lanes, count, spec.arrays, spec.size);
  }

  get(slot: number, array: number, entry: number): number {
    return this.data[this.index(slot, array, entry)];
  }

  set(slot: number, array: number, entry: number, value: number): void {
    this.data[this.index(slot, array, entry)] = value;
  }

  read(work: Workspace, slot: number): Float64Array[] {
    const { data, lanes, size } = this;
    return times(this.arrays, (array) => {
      const values = work.take(size);
      const start = this.index(slot, array, 0);
      for (let i = 0; i < size; i++) values[i] = data[start + i * lanes];
      return values;
    });
  }

  /** Spare slots stay zero in a table in which the equations are linear, and repeat the last member in any other. */
  write(slot: number, arrays: readonly ArrayLike<number>[]): void {
    const { data, lanes, spec } = this;
    const end = spec.role === "evolved" && !spec.nonlinear ? slot + 1 : this.filledBy(slot);
    for (let target = slot; target < end; target++) {
      for (let array = 0; array < arrays.length; array++) {
        const values = arrays[array];
        const start = this.index(target, array, 0);
        for (let i = 0; i < values.length; i++) data[start + i * lanes] = values[i];
      }
    }
  }

  /**
   * Writes every member from a list that goes by entry and then array, from `starts[slot]` on, less an `origin`. The
   * table `ofRates` has the same shape, and gets the `rates` in the same loop, since this runs in every stage.
   */
  writeWithRates(values: Float64Array, rates: Float64Array, starts: Uint32Array, origin: Table, ofRates: Table): void {
    const { data, lanes, arrays, size, slots, count } = this;
    const origins = origin.data;
    const rateData = ofRates.data;
    for (let first = 0; first < slots; first += lanes) {
      for (let lane = 0; lane < lanes; lane++) {
        const start = starts[Math.min(first + lane, count - 1)];
        for (let array = 0; array < arrays; array++) {
          const row = first * arrays + array * lanes;
          const shift = origins[row + lane];
          let to = row * size + lane;
          let from = start + array;
          for (let entry = 0; entry < size; entry++) {
            data[to] = values[from] - shift;
            rateData[to] = rates[from];
            to += lanes;
            from += arrays;
          }
        }
      }
    }
  }

  /** Adds a multiple of some values to one array. */
  add(slot: number, array: number, factor: number, values: ArrayLike<number>): void {
    const start = this.index(slot, array, 0);
    for (let i = 0; i < values.length; i++) this.data[start + i * this.lanes] += factor * values[i];
  }

  /** What a link to one of its numbers holds. */
  linkTo(slot: number, array: number, entry: number): number {
    const link = this.exchangeStart + this.index(slot, array, entry);
    if (8 * link < MAX_EXCHANGE_BYTES) return link;
    throw new Error("The problem is too large for one process: its fields and its geometry take more than 32 GiB");
  }

  /** The same for one entry of each array. */
  linksTo(slot: number, entry: number): number[] {
    return times(this.arrays, (array) => this.linkTo(slot, array, entry));
  }
}

/** For each member, `size` places in other tables. */
export class Links extends Layout {
  data: Uint32Array = new Uint32Array();

  get(slot: number, entry: number): number {
    return this.data[this.index(slot, 0, entry)];
  }

  set(slot: number, entry: number, link: number): void {
    this.data[this.index(slot, 0, entry)] = link;
  }
}

/** The lists, for each block of cells, of the numbers on its outer faces that classes of faces replace. */
export class Overrides {
  readonly ranges: Links;
  readonly items: Links;
  readonly #lanes: number;
  readonly #lists: number;
  readonly #pending = new Map<number, number[]>();

  constructor(storage: Storage, cells: number, lists: number, items: number) {
    this.#lanes = storage.lanes;
    this.#lists = lists;
    this.ranges = storage.addIndices(2 * lists * storage.blocksOf(cells));
    this.items = storage.addIndices(2 * items);
  }

  add(slot: number, list: number, point: number, link: number): void {
    const key = Math.floor(slot / this.#lanes) * this.#lists + list;
    if (!this.#pending.has(key)) this.#pending.set(key, []);
    this.#pending.get(key)!.push(point * this.#lanes + slot % this.#lanes, link);
  }

  /** Stores what has been added. */
  finish(): void {
    let filled = 0;
    for (const [key, items] of this.#pending) {
      this.items.data.set(items, 2 * filled);
      const end = filled + items.length / 2;
      this.ranges.data.set([filled, end], 2 * key);
      filled = end;
    }
    this.#pending.clear();
  }
}

/** Tables are added first. Then they are laid out, and last they are bound to a zeroed buffer of that size. */
export class Storage {
  /** Every evolved table: first those in which the equations are linear, then the others. */
  state: Float64Array = new Float64Array();
  residual: Float64Array = new Float64Array();
  /** The part of `state` in which the equations are linear. */
  linear: Float64Array = new Float64Array();
  /** The derived tables, as links count their numbers. */
  exchange: Float64Array = new Float64Array();
  /** Where the derived tables start, in bytes. Links count from there. */
  exchangeAddress = NaN;
  readonly #tables: Table[] = [];
  readonly #links: Links[] = [];
  #linearBytes = NaN;
  #stateBytes = NaN;
  #exchangeBytes = NaN;

  constructor(readonly lanes: number) {}

  blocksOf(count: number): number {
    return Math.ceil(count / this.lanes);
  }

  blockOf(slot: number): number {
    return Math.floor(slot / this.lanes);
  }

  /** The first slot of the block that holds a slot. */
  blockStart(slot: number): number {
    return slot - slot % this.lanes;
  }

  addTable(spec: TableSpec, count: number): Table {
    const make = () => spec.global ? new Table(spec, 1, 1) : new Table(spec, this.lanes, count);
    const table = make();
    if (spec.role === "evolved") table.residual = make();
    this.#tables.push(table);
    return table;
  }

  addLinks(count: number, size: number): Links {
    this.#links.push(new Links(this.lanes, count, 1, size));
    return this.#links.at(-1)!;
  }

  /** A plain list of 32-bit numbers. */
  addIndices(length: number): Links {
    this.#links.push(new Links(1, 1, 1, length));
    return this.#links.at(-1)!;
  }

  /** Gives everything its address, and returns the number of bytes. */
  layOut(): number {
    let bytes = 0;
    const place = (layouts: readonly Layout[], width: number) => {
      for (const layout of layouts) {
        layout.address = bytes;
        bytes += Math.ceil(layout.length * width / ALIGNMENT) * ALIGNMENT;
      }
      return bytes;
    };
    const withRole = (role: Role) => this.#tables.filter(({ spec }) => spec.role === role);
    this.#linearBytes = place(withRole("evolved").filter(({ spec }) => !spec.nonlinear), 8);
    this.#stateBytes = place(withRole("evolved").filter(({ spec }) => spec.nonlinear), 8);
    for (const table of withRole("evolved")) table.residual!.address = table.address + this.#stateBytes;
    this.exchangeAddress = bytes = 2 * this.#stateBytes;
    this.#exchangeBytes = place(withRole("derived"), 8) - this.exchangeAddress;
    if (this.#exchangeBytes > MAX_EXCHANGE_BYTES) {
      throw new Error("The problem is too large for one process: its fields take more than 32 GiB");
    }
    place([...withRole("given"), ...withRole("constant")], 8);
    for (const table of this.#tables.filter(({ spec }) => spec.role !== "evolved")) {
      table.exchangeStart = (table.address - this.exchangeAddress) / 8;
    }
    return place(this.#links, 4);
  }

  bind(buffer: ArrayBufferLike, start: number): void {
    for (const table of this.#tables.flatMap((table) => [table, table.residual ?? []].flat())) {
      table.data = new Float64Array(buffer, start + table.address, table.length);
    }
    for (const links of this.#links) links.data = new Uint32Array(buffer, start + links.address, links.length);
    this.state = new Float64Array(buffer, start, this.#stateBytes / 8);
    this.residual = new Float64Array(buffer, start + this.#stateBytes, this.#stateBytes / 8);
    this.exchange = new Float64Array(buffer, start + this.exchangeAddress, this.#exchangeBytes / 8);
    this.linear = this.state.subarray(0, this.#linearBytes / 8);
  }
}
