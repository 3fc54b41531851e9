/** Classes of cells and of faces: members that share a kernel, with their arrays. */
import { residualOf, STAGE, type TableSpec } from "../algebra/tables.ts";
import type { Element } from "../element/element.ts";
import { isMoving } from "../geometry/cell_geometry.ts";
import type { CellId, FaceId, Topology } from "../geometry/topology.ts";
import { CACHE, EXCHANGE, OVERRIDE_ITEMS, OVERRIDE_RANGES, type Program } from "../program/program.ts";
import { type Kernel, record } from "../program/recorder.ts";
import type { Condition, OuterFace } from "../scheme/boundaries.ts";
import { cellKernel } from "../scheme/cell_kernel.ts";
import { type CellScheme, fluxPoints, fluxPointsPerFace } from "../scheme/cell_scheme.ts";
import type { Coupling } from "../scheme/coupling.ts";
import { couplingKernel } from "../scheme/coupling_kernel.ts";
import { faceKernel } from "../scheme/face_kernel.ts";
import { withInflow } from "../scheme/inflow.ts";
import type { CellTables, FaceTables, OuterFaceTables } from "./names.ts";
import { type Links, Overrides, type Storage, type Table } from "./storage.ts";

/** Cells of one group that need the same. */
export interface CellSelection {
  readonly group: number;
  readonly scheme: CellScheme;
  /** For each slot, the cell's place in its group. */
  readonly members: Int32Array;
  /** Whether they lie outside the user's mesh, and so show in no result. */
  readonly hidden?: boolean;
}

/** The same on one rank, whose own cells are the members. */
export interface OwnSelection extends CellSelection {
  /** The slot from which on the members meet cells of other ranks. */
  readonly firstAtCut: number;
  /** The cells of other ranks, as far as the mesh has them. */
  readonly others: Int32Array;
}

export function ownSelection(topology: Topology, selection: CellSelection): OwnSelection {
  const { group, members } = selection;
  if (topology.part.ranks.count === 1) return { ...selection, firstAtCut: members.length, others: new Int32Array() };
  const { inner = [], atCut = [], others = [] } = Object.groupBy(members, (cell) => {
    if (!topology.owns({ group, cell })) return "others";
    return topology.neighbours({ group, cell }).every((next) => topology.owns(next)) ? "inner" : "atCut";
  });
  const own = Int32Array.from(inner.concat(atCut));
  return { ...selection, members: own, firstAtCut: inner.length, others: Int32Array.from(others) };
}

/** The tables that the run has once, by name. */
export class GlobalTables extends Map<string, Table> {
  constructor(readonly storage: Storage) {
    super();
    this.declare(STAGE);
  }

  declare(spec: TableSpec): Table {
    if (!this.has(spec.name)) this.set(spec.name, this.storage.addTable(spec, 1));
    return this.get(spec.name)!;
  }
}

/** A kernel, with the storage for all that it names. */
export class KernelClass {
  readonly program: Program;
  readonly tables: Record<string, Table> = {};
  readonly links: Record<string, Links> = {};
  /** Where each region other than the tables and links starts. */
  protected readonly extras: Map<string, { readonly address: number }> = new Map();

  constructor(
    kernel: Kernel,
    readonly count: number,
    globals: GlobalTables,
  ) {
    const { storage } = globals;
    this.program = record(kernel);
    for (const spec of [...kernel.tables, STAGE]) {
      const table = spec.global ? globals.declare(spec) : storage.addTable(spec, count);
      this.tables[spec.name] = table;
      if (table.residual) this.extras.set(residualOf(spec.name), table.residual);
    }
    for (const [name, size] of Object.entries(kernel.links ?? {})) this.links[name] = storage.addLinks(count, size);
    const size = this.program.regions.find(({ name }) => name === CACHE)?.size ?? 0;
    this.extras.set(CACHE, storage.addTable({ name: CACHE, role: "constant", arrays: 1, size }, count));
  }

  /** Where each region of its program starts, once the storage is laid out. */
  addresses(storage: Storage): number[] {
    return this.program.regions.map(({ name }) =>
      name === EXCHANGE
        ? storage.exchangeAddress
        : (this.tables[name] ?? this.links[name] ?? this.extras.get(name)).address
    );
  }
}

/** It may have no members, if other ranks have them all. */
export class CellClass extends KernelClass {
  declare readonly tables: CellTables;
  readonly group: number;
  readonly scheme: CellScheme;
  readonly element: Element;
  readonly moving: boolean;
  /** For each slot, the cell's place in its group. */
  readonly members: Int32Array;
  readonly firstAtCut: number;
  readonly others: Int32Array;
  readonly overrides: Overrides;

  constructor(selection: OwnSelection, overriddenFaces: number, globals: GlobalTables) {
    const { group, scheme, members } = selection;
    super(cellKernel(scheme), members.length, globals);
    this.group = group;
    this.scheme = scheme;
    this.element = scheme.element;
    this.moving = isMoving(scheme.geometry);
    this.members = members;
    this.firstAtCut = selection.firstAtCut;
    this.others = selection.others;
    const items = overriddenFaces * fluxPointsPerFace(scheme);
    this.overrides = new Overrides(globals.storage, members.length, fluxPoints(scheme).length, items);
    this.extras.set(OVERRIDE_RANGES, this.overrides.ranges).set(OVERRIDE_ITEMS, this.overrides.items);
  }

  idOf(slot: number): CellId {
    return { group: this.group, cell: this.members[slot] };
  }
}

/** An outer face, with its cell's slot. */
export interface FaceMember extends OuterFace {
  readonly cellSlot: number;
}

export class FaceClass extends KernelClass {
  declare readonly tables: OuterFaceTables;
  constructor(
    readonly condition: Condition,
    readonly cells: CellClass,
    readonly members: readonly FaceMember[],
    globals: GlobalTables,
    place: number,
  ) {
    const { boundary, driven } = condition;
    super(
      withInflow(faceKernel(boundary, cells.scheme, driven), boundary, cells.scheme, place),
      members.length,
      globals,
    );
  }
}

/** One side of a face between two cells, on which some couplings act. */
export interface CoupledSide extends FaceId {
  /** Its number in the topology. */
  readonly id: number;
  /** The other side. */
  readonly beyond: FaceId;
  readonly couplings: readonly Coupling[];
}

/** The sides in one class of cells that have the same couplings with one class, which may be the same one. */
export class CouplingClass extends KernelClass {
  declare readonly tables: FaceTables;
  constructor(
    readonly couplings: readonly Coupling[],
    readonly cells: CellClass,
    readonly beyond: CellClass,
    readonly members: readonly (CoupledSide & { readonly cellSlot: number })[],
    globals: GlobalTables,
  ) {
    super(couplingKernel(couplings, cells.scheme, beyond.scheme), members.length, globals);
  }
}

/** Where each cell of the mesh is stored. Another rank's has its class, but the slot −1. */
export class CellDirectory {
  readonly #classes: Int32Array[];
  readonly #slots: Int32Array[];

  constructor(groupSizes: readonly number[], selections: readonly OwnSelection[]) {
    this.#classes = groupSizes.map((count) => new Int32Array(count));
    this.#slots = groupSizes.map((count) => new Int32Array(count).fill(-1));
    selections.forEach(({ group, members, others }, k) => {
      for (const cells of [members, others]) for (const cell of cells) this.#classes[group][cell] = k;
      members.forEach((cell, slot) => this.#slots[group][cell] = slot);
    });
  }

  /** The number of a cell's class. */
  classOf({ group, cell }: CellId): number {
    return this.#classes[group][cell];
  }

  slotOf({ group, cell }: CellId): number {
    return this.#slots[group][cell];
  }
}
