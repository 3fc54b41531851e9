import type { Point } from "../basics/shapes.ts";
import type { MeshData, MeshOutline, PartialMesh } from "./mesh.ts";
import type { MeshNodes } from "./motion.ts";

/**
 * The quadrature points of a boundary that the wave drives, on both its sides if it lies inside the domain. Each array
 * has a number or a vector for each point in turn, in physical units.
 */
export interface DrivenWall {
  /** The measure that each point stands for now. A sum with these weights is an integral over the wall. */
  readonly weights: Float64Array;
  /** The unit normal now, which points out of the domain. */
  readonly normals: Float64Array;
  /** The wall's speed along that normal. */
  readonly speeds: Float64Array;
  /** The speed of the waves beside the wall. */
  readonly waveSpeeds: Float64Array;
  /** The `push` of the condition's load: the force per area along the normal. */
  readonly pushes: Float64Array;
  /** The `impedance` of the condition's load. */
  readonly impedances: Float64Array;
  /** The `swept` power of the condition's load. */
  readonly swept: Float64Array;
  /** The depth of the layer that a sudden push sets in motion now: `h / (N + 1)²` in a square cell. */
  depths(): Float64Array;
  /** The vectors at the points, of a field that is laid out as the nodes' coordinates are. */
  interpolate(field: Float64Array): Float64Array;
  /** Sets the `penalty` that the condition sees at all points, which starts as 1. Call it in `couple` alone. */
  setPenalty(share: number): void;
}

/** The solution as a motion may read it. Only what is asked for is computed, and it is valid during that call alone. */
export interface SolutionView {
  /** One of the motion's `drivenBoundaries`. */
  wall(name: string): DrivenWall;
  /** For each group and cell, the root mean square of `∇q` over its nodes, in the state's units. It is 0 at rest. */
  gradients(): readonly Float64Array[];
  /** Each field's values at the nodes of a cell, in physical units. */
  fields(group: number, cell: number): Float64Array[];
}

/** A face that stands for something in space, which a motion must not shift by accident. */
export interface SurfaceFace {
  /** The group of its cell. */
  readonly group: number;
  /** Its cell. A face between two cells is listed for each. */
  readonly cell: number;
  /** Its place among the reference cell's faces. */
  readonly face: number;
  /** A number that the faces of one surface share: those of one condition, or those between two kinds of cell. */
  readonly surface: number;
  /** Whether it must not even slide along itself, since cells at rest lie beyond it. */
  readonly rests: boolean;
}

/** What the rest of the spec has made of the mesh. A motion that finds its own way has to respect it. */
export interface MotionSurroundings {
  /** The outer faces, the inner walls, the periodic sides, and the faces between cells whose equations or terms differ. */
  surfaces(): SurfaceFace[];
  /** The cells that hold a point source with a fixed place, on the mesh of the initial state. */
  sourceCells(): { readonly group: number; readonly cell: number }[];
  /** The speed of the fastest wave in a cell, with any flow. */
  waveSpeed(group: number, cell: number): number;
}

/** One moment of a motion with a state. */
export interface MotionMoment {
  /** The time. */
  readonly time: number;
  /** The motion's state. Only `settle` and `beforeStep` may change it. */
  readonly state: Float64Array;
  /** The solution, on the mesh that this state gives. */
  readonly solution: SolutionView;
}

/** What a motion records at the start and after each step, and what it makes of that. */
export interface MotionHistory {
  /** How many numbers it records each time. */
  readonly count: number;
  /** Their values. */
  at(now: MotionMoment): readonly number[];
  /** What it adds to the result, from the times and a list for each of the numbers. */
  results(time: number[], columns: number[][]): object;
}

/** What tells a motion from another when a run is resumed. The places that its initial state gives count anyway. */
export interface MotionIdentity {
  /** Its settings. */
  readonly numbers: readonly number[];
  /** What its functions of time give. */
  atTime?(t: number): readonly number[];
}

/**
 * How a state places some nodes, and how it changes. All that it remembers must be in the state: steps are tried and
 * undone, and a checkpoint holds nothing else.
 */
export interface MotionDynamics {
  /** The state at time 0. */
  readonly initial: ArrayLike<number>;
  /** Fills the nodes' positions and velocities. The velocity is the position's derivative while the state evolves. */
  place(t: number, state: Float64Array, position: Float64Array, velocity: Float64Array): void;
  /** Fills the state's time derivative, which is zero at the call. It is called in each stage. */
  rate(now: MotionMoment, rate: Float64Array): void;
  /** Learns of its walls and surroundings, once in each run and each resumed run, with the initial state and in silence. */
  couple?(now: MotionMoment, surroundings: MotionSurroundings): void;
  /**
   * Fits the state to the initial data before a new run. It may move the nodes, and the data are then put on the new
   * mesh. It is called again for as long as it returns true, with `round` counting from 0.
   */
  settle?(now: MotionMoment, round: number): boolean;
  /**
   * Changes the state between whole steps. It may change velocities, but must leave every node where it is. `step` is
   * the latest step; the next one is chosen after this call.
   */
  beforeStep?(now: MotionMoment, step: number): void;
  /**
   * The longest step that it allows now, for a stepper that is stable up to `|λ·dt| = stabilityRadius`. It is asked
   * whenever `beforeStep` has changed the state, and at least every eighth step.
   */
  longestStep?(now: MotionMoment, stabilityRadius: number): number;
  /** The share of its undeformed volume at which a cell counts as crushed, which stops the run. By default 1e-4. */
  readonly crushedAt?: number;
  /** What a message calls the cause of a crushed cell at `x`, such as `Body "cone"`. */
  blame?(state: Float64Array, x: Point): string | undefined;
  /**
   * States that show each way in which it can move, with what a message calls that way. Whatever must stay in place is
   * checked on them before the first step.
   */
  readonly trials?: readonly { readonly name: string; readonly state: Float64Array }[];
  /** What it records. */
  readonly history?: MotionHistory;
  /** What tells it from another. */
  readonly identity?: MotionIdentity;
}

/** A motion whose course is not known in advance. It has a state, which advances with the fields and may read them. */
export interface StatefulMotion {
  /** How many numbers its state has. */
  stateSize(mesh: MeshData): number;
  /** For each group of the mesh, the cells that ever move, as in a `NodalMotion`. By default every cell moves. */
  movingCells?(mesh: PartialMesh): readonly ArrayLike<number>[];
  /** The paths of the boundaries that follow from the time alone, as in a `NodalMotion`. */
  readonly boundaryPaths?: ReadonlyMap<string, (X: Point, t: number) => Point>;
  /** Whether it can place some cells without the others, as in a `NodalMotion`. */
  readonly placesSomeCells?: boolean;
  /** Which nodes it needs under MPI, as in a `NodalMotion`. Its state must then not depend on the other cells. */
  neededNodes?(whole: MeshOutline): (node: number) => boolean;
  /** The boundaries whose load it reads. Their conditions must have a `load`, and their cells must move. */
  readonly drivenBoundaries?: readonly string[];
  /** The name of a condition that suits those boundaries. Messages advise it, and `checkMotion` uses it. */
  readonly drivenCondition?: string;
  /**
   * Whether every boundary at most slides along itself. Conditions then see a speed of exactly zero. Otherwise the
   * round-off of a fast mesh makes each wall a piston, which drowns a faint sound.
   */
  readonly keepsWalls?: boolean;
  /** Prepares for a set of nodes. */
  start(nodes: MeshNodes): MotionDynamics;
}
