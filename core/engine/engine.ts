/** Holds the classes of cells and faces, and runs their passes on a back end. */
import { STAGE, type TableSpec } from "../algebra/tables.ts";
import { type Task, Team } from "../backends/team.ts";
import { memoized, sum, times } from "../basics/lists.ts";
import type { CellId, Topology } from "../geometry/topology.ts";
import type { Backend, Machine } from "../program/backend.ts";
import { PREPARE } from "../program/program.ts";
import type { OuterFace } from "../scheme/boundaries.ts";
import { hasInflow, viewFrom } from "../scheme/inflow.ts";
import {
  CellClass,
  CellDirectory,
  type CellSelection,
  type CoupledSide,
  CouplingClass,
  FaceClass,
  GlobalTables,
  type KernelClass,
  ownSelection,
} from "./classes.ts";
import { Halo } from "./halo.ts";
import { linkCoupledSides, linkFaces, linkNeighbours } from "./links.ts";
import type { PassName } from "./names.ts";
import { Storage } from "./storage.ts";

/** Left to choose, the engine gives each thread at least this many unknowns. */
const UNKNOWNS_PER_THREAD = 5000;
/** It also wants this many unknowns times steps, since a worker takes about a tenth of a second to start. */
const WORK_FOR_THREADS = 2e6;
/** Even when asked for, a thread needs this many unknowns. */
const FEWEST_UNKNOWNS_PER_THREAD = 500;
/** A pass is cut into about this many tasks per thread, so that a slow thread holds up no other. */
const TASKS_PER_THREAD = 24;

/** What an engine is built from. It leaves out the cells and faces that belong to other ranks. */
export interface EnginePlan {
  readonly topology: Topology;
  readonly classes: readonly CellSelection[];
  readonly outerFaces: readonly OuterFace[];
  readonly coupledSides: readonly CoupledSide[];
  readonly globalTables?: readonly TableSpec[];
  readonly unknowns: number;
  /** What the spec asks for. */
  readonly threads?: number;
}

/** Where a cell is stored. Another rank's cell has the slot −1. */
export interface CellPlace {
  readonly cells: CellClass;
  readonly slot: number;
}

/** It works on its storage alone. The caller puts the geometry and the boundary data of a stage's time there. */
export class Engine {
  /** The back end's name. */
  readonly name: string;
  readonly storage: Storage;
  readonly globals: GlobalTables;
  /** The classes of the user's cells. */
  readonly cellClasses: readonly CellClass[];
  /** Those of them that move. */
  readonly movingClasses: readonly CellClass[];
  /** The classes of the cells that an extension has added around them. */
  readonly hiddenClasses: readonly CellClass[];
  /** The user's and the hidden ones together. */
  readonly allCellClasses: readonly CellClass[];
  readonly faceClasses: readonly FaceClass[];
  readonly couplingClasses: readonly CouplingClass[];
  /** The number of coefficients of the fields in the user's cells, on all ranks together. */
  readonly unknowns: number;
  /** Present if other ranks share the problem. */
  readonly halo?: Halo;
  readonly #ownUnknowns: number;
  readonly #topology: Topology;
  readonly #classes: readonly KernelClass[];
  readonly #directory: CellDirectory;
  readonly #askedThreads?: number;
  #machine!: Machine;
  #team!: Team;

  /** It makes no call to the other ranks, so each may try another back end. */
  static async create(backend: Backend, plan: EnginePlan): Promise<Engine> {
    const engine = new Engine(backend, plan);
    for (const table of plan.globalTables ?? []) engine.globals.declare(table);
    await engine.#load(backend);
    return engine;
  }

  private constructor(backend: Backend, { topology, classes, unknowns, threads, ...faces }: EnginePlan) {
    this.name = backend.name;
    this.storage = new Storage(backend.lanes);
    this.globals = new GlobalTables(this.storage);
    this.unknowns = unknowns;
    this.#topology = topology;
    this.#askedThreads = threads;
    const selections = classes.map((selection) => ownSelection(topology, selection));
    const directory = this.#directory = new CellDirectory(topology.mesh.groups.map(({ count }) => count), selections);
    const byClass = <Face extends CellId>(all: readonly Face[]) =>
      Map.groupBy(all.filter((face) => topology.owns(face)), (face) => directory.classOf(face));
    const facesByClass = byClass(faces.outerFaces);
    const sidesByClass = byClass(faces.coupledSides);
    this.allCellClasses = selections.map((cells, k) =>
      new CellClass(cells, (facesByClass.get(k)?.length ?? 0) + (sidesByClass.get(k)?.length ?? 0), this.globals)
    );
    this.cellClasses = this.allCellClasses.filter((_, k) => !selections[k].hidden);
    this.movingClasses = this.cellClasses.filter(({ moving }) => moving);
    this.hiddenClasses = this.allCellClasses.filter((_, k) => selections[k].hidden);
    this.faceClasses = this.allCellClasses.flatMap((cells, k) => {
      const members = (facesByClass.get(k) ?? []).map((face) => ({ ...face, cellSlot: directory.slotOf(face) }));
      const byCondition = Map.groupBy(members.sort((a, b) => a.cellSlot - b.cellSlot), ({ condition }) => condition);
      return [...byCondition].flatMap(([condition, faces]) => {
        const flowsIn = hasInflow(condition.boundary, cells.scheme);
        const byPlace = Map.groupBy(faces, ({ face }) => flowsIn ? viewFrom(cells.scheme, face).place : 0);
        return [...byPlace].map(([place, alike]) => new FaceClass(condition, cells, alike, this.globals, place));
      });
    });
    this.couplingClasses = this.allCellClasses.flatMap((cells, k) =>
      this.#couplingClassesOf(cells, sidesByClass.get(k))
    );
    this.#classes = [...this.allCellClasses, ...this.faceClasses, ...this.couplingClasses];
    this.#ownUnknowns = sum(this.cellClasses.map(({ count, tables: { U } }) => count * U.arrays * U.size));
    if (topology.part.ranks.count > 1) this.halo = new Halo(topology, this.allCellClasses, directory, this.storage);
  }

  /** Tells each cell and face where its neighbours' numbers are, those of other ranks included. */
  connect(): void {
    linkNeighbours(this.#topology, this.allCellClasses, this.#directory);
    this.halo?.connect(this.#topology.part.ranks);
    this.faceClasses.forEach(linkFaces);
    this.couplingClasses.forEach(linkCoupledSides);
    for (const { overrides } of this.allCellClasses) overrides.finish();
  }

  #couplingClassesOf(cells: CellClass, sides: readonly CoupledSide[] = []): CouplingClass[] {
    const members = sides.map((side) => ({ ...side, cellSlot: this.#directory.slotOf(side) }));
    members.sort((a, b) => a.cellSlot - b.cellSlot);
    return [...Map.groupBy(members, ({ couplings }) => couplings)].flatMap(([couplings, alike]) =>
      [...Map.groupBy(alike, ({ beyond }) => this.locate(beyond).cells)].map(([beyond, own]) =>
        new CouplingClass(couplings, cells, beyond, own, this.globals)
      )
    );
  }

  async #load(backend: Backend): Promise<void> {
    const { storage } = this;
    const bytes = storage.layOut();
    // The result holds a copy of the fields, and a run must not find out at its end that there is no room for that.
    const { onMachine, onCores } = this.#topology.part.ranks;
    backend.requireFit(bytes, onMachine, 8 * this.#ownUnknowns);
    const cores = Math.floor(navigator.hardwareConcurrency / onCores);
    const share = Math.floor(
      this.#ownUnknowns / (this.#askedThreads ? FEWEST_UNKNOWNS_PER_THREAD : UNKNOWNS_PER_THREAD),
    );
    const blocks = sum(this.allCellClasses.map(({ count }) => storage.blocksOf(count)));
    this.#machine = await backend.load({
      programs: this.#classes.map(({ program }) => program),
      addresses: this.#classes.map((kernel) => kernel.addresses(storage)),
      bytes,
      threads: Math.max(1, Math.min(this.#askedThreads ?? cores, share, blocks)),
    });
    storage.bind(this.#machine.buffer, this.#machine.start);
    this.#team = new Team(this.#machine.run);
  }

  /** The size of all its arrays. */
  get bytes(): number {
    return this.#machine.bytes;
  }

  locate(id: CellId): CellPlace {
    return { cells: this.allCellClasses[this.#directory.classOf(id)], slot: this.#directory.slotOf(id) };
  }

  /** The tasks that run a pass on the blocks that hold some slots of a class. None, if the class lacks that pass. */
  tasksFor(kernel: KernelClass, pass: PassName, from = 0, to = kernel.count, perThread = TASKS_PER_THREAD): Task[] {
    const program = this.#classes.indexOf(kernel);
    const index = kernel.program.passes.findIndex(({ name, instructions }) => name === pass && instructions.length > 0);
    if (index < 0 || from >= to) return [];
    const first = this.storage.blockOf(from);
    const end = this.storage.blocksOf(to);
    const length = Math.ceil((end - first) / ((this.#machine.workers.length + 1) * perThread));
    const starts = times(Math.ceil((end - first) / length), (k) => first + k * length);
    return starts.map((start): Task => [program, index, start, Math.min(end, start + length)]);
  }

  readonly #allTasks = memoized((pass: PassName): Task[] => {
    const classes = this.#classes.filter((kernel) => this.tasksFor(kernel, pass).length);
    const total = classes.reduce((count, kernel) => count + kernel.count, 0);
    // A task costs a microsecond, so classes share the tasks by their sizes. Threads need a few even of a small one.
    const fewest = this.#machine.workers.length ? TASKS_PER_THREAD / 4 : 1;
    const tasks = classes.flatMap((kernel) =>
      this.tasksFor(kernel, pass, 0, kernel.count, Math.max(fewest, TASKS_PER_THREAD * kernel.count / total))
    );
    // The update goes backwards, so that each pass starts on blocks that the last has left in the cache.
    return pass === "update" ? tasks.reverse() : tasks;
  });

  /** Runs a pass on every class that has it, or else some tasks, and waits for them. */
  run(work: PassName | readonly Task[]): void {
    this.#team.run(typeof work === "string" ? this.#allTasks(work) : work);
  }

  /** Computes what will not change. Call it once the constant tables are written. */
  prepare(): void {
    this.run(PREPARE);
  }

  /** Brings `q` and the traces up to date: in one cell at least, or in all. */
  recover(only?: CellId): void {
    if (!only) return this.run("recover");
    const { cells, slot } = this.locate(only);
    this.run(this.tasksFor(cells, "recover", slot, slot + 1));
  }

  /** The passes that follow make `residual = a·residual + dt·f(state)`, and then `state += b·residual`. */
  beginStage(a: number, dt: number, b: number): void {
    const { data } = this.globals.get(STAGE.name)!;
    data[0] = a;
    data[1] = dt;
    data[2] = b;
    this.takeAlarm();
  }

  /** Whether a guard has failed since the last call. */
  takeAlarm(): boolean {
    return this.#machine.takeAlarm();
  }

  /** Starts workers: as many as it was asked for, or as pay for this many steps. Returns the number of threads. */
  async startThreads(steps: number): Promise<number> {
    if (this.#askedThreads || this.#ownUnknowns * steps >= WORK_FOR_THREADS) {
      await this.#team.start(this.#machine.workers);
    }
    return this.#team.size;
  }

  /** Stops the workers. It can still compute. */
  stopThreads(): void {
    this.#team.stop();
  }
}
