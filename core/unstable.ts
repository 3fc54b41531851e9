/**
 * The engine's own interfaces, for plugins that add state, passes or results. Unlike the main module, they may change
 * from one release to the next.
 *
 * @module
 */

// Extensions, and the problem that they see.
export type { CellClass, CouplingClass, FaceClass } from "./engine/classes.ts";
export { facesNamed } from "./problem/driven_walls.ts";
export {
  type CellInfo,
  cellInfo,
  type HiddenCells,
  type HiddenGroup,
  type LocalEquation,
  type SchemeChange,
  type UserCells,
} from "./problem/extension_cells.ts";
export { registerKey, type SpecKey, withExtension } from "./problem/extension_registry.ts";
export { speedRatiosIn } from "./problem/medium_values.ts";
export type { Extension, ExtensionRun, Identity, KeptRows, Problem } from "./problem/problem.ts";

// Terms, couplings and faces: what a plugin adds to the scheme.
export type { Condition, OuterFace } from "./scheme/boundaries.ts";
export {
  type CarriedFields,
  type CellScheme,
  type CellTerm,
  type CellView,
  type Splitting,
  tracePoints,
  traceTable,
} from "./scheme/cell_scheme.ts";
export type { CoupledFace, Coupling } from "./scheme/coupling.ts";
export { faceOf, fluxAcross } from "./scheme/face.ts";
export { boundaryFaceOf } from "./scheme/face_kernel.ts";
export { type Measure, measureAt } from "./scheme/measure.ts";
export { scalesAt, speedRatioAt } from "./scheme/medium_at.ts";
export type { Physics } from "./scheme/physics.ts";
export { isWeighted } from "./scheme/weights.ts";

// The operations that kernels are written in.
export type { Algebra, Term } from "./algebra/algebra.ts";
export { trace } from "./algebra/formula.ts";
export type { TableSpec } from "./algebra/tables.ts";
export { Workspace } from "./algebra/workspace.ts";
export { dumpProgram, validateProgram } from "./program/inspect.ts";

// Reference elements and geometry.
export type { Element, VolumePoints } from "./element/element.ts";
export { faceWeights } from "./element/face_weights.ts";
export { evaluate } from "./element/stencils.ts";
export { cofactors, gradient } from "./geometry/metrics.ts";
export { cellCentre } from "./geometry/ordering.ts";
export type { CellId, FaceId, Topology } from "./geometry/topology.ts";

// The processes that share a run.
export type { Ranks } from "./ranks/ranks.ts";
export { firstOverRanks, largestOverRanks, onAnyRank, sumOverRanks } from "./ranks/reductions.ts";

// Small helpers for formulas, lists and messages.
export { type Need, recommend } from "./basics/advice.ts";
export { numbersOf, partsOf } from "./basics/expression.ts";
export { dot, evenlySpread, largest, memoized, sum, times } from "./basics/lists.ts";
export { failedAt, isPoint, isRecord, list, show } from "./basics/options.ts";
