/** From a spec to a discrete problem with its engine. */
import { Workspace } from "../algebra/workspace.ts";
import { chooseBackend } from "../backends/choice.ts";
import { sum, times } from "../basics/lists.ts";
import type { Point } from "../basics/shapes.ts";
import { Engine } from "../engine/engine.ts";
import { CellNodes } from "../geometry/cell_nodes.ts";
import { cellCentre } from "../geometry/ordering.ts";
import { Topology } from "../geometry/topology.ts";
import { assignConditions, type Condition } from "../scheme/boundaries.ts";
import { Physics } from "../scheme/physics.ts";
import type { MeshData } from "../slots/mesh.ts";
import { MESH_DATA_MEMBERS } from "../spec/members.ts";
import { nearMisses } from "../spec/near_misses.ts";
import { type Context, resolvePlugin } from "../spec/registry.ts";
import { type ParsedSpec, parseProbes, parseSpec } from "../spec/spec.ts";
import { touchingPartsWarnings } from "../warnings/touching_parts.ts";
import { writeRestingWeights } from "./cell_weights.ts";
import { elementsOf } from "./elements.ts";
import { addedOptions, changed, extensionsOf } from "./extension_registry.ts";
import { assemble, hiddenCellsOf } from "./hidden_cells.ts";
import { equationContext, localize } from "./local_equations.ts";
import { Locator } from "./locator.ts";
import { MovingMesh } from "./moving_mesh.ts";
import type { Extension, ExtensionRun, Problem } from "./problem.ts";
import { Stopwatch } from "./stopwatch.ts";
import { mediumExtensions } from "./varying_medium.ts";
import { Walls } from "./walls.ts";
import { withDrivenWalls } from "./driven_walls.ts";
import { Evolution } from "./evolution.ts";
import { asMeshMotion, motionTables, stateOf } from "./motion_state.ts";

/** Every unknown has a place in the state, in the residual and among the recovered fields. */
const LEAST_BYTES_PER_UNKNOWN = 24;

/** The number of cells of each group at whose centres an equation may look at its medium. */
const SAMPLED_CELLS = 64;

function boundsOf({ coordinates }: MeshData, dimension: number): Context["bounds"] {
  const min = times(dimension, () => Infinity);
  const max = times(dimension, () => -Infinity);
  coordinates.forEach((x, i) => {
    min[i % dimension] = Math.min(min[i % dimension], x);
    max[i % dimension] = Math.max(max[i % dimension], x);
  });
  if (![...min, ...max].every(Number.isFinite)) throw new Error("The mesh needs nodes, all with finite coordinates");
  return { min, max };
}

function sampleCentres(mesh: MeshData): Point[] {
  return mesh.groups.flatMap(({ count }, group) => {
    const taken = Math.min(count, SAMPLED_CELLS);
    // Multiples of the golden ratio fall in step with no rows of cells.
    const cellOf = (k: number) => taken === count ? k : Math.floor(count * (k * 0.6180339887498949 % 1));
    return times(taken, (k) => cellCentre(mesh, group, cellOf(k)));
  });
}

function conditionsOf({ boundaries }: ParsedSpec, context: Context): Promise<Condition[]> {
  const given = Object.entries(boundaries).filter(([, choice]) => choice !== undefined);
  return Promise.all(
    given.map(async ([name, choice]) => ({ name, boundary: await resolvePlugin("boundary", choice, context) })),
  );
}

function measureOf(extensions: readonly Extension[]): Problem["measure"] {
  const [first, second] = extensions.filter(({ measure }) => measure);
  if (second) throw new Error(`${first.name} and ${second.name} cannot both give the mesh a measure`);
  return first?.measure;
}

/** `earlierEngine` finds the engine of the run that this one resumes, which one of the outputs may know. */
export async function setUp(
  given: unknown,
  warn: Problem["warn"] = console.warn,
  earlierEngine?: (spec: ParsedSpec, outputs: Problem["outputs"]) => Promise<string | undefined>,
): Promise<Problem> {
  const spec = parseSpec(given, addedOptions());
  const meshPlugin = await resolvePlugin("mesh", spec.mesh, { warn });
  const { dimension, census } = meshPlugin;
  const draft = new Physics(await resolvePlugin("equation", spec.equation, { dimension, warn }), dimension);
  const basis = await resolvePlugin("basis", spec.basis, { warn });
  const elements = elementsOf(basis, census);
  const { sources, receivers } = parseProbes(spec, dimension);
  const unknowns = draft.fields.length * sum(census.map(({ count }, group) => count * elements[group].size));
  (await chooseBackend(spec.engine, unknowns)).requireFit(LEAST_BYTES_PER_UNKNOWN * unknowns);

  const data = meshPlugin.build();
  for (const message of nearMisses("What the mesh builds", data, MESH_DATA_MEMBERS)) warn(message);
  for (const message of data.warnings ?? []) warn(message);
  const bounds = boundsOf(data, dimension);
  const samples = sampleCentres(data);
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
  const general = await extensionsOf(values, spec, context);

  const topology = new Topology(data, dimension);
  const outerCorners = topology.outerFaces().map((id) => topology.corners(id));
  const imposed = (face: number, given?: Condition) =>
    general.flatMap((extension) => extension.conditionAt?.(face, topology, given) ?? [])[0];
  const named = conditions.map((given) => changed(given, general));
  const { extensions, boundary: assigned } = await localize(
    { extensions: general, boundary: assignConditions(topology, named, warn, imposed) },
    { equation, spec, topology, context, named },
  );
  const ownMotion = asMeshMotion(givenMotion);
  const boundary = withDrivenWalls(topology, assigned, stateOf(ownMotion)?.motion);
  for (const message of touchingPartsWarnings(data, dimension, outerCorners)) warn(message);

  const nodes = elements.map((element, group) => new CellNodes(data, group, element));
  const measure = measureOf(extensions);
  const user = { topology, bounds, elements, nodes, boundary, physics, measure, flux, warn };
  const hidden = hiddenCellsOf(user, extensions);
  const motion = hidden?.adaptMotion?.(ownMotion) ?? ownMotion;
  const whole = assemble(user, hidden, motion, { physics, flux, massInverse, measure }, extensions);
  const backend = await chooseBackend(spec.engine, unknowns, await earlierEngine?.(spec, outputs));
  const globals = motionTables(motion, data);
  const engine = await backend.use((chosen) =>
    Engine.create(chosen, whole.topology, whole.classes, whole.outerFaces, spec.threads, whole.coupledSides, globals)
  );
  const mesh = new MovingMesh(motion, data, whole.nodes, engine, 1e-6 * (spec.time.end || 1));
  const walls = new Walls(engine, mesh, whole.topology);
  const runs = new Map<Extension, ExtensionRun>();
  const problem: Problem = {
    spec,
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
    walls,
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
  for (const extension of [...mediumExtensions(problem), ...extensions]) {
    runs.set(extension, extension.start?.(problem) ?? {});
  }
  writeRestingWeights(problem);
  engine.prepare();
  const evolution = Evolution.of(problem);
  if (evolution) runs.set({ name: "the motion", suppliesEnergy: true }, evolution.asExtension());
  return problem;
}
