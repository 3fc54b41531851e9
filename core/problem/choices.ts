/** Turns a spec's choices into the plugins' values. */
import { chooseBackend } from "../backends/choice.ts";
import { sum } from "../basics/lists.ts";
import type { Element } from "../element/element.ts";
import type { Ranks } from "../ranks/ranks.ts";
import type { Condition } from "../scheme/boundaries.ts";
import { Physics } from "../scheme/physics.ts";
import type { Basis } from "../slots/basis.ts";
import type { Mesh } from "../slots/mesh.ts";
import { type Context, pluginName, resolvePlugin } from "../spec/registry.ts";
import type { ParsedSpec } from "../spec/spec.ts";
import { elementsOf } from "./elements.ts";
import { extensionsOf } from "./extension_registry.ts";
import type { Ingredients } from "./layout.ts";
import { equationContext } from "./local_equations.ts";
import { asMeshMotion } from "./motion_state.ts";
import type { Problem } from "./problem.ts";
import type { WholeMesh } from "./whole_mesh.ts";

/** Every unknown has a place in the state, in the residual and among the recovered fields. */
const LEAST_BYTES_PER_UNKNOWN = 24;

/** What is known of a problem's size before its mesh is built. */
interface Space {
  readonly meshPlugin: Mesh;
  /** The equation, made without any knowledge of the domain. */
  readonly draft: Physics;
  readonly basis: Basis;
  readonly elements: readonly Element[];
  readonly unknowns: number;
}

/** It throws if the unknowns cannot fit in memory, before any time is spent on them. */
export async function chooseSpace(spec: ParsedSpec, ranks: Ranks, warn: Problem["warn"]): Promise<Space> {
  const meshPlugin = await resolvePlugin("mesh", spec.mesh, { warn });
  const { dimension, census } = meshPlugin;
  const draft = new Physics(await resolvePlugin("equation", spec.equation, { dimension, warn }), dimension);
  const basis = await resolvePlugin("basis", spec.basis, { warn });
  const elements = elementsOf(basis, census, pluginName(spec.basis));
  const unknowns = draft.fields.length * sum(census.map(({ count }, group) => count * elements[group].size));
  const backend = await chooseBackend(spec.engine, unknowns);
  backend.requireFit(LEAST_BYTES_PER_UNKNOWN * unknowns / ranks.count, ranks.onMachine);
  return { meshPlugin, draft, basis, elements, unknowns };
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

/** The plugins that may depend on the mesh, and the extensions that they and the spec's keys bring. */
export interface Choices extends Ingredients, Pick<Problem, "stepper" | "outputs"> {}

export async function resolveChoices(
  spec: ParsedSpec,
  space: Space,
  mesh: WholeMesh,
  warn: Problem["warn"],
): Promise<Choices> {
  const { meshPlugin, meshPlugin: { dimension }, draft, elements } = space;
  const { bounds, samples } = mesh;
  // An equation whose medium varies is made again, since only now can it choose constants that are typical of it.
  const physics = draft.weightCount
    ? new Physics(await resolvePlugin("equation", spec.equation, { dimension, samples, warn }), dimension)
    : draft;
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
  const values = [meshPlugin, physics.equation, givenMotion, ...conditions.map(({ boundary }) => boundary), ...outputs];
  const motion = asMeshMotion(givenMotion);
  const extensions = await extensionsOf(values, spec, context);
  return { spec, context, elements, physics, flux, massInverse, conditions, motion, extensions, stepper, outputs };
}
