/** From a spec to a discrete problem with its engine. */
import { Workspace } from "../algebra/workspace.ts";
import { chooseBackend } from "../backends/choice.ts";
import { sum } from "../basics/lists.ts";
import { Engine } from "../engine/engine.ts";
import { allOf } from "../geometry/part.ts";
import { Topology } from "../geometry/topology.ts";
import { boundsOf, outlineOf, sampleCentres } from "../partition/outline.ts";
import { ALONE, type Ranks } from "../ranks/ranks.ts";
import type { Condition } from "../scheme/boundaries.ts";
import { Physics } from "../scheme/physics.ts";
import type { Mesh, MeshData, MeshOutline } from "../slots/mesh.ts";
import { MESH_DATA_MEMBERS } from "../spec/members.ts";
import { nearMisses } from "../spec/near_misses.ts";
import { type Context, pluginName, resolvePlugin } from "../spec/registry.ts";
import { type ParsedSpec, parseProbes, parseSpec } from "../spec/spec.ts";
import { writeRestingWeights } from "./cell_weights.ts";
import { divide } from "./division.ts";
import { elementsOf } from "./elements.ts";
import { MotionDriver } from "./motion_driver.ts";
import { addedOptions, extensionsOf } from "./extension_registry.ts";
import { type Ingredients, type Layout, layOut, unjoinedParts } from "./layout.ts";
import { equationContext } from "./local_equations.ts";
import { Locator } from "./locator.ts";
import { asMeshMotion, motionTables } from "./motion_state.ts";
import { MovingMesh } from "./moving_mesh.ts";
import type { Extension, ExtensionRun, Problem } from "./problem.ts";
import { requireSame, requireSameFunctions } from "./same_problem.ts";
import { Stopwatch } from "./stopwatch.ts";
import { Walls } from "./walls.ts";

/** Every unknown has a place in the state, in the residual and among the recovered fields. */
const LEAST_BYTES_PER_UNKNOWN = 24;

/** What a set-up takes beside the spec. */
export interface Circumstances {
  readonly warn?: Problem["warn"];
  readonly ranks?: Ranks;
  /** Finds the engine of the run that this one resumes, which one of the outputs may know. */
  earlierEngine?(spec: ParsedSpec, outputs: Problem["outputs"]): Promise<string | undefined>;
}

/** The whole mesh. It is not built if it has an outline and is to be divided. */
interface WholeMesh {
  readonly plugin: Mesh;
  readonly built?: MeshData;
  readonly outline: MeshOutline;
}

function openMesh(plugin: Mesh, ranks: Ranks, warn: Problem["warn"]): WholeMesh {
  const built = ranks.count > 1 && plugin.outline ? undefined : plugin.build();
  for (const message of built ? nearMisses("What the mesh builds", built, MESH_DATA_MEMBERS) : []) warn(message);
  const outline = built ? outlineOf(built, plugin.dimension) : plugin.outline!();
  for (const message of outline.warnings ?? []) warn(message);
  return { plugin, built, outline };
}

function conditionsOf({ boundaries }: ParsedSpec, context: Context): Promise<Condition[]> {
  const given = Object.entries(boundaries).filter(([, choice]) => choice !== undefined);
  return Promise.all(
    given.map(async ([name, choice]) => ({
      name,
      type: pluginName(choice),
      boundary: await resolvePlugin("boundary", choice, context),
    })),
  );
}

/** Lays out the whole problem, or this rank's part of it. */
function layOutPart({ plugin, built, outline }: WholeMesh, given: Ingredients, ranks: Ranks): Promise<Layout> {
  const { dimension, warn } = given.context;
  if (ranks.count === 1) return layOut({ data: built!, part: allOf(built!) }, given);
  const needsWhole = "bind" in given.motion || given.extensions.some((each) => each.surround || each.needsWholeMesh);
  if (built && !needsWhole && ranks.rank === 0) {
    for (const message of unjoinedParts(new Topology(built, dimension))) warn?.(message);
  }
  const whole = needsWhole ? built ?? plugin.build() : undefined;
  return divide({ ranks, dimension, outline, whole }, (part) => layOut(part, given));
}

/** Lets the extensions fill their tables, and computes all that stays constant. */
function startExtensions(problem: Problem, extensions: readonly Extension[], runs: Map<Extension, ExtensionRun>): void {
  for (const extension of extensions) runs.set(extension, extension.start?.(problem) ?? {});
  writeRestingWeights(problem);
  problem.engine.prepare();
  const { state } = problem.mesh;
  if (state) runs.set({ name: "the motion", suppliesEnergy: true }, MotionDriver.start(problem, state).asExtension());
}

export async function setUp(given: unknown, circumstances: Circumstances = {}): Promise<Problem> {
  const { warn = console.warn, ranks = ALONE, earlierEngine } = circumstances;
  const spec = parseSpec(given, addedOptions());
  requireSame(ranks, { ...given as object, threads: undefined });
  const meshPlugin = await resolvePlugin("mesh", spec.mesh, { warn });
  const { dimension, census } = meshPlugin;
  const draft = new Physics(await resolvePlugin("equation", spec.equation, { dimension, warn }), dimension);
  const basis = await resolvePlugin("basis", spec.basis, { warn });
  const elements = elementsOf(basis, census, pluginName(spec.basis));
  const { sources, receivers } = parseProbes(spec, dimension);
  const unknowns = draft.fields.length * sum(census.map(({ count }, group) => count * elements[group].size));
  const leastBytes = LEAST_BYTES_PER_UNKNOWN * unknowns / ranks.count;
  (await chooseBackend(spec.engine, unknowns)).requireFit(leastBytes, ranks.onMachine);

  const wholeMesh = openMesh(meshPlugin, ranks, warn);
  const bounds = boundsOf(wholeMesh.outline, dimension);
  const samples = sampleCentres(wholeMesh.outline);
  requireSame(ranks, { mesh: [census, bounds, samples] });
  // An equation whose medium varies is made again, since only now can it choose constants that are typical of it.
  const physics = draft.weightCount
    ? new Physics(await resolvePlugin("equation", spec.equation, { dimension, samples, warn }), dimension)
    : draft;
  const { equation } = physics;
  const context: Context = {
    dimension,
    samples,
    ...equationContext(physics),
    bounds,
    conditions: Object.keys(spec.boundaries).filter((name) => spec.boundaries[name] !== undefined),
    warn,
  };
  const givenMotion = await resolvePlugin("motion", spec.motion, context);
  const flux = await resolvePlugin("flux", spec.flux, context);
  const conditions = await conditionsOf(spec, context);
  const massInverse = await resolvePlugin("massInverse", spec.massInverse, context);
  const stepper = await resolvePlugin("stepper", spec.time.stepper, context);
  const outputs = await Promise.all(spec.outputs.map((choice) => resolvePlugin("output", choice, context)));
  const values = [meshPlugin, equation, givenMotion, ...conditions.map(({ boundary }) => boundary), ...outputs];

  const { topology, boundary, hidden, motion, measure, extensions, assembly } = await layOutPart(wholeMesh, {
    spec,
    context,
    elements,
    physics,
    flux,
    massInverse,
    conditions,
    motion: asMeshMotion(givenMotion),
    extensions: await extensionsOf(values, spec, context),
  }, ranks);
  const backend = await chooseBackend(spec.engine, unknowns, await earlierEngine?.(spec, outputs));
  const plan = { ...assembly, unknowns, threads: spec.threads, globalTables: motionTables(motion, topology.mesh) };
  const engine = await backend.use((chosen) => Engine.create(chosen, plan));
  engine.connect();
  const mesh = new MovingMesh(motion, topology, bounds, assembly.nodes, engine, 1e-6 * (spec.time.end || 1));
  const runs = new Map<Extension, ExtensionRun>();
  const problem: Problem = {
    spec,
    ranks,
    plugins: { equation, basis, motion, flux, massInverse },
    physics,
    topology,
    bounds,
    measure,
    elements,
    boundary,
    hidden,
    engine,
    mesh,
    walls: new Walls(engine, mesh, assembly.topology),
    locator: new Locator(engine, mesh, topology, Math.max(...bounds.max.map((high, a) => high - bounds.min[a]))),
    stepper,
    sources,
    receivers,
    outputs,
    extensions: runs,
    work: new Workspace(),
    stopwatch: new Stopwatch(),
    warn,
  };
  startExtensions(problem, extensions, runs);
  requireSameFunctions(problem, samples, conditions);
  return problem;
}
