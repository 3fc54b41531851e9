/** From a mesh and the plugins to the conditions on its faces and the classes of its cells. */
import type { Element } from "../element/element.ts";
import { CellNodes } from "../geometry/cell_nodes.ts";
import type { MeshPart } from "../geometry/part.ts";
import { Topology } from "../geometry/topology.ts";
import type { Condition, OuterFace } from "../scheme/boundaries.ts";
import type { MeshMotion } from "../slots/motion.ts";
import type { Context } from "../spec/registry.ts";
import type { ParsedSpec } from "../spec/spec.ts";
import { touchingPartsWarnings } from "../warnings/touching_parts.ts";
import { assemble, type Assembly } from "./assembly.ts";
import { assignConditions } from "./boundary_assignment.ts";
import type { SharedScheme } from "./classify.ts";
import { withDrivenWalls } from "./driven_walls.ts";
import { atMostOne } from "./extension_calls.ts";
import type { HiddenCells } from "./extension_cells.ts";
import { adaptCondition } from "./extension_registry.ts";
import { hiddenCellsOf } from "./hidden_cells.ts";
import { applyLocalEquations } from "./local_equations.ts";
import { stateOf } from "./motion_state.ts";
import type { Extension } from "./problem.ts";
import { mediumExtensions } from "./varying_medium.ts";

/** All that a layout needs beside the mesh. */
export interface Ingredients extends Omit<SharedScheme, "measure"> {
  readonly spec: ParsedSpec;
  readonly context: Context;
  readonly elements: readonly Element[];
  readonly motion: MeshMotion;
  readonly conditions: readonly Condition[];
  readonly extensions: readonly Extension[];
}

/** A problem before it has an engine. The members are those of `Problem`. */
export interface Layout extends Pick<SharedScheme, "measure"> {
  readonly topology: Topology;
  readonly boundary: readonly OuterFace[];
  readonly hidden?: HiddenCells;
  readonly motion: MeshMotion;
  readonly extensions: readonly Extension[];
  readonly assembly: Assembly;
}

function measureOf(extensions: readonly Extension[]): Layout["measure"] {
  return atMostOne(extensions.filter(({ measure }) => measure), () => "give the mesh a measure")?.measure;
}

/** The condition that an extension puts on an outer face in place of the spec's, if one does. */
function imposedOn(topology: Topology, extensions: readonly Extension[], face: number, ofSpec?: Condition) {
  const offers = extensions.flatMap((extension) => {
    const condition = extension.conditionAt?.(face, topology, ofSpec);
    return condition ? [{ name: extension.name, condition }] : [];
  });
  return atMostOne(offers, () => `give a condition to ${topology.describe(face)}`)?.condition;
}

/** The warnings of parts that touch but are not joined. The topology must be whole, with no wall cut into it yet. */
export function unjoinedParts(topology: Topology): string[] {
  const outerCorners = topology.outerFaces().map((id) => topology.corners(id));
  return touchingPartsWarnings(topology.mesh, topology.dimension, outerCorners);
}

export async function layOut({ data, part }: MeshPart, given: Ingredients): Promise<Layout> {
  const { spec, context, elements, physics, flux, massInverse } = given;
  const { dimension, bounds, warn = console.warn } = context;
  const topology = new Topology(data, dimension, part);
  const unjoined = topology.isWhole && part.ranks.rank === 0 ? unjoinedParts(topology) : [];
  const imposed = (face: number, ofSpec?: Condition) => imposedOn(topology, given.extensions, face, ofSpec);
  const named = given.conditions.map((condition) => adaptCondition(condition, given.extensions));
  const { extensions, boundary: assigned, local } = await applyLocalEquations(
    { extensions: given.extensions, boundary: assignConditions(topology, named, warn, imposed) },
    { equation: physics.equation, spec, topology, context, named },
  );
  const boundary = withDrivenWalls(topology, assigned, stateOf(given.motion)?.motion);
  for (const message of unjoined) warn(message);

  const nodes = elements.map((element, group) => new CellNodes(data, group, element));
  const measure = measureOf(extensions);
  const user = { topology, bounds, elements, nodes, boundary, physics, measure, flux, warn };
  const hidden = hiddenCellsOf(user, extensions);
  const motion = hidden?.adaptMotion?.(given.motion) ?? given.motion;
  const assembly = assemble(user, hidden, motion, { physics, flux, massInverse, measure }, extensions);
  const all = [...mediumExtensions([physics, ...local]), ...extensions];
  return { topology, boundary, hidden, motion, measure, extensions: all, assembly };
}
