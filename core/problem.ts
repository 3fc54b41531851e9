/** From a spec to a discrete problem with its engine. */
import { Workspace } from "./algebra/workspace.ts";
import { createElement, gaussPointsOf } from "./element/element.ts";
import type { CreateEngine, Engine, Scheme } from "./engine/engine.ts";
import { createReferenceEngine } from "./engine/reference.ts";
import { createSimdEngine } from "./engine/simd/engine.ts";
import { type Cells, planStorage, requireFit } from "./engine/storage.ts";
import { GeometryLayout, MovingMesh } from "./geometry/moving_mesh.ts";
import { linkFacePoints, Topology } from "./geometry/topology.ts";
import { times } from "./lists.ts";
import { MESH_DATA_MEMBERS } from "./members.ts";
import { nearMisses } from "./near_misses.ts";
import { list, option, parseOptions } from "./options.ts";
import { type Context, resolvePlugin } from "./registry.ts";
import { assignConditions, type Condition, type OuterFace } from "./scheme/boundaries.ts";
import { boundaryFormula, fluxFormula } from "./scheme/face_formulas.ts";
import { Physics } from "./scheme/physics.ts";
import { recordRecovery } from "./scheme/recovery.ts";
import { type Point, referenceCells } from "./shapes.ts";
import type { Basis } from "./slots/basis.ts";
import type { Equation } from "./slots/equation.ts";
import type { Flux } from "./slots/flux.ts";
import type { MassInverse } from "./slots/mass_inverse.ts";
import type { CellCount, MeshData } from "./slots/mesh.ts";
import type { MeshMotion } from "./slots/motion.ts";
import type { Output } from "./slots/output.ts";
import type { Stepper } from "./slots/stepper.ts";
import { type ParsedSpec, parseProbes, type Source } from "./spec.ts";
import { touchingPartsWarnings } from "./warnings/touching_parts.ts";

/** The values that the spec's choices resolved to, where no other part of a problem holds them as they were given. */
export interface Plugins {
  readonly equation: Equation;
  readonly basis: Basis;
  readonly motion: MeshMotion;
  readonly flux: Flux;
  readonly massInverse: MassInverse;
}

/** Everything that stays the same during a run. */
export interface Problem {
  readonly spec: ParsedSpec;
  readonly plugins: Plugins;
  readonly scheme: Scheme;
  readonly topology: Topology;
  readonly bounds: Context["bounds"];
  readonly boundary: readonly OuterFace[];
  readonly engine: Engine;
  readonly mesh: MovingMesh;
  readonly stepper: Stepper;
  readonly sources: readonly Source[];
  readonly receivers: Readonly<Record<string, Point>>;
  readonly outputs: readonly Output[];
  /** For work on single cells outside the engine. */
  readonly work: Workspace;
  /** Adds to the run's warnings. */
  warn(message: string): void;
}

const ENGINES: Record<ParsedSpec["engine"], CreateEngine> = {
  simd: createSimdEngine,
  reference: createReferenceEngine,
};

/** Set-up and errors work on a whole cell at a time, at this many points at most. */
const MAX_POINTS_PER_CELL = 2 ** 22;

function cellsOf(basis: Basis, census: readonly CellCount[]): Cells[] {
  const { degree, spans = 1, gaussPoints } = basis;
  parseOptions("the basis", {
    degree: option.integer("its degree", { min: 1 }),
    spans: option.integer("its pieces along a line", { min: 1 }),
    gaussPoints: option.integer("Gauss points per span", { min: 1 }).optional(),
  }, { degree, spans, gaussPoints });
  const tensor = census.filter(({ shape }) => referenceCells[shape].factors[0] === "line");
  for (const { shape } of census) {
    if (!basis.shapes.includes(shape)) {
      throw new Error(`The basis does not fit the shape "${shape}". It fits ${list(basis.shapes)}`);
    }
  }
  if (gaussPoints !== undefined && !tensor.length) {
    throw new Error(
      `"gaussPoints" applies to lines, quadrilaterals and hexahedra, not to the shape "${census[0].shape}"`,
    );
  }
  for (const { shape } of tensor) {
    const points = ((gaussPointsOf(basis, shape) + 3) * spans) ** referenceCells[shape].dimension;
    if (points <= MAX_POINTS_PER_CELL) continue;
    throw new Error(
      `A cell is too large: (spans × (gaussPoints + 3))^dimension is ${points}, and the limit is ` +
        `${MAX_POINTS_PER_CELL}. Use more cells with fewer spans`,
    );
  }
  return census.map(({ shape, count }) => ({ count, element: createElement(basis, shape, tensor.length > 0) }));
}

function boundsOf({ coordinates }: MeshData, dimension: number): Context["bounds"] {
  const min = times(dimension, () => Infinity), max = times(dimension, () => -Infinity);
  coordinates.forEach((x, i) => {
    min[i % dimension] = Math.min(min[i % dimension], x);
    max[i % dimension] = Math.max(max[i % dimension], x);
  });
  if (![...min, ...max].every(Number.isFinite)) throw new Error("The mesh needs nodes, all with finite coordinates");
  return { min, max };
}

export async function setUp(spec: ParsedSpec, warn: Problem["warn"] = console.warn): Promise<Problem> {
  const mesh = await resolvePlugin("mesh", spec.mesh, { warn });
  const { dimension } = mesh;
  const physics = new Physics(await resolvePlugin("equation", spec.equation, { dimension, warn }), dimension);
  const basis = await resolvePlugin("basis", spec.basis, { warn });
  const cells = cellsOf(basis, mesh.census);
  const fields = physics.fields.length;
  const { sources, receivers } = parseProbes(spec, dimension);
  requireFit(planStorage({ cells, fields, geometry: dimension, factors: 0, boundaryData: 0 }).bytes);

  const data = mesh.build();
  for (const message of nearMisses("What the mesh builds", data, MESH_DATA_MEMBERS)) warn(message);
  for (const message of data.warnings ?? []) warn(message);
  const context: Context = {
    dimension,
    equation: { ...physics.equation, scales: physics.scales },
    toState: (given) => physics.toState(given),
    bounds: boundsOf(data, dimension),
    warn,
  };
  const motion = await resolvePlugin("motion", spec.motion, context), geometry = new GeometryLayout(motion, dimension);
  const flux = await resolvePlugin("flux", spec.flux, context);
  const conditions = await Promise.all(
    Object.entries(spec.boundaries).filter(([, choice]) => choice !== undefined).map(
      async ([name, choice]): Promise<Condition> => {
        const boundary = await resolvePlugin("boundary", choice, context);
        return { name, boundary, formula: boundaryFormula(boundary, flux, physics, geometry.moving) };
      },
    ),
  );
  const massInverse = await resolvePlugin("massInverse", spec.massInverse, context);
  const recovery = recordRecovery(massInverse, fields);
  const scheme = { physics, geometry, flux: fluxFormula(flux, physics, geometry.moving), conditions, recovery };
  const stepper = await resolvePlugin("stepper", spec.time.stepper, context);
  const outputs = await Promise.all(spec.outputs.map((choice) => resolvePlugin("output", choice, context)));

  const topology = new Topology(data, dimension), { faces, dataLength } = assignConditions(topology, cells, conditions);
  const outerCorners = topology.outerFaces().map((id) => topology.corners(id));
  for (const message of touchingPartsWarnings(data, dimension, outerCorners)) warn(message);
  const needs = { cells, fields, geometry: geometry.arrays, factors: geometry.factors, boundaryData: dataLength };
  requireFit(planStorage(needs).bytes);
  const engine = ENGINES[spec.engine](scheme, needs, faces, spec.threads), work = new Workspace();
  linkFacePoints(topology, engine.storage);
  const moving = new MovingMesh(geometry, motion, data, engine.storage, work, 1e-6 * (spec.time.end || 1));
  return {
    spec,
    plugins: { equation: physics.equation, basis, motion, flux, massInverse },
    scheme,
    topology,
    bounds: context.bounds,
    boundary: faces,
    engine,
    mesh: moving,
    stepper,
    sources,
    receivers,
    outputs,
    work,
    warn,
  };
}
