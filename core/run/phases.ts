/** What a stage does, in order. Each phase needs all that come before it. */
import { chunks } from "../basics/lists.ts";
import type { Engine } from "../engine/engine.ts";
import type { Halo } from "../engine/halo.ts";
import type { Problem } from "../problem/problem.ts";
import { WALL_GEOMETRY } from "../scheme/wall_geometry.ts";
import { inflowAdder } from "./inflow.ts";
import { driftWriter } from "./sliding_memory.ts";
import { sourceAdder } from "./sources.ts";

/** The messages between ranks get this many chances to move on while the inner cells are updated. */
const LOOKS_AT_MESSAGES = 4;

/** One part of a stage. */
export interface Phase {
  readonly name: string;
  run(t: number, dt: number, b: number): void;
}

/** The update in two parts. The cells that meet those of other ranks go last, so that their traces travel meanwhile. */
function updateAroundCuts(engine: Engine, halo: Halo): Phase[] {
  const { allCellClasses, couplingClasses, storage } = engine;
  const firstWaiting = new Map(allCellClasses.map((cells) => [cells, storage.blockStart(cells.firstAtCut)]));
  const inner = allCellClasses.flatMap((cells) => engine.tasksFor(cells, "update", 0, firstWaiting.get(cells)));
  const waiting = allCellClasses.flatMap((cells) => engine.tasksFor(cells, "update", firstWaiting.get(cells)));
  // Coupled faces read the other side too, so those at a cut are closed once more.
  const coupled = couplingClasses.flatMap((sides) => {
    const first = sides.members.findIndex(({ cellSlot }) => cellSlot >= sides.cells.firstAtCut);
    return first < 0 ? [] : engine.tasksFor(sides, "close", first);
  });
  const batches = chunks(inner.reverse(), Math.ceil(inner.length / LOOKS_AT_MESSAGES) || 1);
  function updateInner(): void {
    for (const tasks of batches) {
      halo.progress();
      engine.run(tasks);
    }
  }
  return [
    { name: "update", run: updateInner },
    { name: "receive", run: () => halo.receive() },
    { name: "close", run: () => engine.run(coupled) },
    { name: "update", run: () => engine.run(waiting) },
  ];
}

export function phasesOf(problem: Problem): Phase[] {
  const { engine, mesh, walls } = problem;
  const { halo } = engine;
  const pass = (name: string): Phase => ({ name, run: () => engine.run(name) });
  const optional = (name: string, run?: Phase["run"]): Phase[] => run ? [{ name, run }] : [];
  return [
    { name: "motion", run: (t) => mesh.moveTo(t) },
    pass("recover"),
    ...optional("sliding along walls", driftWriter(problem)),
    ...optional("send", halo && (() => halo.send())),
    pass(WALL_GEOMETRY),
    { name: "boundary data", run: (t) => walls.writeData(t) },
    ...[...problem.extensions].flatMap(([{ name }, { beforeStage }]) => optional(name, beforeStage)),
    pass("close"),
    ...optional("inflow", inflowAdder(problem)),
    ...halo ? updateAroundCuts(engine, halo) : [pass("update")],
    { name: "sources", run: sourceAdder(problem) },
  ];
}
