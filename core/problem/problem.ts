/** The discrete problem, as every part of a run sees it, and the extensions that plugins add to it. */
import type { Workspace } from "../algebra/workspace.ts";
import type { Vector } from "../basics/expression.ts";
import type { Point } from "../basics/shapes.ts";
import type { Element } from "../element/element.ts";
import type { Engine } from "../engine/engine.ts";
import type { CellId, FaceId, Topology } from "../geometry/topology.ts";
import type { Ranks } from "../ranks/ranks.ts";
import type { Condition, OuterFace } from "../scheme/boundaries.ts";
import type { Coupling } from "../scheme/coupling.ts";
import type { Measure } from "../scheme/measure.ts";
import type { Physics } from "../scheme/physics.ts";
import type { Basis } from "../slots/basis.ts";
import type { Boundary } from "../slots/boundary.ts";
import type { Equation, SomeFields } from "../slots/equation.ts";
import type { Flux } from "../slots/flux.ts";
import type { MassInverse } from "../slots/mass_inverse.ts";
import type { MeshMotion } from "../slots/motion.ts";
import type { Output } from "../slots/output.ts";
import type { Stepper } from "../slots/stepper.ts";
import type { Place } from "../spec/place.ts";
import type { Context } from "../spec/registry.ts";
import type { MovingSource, ParsedSpec } from "../spec/spec.ts";
import type { CellInfo, HiddenCells, LocalEquation, SchemeChange, UserCells } from "./extension_cells.ts";
import type { Locator } from "./locator.ts";
import type { MovingMesh } from "./moving_mesh.ts";
import type { Stopwatch } from "./stopwatch.ts";
import type { Walls } from "./walls.ts";

/** The values that the spec's choices resolved to, where no other part of a problem holds them as they were given. */
export interface Plugins {
  readonly equation: Equation;
  readonly basis: Basis;
  readonly motion: MeshMotion;
  readonly flux: Flux;
  readonly massInverse: MassInverse;
}

/** Everything that stays the same during a run. */
export interface Problem {
  readonly spec: ParsedSpec;
  /** The processes that share it. The topology tells whose each cell is, and the engine holds this rank's alone. */
  readonly ranks: Ranks;
  readonly plugins: Plugins;
  readonly physics: Physics;
  readonly topology: Topology;
  readonly bounds: Context["bounds"];
  /** Present if the mesh stands for a body of more dimensions. `measureAt(problem.measure, x)` weighs an integral. */
  readonly measure?: Measure;
  /** The element of each group of cells. */
  readonly elements: readonly Element[];
  /** The outer faces of the user's mesh, even those that hidden cells cover. */
  readonly boundary: readonly OuterFace[];
  /** The cells around the mesh, if an extension has added any. They are in the engine's `hiddenClasses`. */
  readonly hidden?: HiddenCells;
  readonly engine: Engine;
  readonly mesh: MovingMesh;
  readonly walls: Walls;
  readonly locator: Locator;
  readonly stepper: Stepper;
  readonly sources: readonly MovingSource[];
  readonly receivers: Readonly<Record<string, Place>>;
  readonly outputs: readonly Output[];
  /** What each extension does during the run. */
  readonly extensions: ReadonlyMap<Extension, ExtensionRun>;
  /** For work on single cells outside the engine. */
  readonly work: Workspace;
  readonly stopwatch: Stopwatch;
  /**
   * Adds to the run's warnings. Only the first on a `topic` is kept. Give one to a message that names a place, or each
   * rank would report the same fault at a place of its own.
   */
  warn(message: string, about?: { readonly topic: string }): void;
}

/** What a plugin adds to a run beyond its slot: terms, state, work between the passes, and results. */
export interface Extension {
  /** What messages and checkpoints call it. */
  readonly name: string;
  /** Whether it can feed the field, so that growing energy is no sign of a fault. */
  readonly suppliesEnergy?: boolean;
  /** Whether every rank must have the whole mesh's boundary, with the cells along it. With `surround` it always has. */
  readonly needsWholeBoundary?: boolean;

  // The equations in the cells.

  /** Another equation for some cells. It must see to their faces with the others in `couplingAt`. */
  readonly localEquation?: LocalEquation;
  /** How a cell's scheme differs, if it does. Cells that get the very same functions can share a class. */
  changeIn?(cell: CellInfo): SchemeChange | undefined;
  /** Makes the mesh stand for a body of more dimensions. Only one extension of a run may have this. */
  readonly measure?: Measure;

  // The faces.

  /**
   * What acts on one side of a face between two cells, if anything does. It is asked about both sides. Sides that get
   * the very same couplings can share a class.
   */
  couplingAt?(own: FaceId, beyond: FaceId, topology: Topology): Coupling | undefined;
  /** The condition that it puts in place of one of the spec's, if any. */
  changeBoundary?(boundary: Boundary): Boundary | undefined;
  /** The condition that it imposes on an outer face, if any, whatever the spec has `given` there. */
  conditionAt?(face: number, topology: Topology, given?: Condition): Condition | undefined;

  // Hidden cells.

  /** Adds hidden cells around the mesh. Only one extension of a run may have this. */
  surround?(user: UserCells): HiddenCells | undefined;
  /**
   * Whether it acts in hidden cells too, as a medium does. `changeIn` and `couplingAt` are then asked about the user's
   * cells that those continue, and `start` must fill its tables in the engine's `hiddenClasses` as well.
   */
  readonly continuesOutside?: boolean;
  /** What acts on one side of the faces between the user's cells and hidden ones. */
  couplingAtRim?(side: "inside" | "outside"): Coupling | undefined;

  // The run.

  /** Prepares for a problem whose tables exist, and may fill its own constant ones. It throws if it cannot serve it. */
  start?(problem: Problem): ExtensionRun;
}

/**
 * An extension in one run. Under MPI, some ranks may call `beforeStage`, `checkMesh` and `addedToStart` when others do
 * not, so these must not use `problem.ranks`. `beforeRun`, `afterStep` and `results` may, if every rank has them.
 */
export interface ExtensionRun {
  /** Fills its given tables for a stage. The mesh is at that time, and `q` has been recovered. */
  beforeStage?(t: number): void;
  /** Throws if the mesh at time `t` is one that it cannot serve. It is asked whenever the geometry is checked. */
  checkMesh?(t: number): void;
  /** Hears the highest frequency that the mesh and the step carry well, before the first step of a run or a resume. */
  beforeRun?(accuracy: { readonly resolvedFrequency: number }): void;
  /** What it adds to the initial fields at a point, in physical units. */
  addedToStart?(x: Point): SomeFields;
  /** Sees the state at the start of a new run, and after each whole step. Trial steps do not count. */
  afterStep?(t: number): void;
  /** Numbers outside the state that a checkpoint must hold, such as running sums, by name. */
  readonly kept?: Readonly<Record<string, Float64Array>>;
  /** The same for numbers that belong to places, of which each rank has its own. */
  readonly keptByPlace?: Readonly<Record<string, KeptRows>>;
  /** Lists that `afterStep` adds one entry each to. A checkpoint holds them. */
  readonly records?: readonly number[][];
  /** How a checkpoint tells it from another. Without this, a run may be resumed with or without it. */
  readonly identity?: Identity;
  /** What it adds to the result. */
  results?(): object;
}

/** Some rows of a table that the ranks have among them. */
export interface KeptRows {
  /** The numbers of this rank's rows, in ascending order. They must not depend on how the cells are divided. */
  readonly rows: ArrayLike<number>;
  /** The count of numbers in a row. */
  readonly width: number;
  /** Copies out the row with this place in `rows`. */
  read(place: number, into: Float64Array): void;
  /** Copies it in. */
  write(place: number, values: Float64Array): void;
}

/** Whatever makes an extension what it is. It must not depend on the engine. */
export interface Identity {
  /** What the spec gave, for messages. */
  readonly given: unknown;
  /** Its settings. */
  readonly numbers?: readonly number[];
  /** What its formulas give for some fixed plain numbers. */
  readonly formulas?: readonly Vector[];
  /** The cells that it acts in. */
  readonly cells?: readonly CellId[];
  /** Its functions of time. */
  atTime?(t: number): readonly number[];
  /** Its functions of place and time, which are tried in its `cells`. */
  atPoint?(x: Point, t: number): readonly number[];
  /** How many cells are tried at one time, on all ranks together. */
  readonly samples?: number;
}
