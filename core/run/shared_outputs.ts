/**
 * Outputs under MPI. The first rank alone opens an output's writer. Whenever that asks for something to which all ranks
 * must contribute, the first rank tells the others, which then ask for the same. So a writer needs to know nothing of ranks.
 */
import type { Problem } from "../problem/problem.ts";
import type { Ranks } from "../ranks/ranks.ts";
import { firstOverRanks } from "../ranks/reductions.ts";
import type { Point } from "../basics/shapes.ts";
import type { Frame, Output, Run, Snapshot, SnapshotGroup, Writer } from "../slots/output.ts";
import { ownGroups, requireGatherable } from "./snapshot.ts";

/** What the first rank is about to ask for. */
type Request =
  | { readonly kind: "snapshot" | "energy" | "checkpoint" }
  | { readonly kind: "point"; readonly x: Point }
  | { readonly kind: "cells"; readonly group: number };

/** The first rank's requests, until it has no more. */
function* requests(ranks: Ranks): Iterable<Request> {
  for (let request; (request = firstOverRanks<Request>(ranks, undefined));) yield request;
}

/** Joins in what the first rank asks of a snapshot. */
function follow(request: Request, snapshot: Snapshot): unknown {
  if (request.kind === "energy") return snapshot.energy();
  if (request.kind === "point") return snapshot.find(request.x);
  // A look at the tags gathers the cells.
  if (request.kind === "cells") return snapshot.groups[request.group].tags;
}

/** The same snapshot for the first rank. Through `ask`, it tells the others what it needs before it needs it. */
function leading<S extends Snapshot>(snapshot: S, ask: (request: Request) => void): S {
  function leadingGroup(own: SnapshotGroup, group: number): SnapshotGroup {
    const { shape, count, degree, spans } = own;
    let tags: ArrayLike<number> | undefined;
    const gathered = () => {
      if (!tags) ask({ kind: "cells", group });
      tags ??= own.tags;
      return own;
    };
    return {
      shape,
      count,
      degree,
      spans,
      get tags() {
        return gathered().tags;
      },
      at: (points) => gathered().at(points),
      jacobianAt: (points) => gathered().jacobianAt!(points),
    };
  }
  return {
    ...snapshot,
    groups: snapshot.groups.map(leadingGroup),
    energy() {
      ask({ kind: "energy" });
      return snapshot.energy();
    },
    find(x) {
      ask({ kind: "point", x: Array.from(x) });
      return snapshot.find(x);
    },
  };
}

/** What every rank holds of one output. Only the first has the `writer`. */
class SharedWriter {
  /** Why the writer wants the run to stop, if it does. */
  interruption?: string;
  writer?: Writer;
  part?: Pick<Writer, "write">;

  constructor(readonly problem: Problem, readonly run: Run) {}

  readonly #ask = (request?: Request): void => void firstOverRanks(this.problem.ranks, request);

  /** Ends a call of the writer on every rank. */
  #conclude(): void {
    if (this.writer) this.#ask();
    const reason = firstOverRanks(this.problem.ranks, this.interruption);
    if (reason !== undefined) this.run.interrupt(reason);
  }

  #leadingFrame(frame: Frame): Frame {
    const announced = <T>(make: () => T) => () => {
      this.#ask({ kind: "checkpoint" });
      return make();
    };
    return {
      ...leading(frame, this.#ask),
      checkpoint: announced(frame.checkpoint),
      checkpointPieces: announced(frame.checkpointPieces!),
    };
  }

  async write(frame: Frame): Promise<void> {
    const { problem, problem: { ranks } } = this;
    // The parts are whole before the first rank writes what refers to them.
    if (this.part) await ranks.together(() => this.part!.write({ ...frame, groups: ownGroups(problem, frame.time) }));
    await ranks.together(async () => {
      await this.writer?.write(this.#leadingFrame(frame));
      for (const request of this.writer ? [] : requests(ranks)) {
        if (request.kind === "checkpoint") await Array.fromAsync(frame.checkpointPieces!());
        else follow(request, frame);
      }
      this.#conclude();
    });
  }

  observe(time: number, snapshot: () => Snapshot): void {
    this.writer?.observe?.(time, () => {
      this.#ask({ kind: "snapshot" });
      return leading(snapshot(), this.#ask);
    });
    for (const request of this.writer ? [] : requests(this.problem.ranks)) follow(request, snapshot());
    this.#conclude();
  }
}

async function openShared(output: Output, problem: Problem, given: Run): Promise<Writer> {
  const { ranks } = problem;
  if (output.readsCells !== false && !output.openPart) {
    requireGatherable(problem, `the output to ${output.givenTarget ?? output.target ?? "a function"}`);
  }
  const shared = new SharedWriter(problem, given);
  const run: Run = { ...given, ranks: ranks.count, interrupt: (reason) => void (shared.interruption ??= reason) };
  shared.writer = await ranks.together(async () => ranks.rank === 0 ? await output.open(run) : undefined);
  shared.part = await ranks.together(async () => await output.openPart?.(run, ranks.rank));
  const { writer } = shared;
  const [has] = ranks.gather({ observe: !!writer?.observe, salvage: !!writer?.salvage });
  return {
    write: (frame) => shared.write(frame),
    observe: has.observe ? (time, snapshot) => shared.observe(time, snapshot) : undefined,
    salvage: has.salvage ? (records) => ranks.together(async () => await writer?.salvage?.(records)) : undefined,
    save: () => ranks.together(() => writer?.save?.()),
    close: () => ranks.together(async () => await writer?.close?.()),
  };
}

/** Opens an output on every rank. Its writer then does the same on all of them, and fails on all or on none. */
export function openOutput(output: Output, problem: Problem, run: Run): Writer | Promise<Writer> {
  return problem.ranks.count > 1 ? openShared(output, problem, run) : output.open(run);
}
