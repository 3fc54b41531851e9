/** What a stage does, in order. Each phase needs all that come before it. */
import { chunks } from "../basics/lists.ts";
import { formatNumbers } from "../basics/options.ts";
import type { Engine } from "../engine/engine.ts";
import type { Halo } from "../engine/halo.ts";
import type { PassName } from "../engine/names.ts";
import { MotionDriver } from "../problem/motion_driver.ts";
import type { Problem } from "../problem/problem.ts";
import { WALL_GEOMETRY } from "../scheme/wall_geometry.ts";
import { boundaryDataWriter } from "./boundary_data.ts";
import { checkGeometry } from "./geometry_checks.ts";
import { inflowAdder } from "./inflow.ts";
import { driftWriter } from "./sliding_memory.ts";
import { sourceAdder } from "./sources.ts";

/** The messages between ranks get this many chances to move on while the inner cells are updated. */
const LOOKS_AT_MESSAGES = 4;

/** A stage at time `t` makes `residual = a·residual + dt·f(state)`, and then `state += b·residual`. */
export interface Stage {
  readonly t: number;
  readonly a: number;
  readonly dt: number;
  readonly b: number;
}

/** One part of a stage. */
export interface Phase {
  readonly name: string;
  run(stage: Stage): void;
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

/** The kernels only raise an alarm where a guard fails. This finds out which did, and throws. */
function checkGuards(problem: Problem, t: number): void {
  if (!problem.engine.takeAlarm()) return;
  checkGeometry(problem, t);
  const speed = problem.physics.equation.speedName ?? "the wave speed";
  throw new Error(`A cell is on the verge of inverting, or a wall of reaching ${speed}, at t = ${formatNumbers(t)}`);
}

export function phasesOf(problem: Problem): Phase[] {
  const { engine, mesh } = problem;
  const { halo } = engine;
  const motionDriver = MotionDriver.of(problem);
  const writeDrift = driftWriter(problem);
  const writeBoundaryData = boundaryDataWriter(problem);
  const addInflow = inflowAdder(problem);
  const addSources = sourceAdder(problem);
  const pass = (name: PassName): Phase => ({ name, run: () => engine.run(name) });
  const optional = (name: string, run?: Phase["run"]): Phase[] => run ? [{ name, run }] : [];
  const ofExtensions = [...problem.extensions].flatMap(([{ name }, run]) =>
    optional(name, run.beforeStage && (({ t }) => run.beforeStage!(t)))
  );
  return [
    { name: "motion", run: ({ t }) => mesh.moveTo(t) },
    pass("recover"),
    ...optional("sliding along walls", writeDrift),
    ...optional("send", halo && (() => halo.send())),
    pass(WALL_GEOMETRY),
    { name: "boundary data", run: ({ t }) => writeBoundaryData(t) },
    ...ofExtensions,
    pass("close"),
    ...optional("inflow", addInflow),
    ...halo ? updateAroundCuts(engine, halo) : [pass("update")],
    { name: "sources", run: ({ t, dt, b }) => addSources(t, dt, b) },
    { name: "guards", run: ({ t }) => checkGuards(problem, t) },
    ...optional("motion", motionDriver && (({ t, a, dt, b }) => motionDriver.advance(t, a, dt, b))),
  ];
}
