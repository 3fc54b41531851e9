/** Cells in which an extension puts another equation than the spec's own, and all that follows from that. */
import { list } from "../basics/options.ts";
import type { CellId, Topology } from "../geometry/topology.ts";
import type { Condition, OuterFace } from "../scheme/boundaries.ts";
import { Physics } from "../scheme/physics.ts";
import type { Equation } from "../slots/equation.ts";
import { type Context, resolvePlugin } from "../spec/registry.ts";
import type { ParsedSpec } from "../spec/spec.ts";
import { cellInfo, type LocalEquation, type SchemeChange } from "./extension_cells.ts";
import { adaptCondition, attachedTo } from "./extension_registry.ts";
import type { Extension } from "./problem.ts";

/** What a plugin may know of an equation. */
export function equationContext(physics: Physics): Pick<Context, "equation" | "toState"> {
  return { equation: { ...physics.equation, scales: physics.scales }, toState: (fields) => physics.toState(fields) };
}

/** The parts of a problem that change where the equation does. */
export interface EquationParts {
  readonly extensions: readonly Extension[];
  readonly boundary: readonly OuterFace[];
}

/** For each cell of the mesh, the local equation that holds in it, if one does. */
function claimsOf(topology: Topology, locals: readonly LocalEquation[]): (LocalEquation | undefined)[] {
  return topology.mesh.groups.flatMap(({ count }, group) =>
    Array.from({ length: count }, (_, cell) => {
      const info = cellInfo(topology, { group, cell });
      const [first, second] = locals.filter((local) => local.holdsIn(info));
      if (second) throw new Error(`Cell ${topology.tag(info)} is claimed by both ${first.name} and ${second.name}`);
      return first;
    })
  );
}

/** An extension that came with an equation acts only where that equation holds. */
function confined(extension: Extension, name: string, holdsIn: (cell: CellId) => boolean): Extension {
  const limits: Extension = {
    name,
    changeIn: extension.changeIn && ((cell) => holdsIn(cell) ? extension.changeIn!(cell) : undefined),
    couplingAt: extension.couplingAt &&
      ((own, beyond, topology) => holdsIn(own) ? extension.couplingAt!(own, beyond, topology) : undefined),
    start: extension.start?.bind(extension),
  };
  // It inherits the other members, since a copy would lose those of an extension that is written as a class.
  return Object.setPrototypeOf(limits, extension);
}

function physicsOf({ name, equation }: LocalEquation, { dimension, equation: { fields } }: Context): Physics {
  if (String(equation.fields) === String(fields)) return new Physics(equation, dimension);
  throw new Error(`The equation of ${name} must have the fields ${list(fields)}; got ${list(equation.fields)}`);
}

/** What the spec's own equation has been used for so far. */
export interface Setting {
  readonly equation: Equation;
  readonly spec: ParsedSpec;
  readonly topology: Topology;
  readonly context: Context;
  /** The conditions that the spec names. */
  readonly named: readonly Condition[];
}

/** The conditions on some outer faces, made anew in another context. */
async function remake(
  faces: readonly OuterFace[],
  { spec, named }: Setting,
  context: Context,
  extensions: readonly Extension[],
): Promise<Map<Condition, Condition>> {
  const remade = new Map<Condition, Condition>();
  for (const condition of named.filter((condition) => faces.some((face) => face.condition === condition))) {
    const boundary = await resolvePlugin("boundary", spec.boundaries[condition.name], context);
    remade.set(condition, adaptCondition({ ...condition, boundary }, extensions));
  }
  return remade;
}

/**
 * Gives the cells their local equations. The flux and the boundary conditions are made anew for each, since a plugin
 * may build the equation's scales into its formulas.
 */
export async function applyLocalEquations(
  given: EquationParts,
  setting: Setting,
): Promise<EquationParts & { local: Physics[] }> {
  const { equation, spec, topology, context } = setting;
  const locals = given.extensions.flatMap(({ localEquation }) => localEquation ?? []);
  if (!locals.length) return { ...given, local: [] };
  const claims = claimsOf(topology, locals);
  const localIn = (cell: CellId) => claims[topology.number(cell)];
  const changes = new Map<LocalEquation | undefined, SchemeChange>();
  const conditions = new Map<LocalEquation | undefined, Map<Condition, Condition>>();
  const equations = new Map(locals.map((local) => [local, physicsOf(local, context)]));
  for (const [local, physics] of equations) {
    const ownContext = { ...context, ...equationContext(physics) };
    const flux = await resolvePlugin("flux", spec.flux, ownContext);
    changes.set(local, (scheme) => ({ ...scheme, physics, flux }));
    const faces = given.boundary.filter((face) => localIn(face) === local);
    conditions.set(local, await remake(faces, setting, ownContext, given.extensions));
  }

  const ofEquation = attachedTo(equation);
  return {
    local: [...equations.values()],
    // The equation comes first, so that every other change to a cell's scheme builds on it.
    extensions: [
      { name: "local equations", continuesOutside: true, changeIn: (cell) => changes.get(localIn(cell)) },
      ...ofEquation.map((extension) => confined(extension, extension.name, (cell) => !localIn(cell))),
      ...locals.flatMap((local) =>
        attachedTo(local.equation).map((extension) =>
          confined(extension, `${extension.name} in ${local.name}`, (cell) => localIn(cell) === local)
        )
      ),
      ...given.extensions.filter((extension) => !ofEquation.includes(extension)),
    ],
    boundary: given.boundary.map((face) => ({
      ...face,
      condition: conditions.get(localIn(face))?.get(face.condition) ?? face.condition,
    })),
  };
}
