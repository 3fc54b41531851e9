/** What a checkpoint says about itself. `docs/formats.md` describes each key, and these types follow it. */
import type { Point, Shape } from "../basics/shapes.ts";
import type { Fields } from "../slots/equation.ts";
import type { Digest } from "./digest.ts";

/** How far an output has come. */
export interface OutputProgress {
  readonly target: string;
  readonly givenTarget?: string;
  readonly frames: number;
  /** The time of the latest frame. */
  readonly time: number;
  /** Whether that frame ended a run. */
  readonly last: boolean;
  readonly saved?: unknown;
}

/** What is known of a run's initial state. */
export interface Start {
  readonly energy: number;
  readonly integral: Fields;
}

/** The `time` key that a run's steps were made for, and the stability radius of its stepper. */
export interface Plan {
  readonly end: number;
  readonly step?: number;
  readonly cfl?: number;
  readonly radius: number;
}

/** How far a run has come. Every version stores this alike. */
export interface RunProgress {
  readonly time: number;
  readonly steps: number;
  readonly grid: {
    readonly origin: number;
    readonly stretches: readonly { readonly count: number; readonly step: number }[];
    readonly taken: number;
    readonly drift: number;
  };
  readonly plan: Plan;
  readonly start: Start;
  readonly outputs: readonly OutputProgress[];
}

/** For each part of a problem: how the spec put it, for messages, and its digest. */
export type Fingerprint<D = Digest> = Record<string, { readonly label: string; readonly digest: D }>;

/** A digest by the recipe of version 1: a weighted sum of many numbers, and the sum of their sizes. */
export type OldDigest = readonly [sum: number, size: number];

/** The digest of the initial data. A spec that resumes may leave them out, so it is handed on as it was first made. */
export type InitialDigest =
  | { readonly version: 1; readonly digest: OldDigest }
  | { readonly version: 2; readonly digest: Digest };

/** The digest of one part of a problem at equally spaced times. */
export interface Sweep {
  readonly part: string;
  readonly from: number;
  readonly spacing: number;
  readonly count: number;
  /** Whether it only glances at times that the run had not reached. */
  readonly coarse: boolean;
  readonly digest: Digest;
}

/** What the coefficients of a cell mean. On a product of lines, this holds along each axis. */
export type Meaning = { readonly kind: "functions" } | { readonly kind: "values"; readonly points: readonly Point[] };

/** What a table of the state and its section have in common. */
export interface TableShape {
  readonly name: string;
  /** A row is a cell of the group; or a face, numbered `cell × faces of a cell + face`; or belongs to no place. */
  readonly place: "cells" | "faces" | "global";
  /** The group of the mesh, unless the place is global. */
  readonly group?: number;
  /** The count of numbers in a row. */
  readonly width: number;
  /** Whether a row lists the coefficients of some functions in turn, which then have their group's meaning. */
  readonly coefficients: boolean;
}

/** A stored table. */
export interface Section extends TableShape {
  readonly rows: number;
  readonly rowsPerPiece: number;
  /** If it has only some rows: the first of each piece. Each row is then stored after its own number. */
  readonly pieceStarts?: readonly number[];
}

/** The header of version 2. */
export interface Header extends RunProgress {
  readonly engine: string;
  readonly fingerprint: Fingerprint;
  readonly initial: InitialDigest;
  readonly sweeps: readonly Sweep[];
  readonly groups: readonly { readonly shape: Shape; readonly count: number; readonly meaning: Meaning }[];
  readonly sections: readonly Section[];
}

/** The count of numbers that a section stores for each row. */
export function storedWidth({ width, pieceStarts }: Section): number {
  return pieceStarts ? width + 1 : width;
}

/** A checkpoint of any version whose bytes have been checked. */
export interface Stored {
  readonly progress: RunProgress;
  readonly initial: InitialDigest;
  readonly sweeps: readonly Sweep[];
  /** The parts in which the present problem differs from its own, in words. The initial data are not among them. */
  differences(): string[];
  /** Its state. Ask only if there are no differences. */
  contents(): Contents;
}

/** The state in a checkpoint. */
export interface Contents {
  readonly meanings: readonly Meaning[];
  readonly sections: readonly Section[];
  /** The numbers of one piece of a section. */
  piece(section: number, piece: number): Float64Array | Promise<Float64Array>;
}
