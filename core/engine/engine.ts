/** What the two engines are given, and what they do. */
import type { Formula } from "../algebra/formula.ts";
import type { GeometryLayout } from "../geometry/moving_mesh.ts";
import type { CellId } from "../geometry/topology.ts";
import type { Condition, OuterFace } from "../scheme/boundaries.ts";
import type { Physics } from "../scheme/physics.ts";
import type { Recovery } from "../scheme/recovery.ts";
import type { Needs, Storage } from "./storage.ts";

/** The discrete equations, apart from any one mesh. */
export interface Scheme {
  readonly physics: Physics;
  readonly geometry: GeometryLayout;
  readonly flux: Formula;
  readonly conditions: readonly Condition[];
  readonly recovery: Recovery;
}

/** It works on its storage alone. The caller puts the geometry and the boundary data of the stage's time there. */
export interface Engine {
  readonly storage: Storage;
  /** The size of all its arrays. */
  readonly bytes: number;
  /** Computes what will not change. Call it after `J` has been set. */
  prepare(): void;
  /** Brings `q` and the traces up to date: in one cell at least, or in all. */
  recover(cell?: CellId): void;
  /** `residual = a·residual + dt·f(state)`, then `state += b·residual`. Returns whether every guard held. */
  stage(a: number, dt: number, b: number): boolean;
  /** Starts workers: as many as it was asked for, or as pay for this many steps. Returns the number of threads. */
  startThreads(steps: number): Promise<number>;
  /** Stops the workers. It can still compute. */
  stopThreads(): void;
}

export type CreateEngine = (
  scheme: Scheme,
  needs: Needs,
  boundary: readonly OuterFace[],
  threads: number | undefined,
) => Engine;
