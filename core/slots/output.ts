import type { Point } from "../basics/shapes.ts";
import type { Fields } from "./equation.ts";
import type { CellCount } from "./mesh.ts";

/** Values at chosen reference points of one cell. */
export interface CellValues {
  /** For each axis, the physical coordinate of each point. */
  readonly position: readonly Float64Array[];
  /** For each field, its physical value at each point. */
  readonly fields: readonly Float64Array[];
}

/** Cells of one shape, with their geometry and solution. Both are piecewise polynomials of the same space. */
export interface SnapshotGroup extends CellCount {
  /** The degree of the pieces. */
  readonly degree: number;
  /** The number of equal pieces along each axis of a cell. */
  readonly spans: number;
  /** The number that messages give each cell. By default, its place among all groups' cells, counted from 0. */
  readonly tags?: ArrayLike<number>;
  /** Prepares for a list of reference points. The result gives their values in a cell of the group, counted from 0. */
  at(points: readonly Point[]): (cell: number) => CellValues;
  /**
   * Like `at`, for the `J` that the scheme evolves: the cell's measure per unit of reference measure. With the weights
   * of a quadrature rule, it turns values into integrals. Every snapshot of a run has it.
   */
  jacobianAt?(points: readonly Point[]): (cell: number) => Float64Array;
}

/** The solution at one time, on the mesh as it then is. */
export interface Snapshot {
  /** The simulated time. */
  readonly time: number;
  /** The number of space dimensions. */
  readonly dimension: number;
  /** The names of the fields. */
  readonly fields: readonly string[];
  /** The cells. */
  readonly groups: readonly SnapshotGroup[];
  /** The energy, in the mass inverse's own norm. */
  energy(): number;
  /** The fields at a physical point, or `undefined` if it is outside the domain. */
  find(x: Point): Fields | undefined;
}

/** What one receiver heard: `time` and each field, with an entry at the start and after every step. */
export type Recording = Record<string, number[]>;

/** What an output is given to write. It is valid until `write` has finished. */
export interface Frame extends Snapshot {
  /** How many frames this output was given before, those before a resume included. */
  readonly index: number;
  /** Whether the run ends here. */
  readonly last: boolean;
  /** Each receiver's record up to the latest whole step. */
  readonly receivers: Readonly<Record<string, Recording>>;
  /** The bytes of a checkpoint. Only for an output that is `restartable`. */
  checkpoint(): Promise<Uint8Array>;
  /** The same bytes in pieces of a few megabytes, so that a checkpoint of any size needs no copy of the state. */
  checkpointPieces?(): AsyncIterable<Uint8Array>;
}

/** What remains of a run that is cut short. The solution is no part of it, because it may be invalid. */
export interface RecordsSoFar {
  /** The time of the last valid step. */
  readonly time: number;
  /** Each receiver's record up to that step. It has one entry at least, and all its columns are equally long. */
  readonly receivers: Readonly<Record<string, Recording>>;
}

/** A run, as an output sees it before the first step. */
export interface Run {
  /** The number of space dimensions. */
  readonly dimension: number;
  /** The names of the fields. */
  readonly fields: readonly string[];
  /** The names of the receivers. */
  readonly receivers: readonly string[];
  /** The time at which the run will end. */
  readonly end: number;
  /** Whether the run is resumed from a checkpoint that does not know this output's target. */
  readonly joinsLate: boolean;
  /** On a resumed run, the checkpoint that it goes on from. */
  readonly resumedFrom?: string | URL | Uint8Array;
  /** On a resumed run, what this output's `save` returned when the checkpoint was made. */
  readonly saved?: unknown;
  /** Under MPI, the number of ranks if there are several. Only the first of them opens the output. */
  readonly ranks?: number;
  /** Ends the run after the current step: restartable outputs are written, and `simulate` rejects with the reason. */
  interrupt(reason: string): void;
  /** Adds to the run's warnings. Say what may be wrong, and the remedy. */
  warn?(message: string): void;
}

/** An open output. */
export interface Writer {
  /**
   * Writes one frame. If it throws, `simulate` rejects: at once if the output has no `target`, and otherwise when the
   * other outputs have been written to the end.
   */
  write(frame: Frame): void | Promise<void>;
  /**
   * Called where the run starts or resumes and after each whole step, before any frame or checkpoint of that time. It
   * costs nothing until it asks for the snapshot, so it suits an output that gathers sums.
   */
  observe?(time: number, snapshot: () => Snapshot): void;
  /**
   * Writes what was recorded so far, when an error, a signal or `interrupt` ends a run that has begun to step. It is
   * called once, before the last checkpoint and `close`. It is also called at the end of a run in which this writer's
   * own `write` has failed. A run with a writer that has it, or with a restartable output, heeds signals.
   */
  salvage?(records: RecordsSoFar): void | Promise<void>;
  /** What a checkpoint must hold for the output to go on: anything that JSON keeps. */
  save?(): unknown;
  /** Releases what it holds. It is called however the run ends. */
  close?(): void | Promise<void>;
}

/** Something that is written during a run. Outputs never change the steps or the results. */
export interface Output {
  /** What it writes to, such as a path. No two outputs share one, and a resumed run finds its saved part by it. */
  readonly target?: string;
  /**
   * The target as the user gave it, if `target` is a canonical form of that. A resumed run that finds no saved part by
   * `target` looks for this, so that a folder with relative paths can be moved.
   */
  readonly givenTarget?: string;
  /** It is given the start and each multiple of this simulated time. It is always given the end. */
  readonly every?: number;
  /** Whether it stores checkpoints. It then goes last, at the first whole step that reaches each multiple. */
  readonly restartable?: boolean;
  /** A checkpoint that the run should go on from, if there is one. It is asked once, unless the spec has `resume`. */
  resumeFrom?(): string | URL | Uint8Array | undefined;
  /** If it is restartable: a sentence on how to go on from its checkpoint, for the error of an interrupted run. */
  readonly resumeAdvice?: string;
  /** Checks that it can write, and throws if not, before the first step. */
  open(run: Run): Writer | Promise<Writer>;
  /**
   * Under MPI, opens what writes one rank's own cells. It gets each frame before the output's writer does, with just
   * those cells in its `groups`, and must not ask it for `energy`, `find` or a checkpoint.
   */
  openPart?(run: Run, rank: number): Pick<Writer, "write"> | Promise<Pick<Writer, "write">>;
  /**
   * `false` if it never looks into a frame's `groups`. Under MPI an output that may, and has no `openPart`, is refused
   * for a problem that is too large to gather.
   */
  readonly readsCells?: boolean;
}
