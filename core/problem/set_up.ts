/** From a spec to a discrete problem with its engine. */
import { Workspace } from "../algebra/workspace.ts";
import { chooseBackend } from "../backends/choice.ts";
import { Engine } from "../engine/engine.ts";
import { ALONE, type Ranks } from "../ranks/ranks.ts";
import { type ParsedSpec, parseProbes, parseSpec } from "../spec/spec.ts";
import { writeRestingWeights } from "./cell_weights.ts";
import { type Choices, chooseSpace, resolveChoices } from "./choices.ts";
import { addedOptions } from "./extension_registry.ts";
import type { Layout } from "./layout.ts";
import { Locator } from "./locator.ts";
import { MotionDriver } from "./motion_driver.ts";
import { motionTables } from "./motion_state.ts";
import { MovingMesh } from "./moving_mesh.ts";
import type { Extension, ExtensionRun, Problem } from "./problem.ts";
import { requireSame, requireSameFunctions } from "./same_problem.ts";
import { Stopwatch } from "./stopwatch.ts";
import { Walls } from "./walls.ts";
import { layOutPart, openMesh } from "./whole_mesh.ts";

/** Until the step is known, velocities are derived from positions that lie this share of the run apart. */
const FIRST_SPACING = 1e-6;

/** What a set-up takes beside the spec. */
export interface Circumstances {
  /** By default, warnings go to the console. */
  readonly warn?: Problem["warn"];
  readonly ranks?: Ranks;
  /** Finds the engine of the run that this one resumes, which one of the outputs may know. */
  earlierEngine?(spec: ParsedSpec, outputs: Problem["outputs"]): Promise<string | undefined>;
}

/** Lets the extensions fill their tables, and computes all that stays constant. */
function startExtensions(problem: Problem, extensions: readonly Extension[], runs: Map<Extension, ExtensionRun>): void {
  for (const extension of extensions) runs.set(extension, extension.start?.(problem) ?? {});
  writeRestingWeights(problem);
  problem.engine.prepare();
  const { state } = problem.mesh;
  if (state) runs.set({ name: "the motion", suppliesEnergy: true }, MotionDriver.start(problem, state).asExtension());
}

/** The engine, and the parts of a problem that work on its tables. */
type Machinery = Pick<Problem, "engine" | "mesh" | "walls" | "locator">;

async function buildMachinery(
  choices: Choices,
  layout: Layout,
  unknowns: number,
  earlier?: string,
): Promise<Machinery> {
  const { spec, context: { bounds } } = choices;
  const { topology, motion, assembly } = layout;
  const backend = await chooseBackend(spec.engine, unknowns, earlier);
  const plan = { ...assembly, unknowns, threads: spec.threads, globalTables: motionTables(motion, topology.mesh) };
  const engine = await backend.use((chosen) => Engine.create(chosen, plan));
  engine.connect();
  const spacing = FIRST_SPACING * (spec.time.end || 1);
  const mesh = new MovingMesh(motion, topology, bounds, assembly.nodes, engine, spacing);
  const walls = new Walls(engine, mesh, assembly.topology);
  const extent = Math.max(...bounds.max.map((high, a) => high - bounds.min[a]));
  return { engine, mesh, walls, locator: new Locator(engine, mesh, topology, extent) };
}

export async function setUp(given: unknown, circumstances: Circumstances = {}): Promise<Problem> {
  const { warn = (message: string) => console.warn(message), ranks = ALONE, earlierEngine } = circumstances;
  const spec = parseSpec(given, addedOptions());
  requireSame(ranks, { ...given as object, threads: undefined });
  const space = await chooseSpace(spec, ranks, warn);
  const probes = parseProbes(spec, space.meshPlugin.dimension);
  const wholeMesh = openMesh(space.meshPlugin, ranks, warn);
  const choices = await resolveChoices(spec, space, wholeMesh, warn);
  const layout = await layOutPart(wholeMesh, choices, ranks);
  const machinery = await buildMachinery(choices, layout, space.unknowns, await earlierEngine?.(spec, choices.outputs));

  const { physics, flux, massInverse, elements, stepper, outputs } = choices;
  const { topology, boundary, hidden, motion, measure } = layout;
  const runs = new Map<Extension, ExtensionRun>();
  const problem: Problem = {
    spec,
    ranks,
    plugins: { equation: physics.equation, basis: space.basis, motion, flux, massInverse },
    physics,
    topology,
    bounds: wholeMesh.bounds,
    measure,
    elements,
    boundary,
    hidden,
    ...machinery,
    stepper,
    ...probes,
    outputs,
    extensions: runs,
    work: new Workspace(),
    stopwatch: new Stopwatch(),
    warn,
  };
  startExtensions(problem, layout.extensions, runs);
  requireSameFunctions(problem, wholeMesh.samples, choices.conditions);
  return problem;
}
