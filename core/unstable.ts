/**
 * The engine's own interfaces, for plugins that add state, passes or results. Unlike the main module, they may change
 * from one release to the next.
 *
 * @module
 */
export type { Algebra, Term } from "./algebra/algebra.ts";
export type { TableSpec } from "./algebra/tables.ts";
export type { Ranks } from "./ranks/ranks.ts";
export { firstOverRanks, largestOverRanks, onAnyRank, sumOverRanks } from "./ranks/reductions.ts";
export type { KeptRows } from "./problem/problem.ts";
export { Workspace } from "./algebra/workspace.ts";
export { numbersOf } from "./basics/expression.ts";
export { failedAt, isPoint, isRecord, list, show } from "./basics/options.ts";
export { faceWeights } from "./element/face_weights.ts";
export { cellInfo } from "./problem/extension_cells.ts";
export type { FaceId } from "./geometry/topology.ts";
export { tracePoints, traceTable } from "./scheme/cell_scheme.ts";
export type { Element } from "./element/element.ts";
export type { CellClass, CouplingClass, FaceClass } from "./engine/classes.ts";
export { facesNamed } from "./problem/driven_walls.ts";
export { registerKey, type SpecKey, withExtension } from "./problem/extension_registry.ts";
export type { Extension, ExtensionRun, Identity, Problem } from "./problem/problem.ts";
export type { CellInfo, SchemeChange } from "./problem/extension_cells.ts";
export { dumpProgram, validateProgram } from "./program/inspect.ts";
export type { CarriedFields, CellScheme, CellTerm, CellView } from "./scheme/cell_scheme.ts";
export type { CoupledFace, Coupling } from "./scheme/coupling.ts";
export type { HiddenCells, HiddenGroup, UserCells } from "./problem/extension_cells.ts";
export type { Condition, OuterFace } from "./scheme/boundaries.ts";
export { type Measure, measureAt } from "./scheme/measure.ts";
export { isWeighted } from "./scheme/weights.ts";
export { cellCentre } from "./geometry/ordering.ts";
export type { CellId, Topology } from "./geometry/topology.ts";
export type { LocalEquation } from "./problem/extension_cells.ts";
export { trace } from "./algebra/formula.ts";
export { partsOf } from "./basics/expression.ts";
export { dot, evenlySpread, largest, memoized, sum, times } from "./basics/lists.ts";
export type { VolumePoints } from "./element/element.ts";
export { evaluate } from "./element/stencils.ts";
export { cofactors, gradient } from "./geometry/metrics.ts";
export type { Splitting } from "./scheme/cell_scheme.ts";
export { faceOf, fluxAcross } from "./scheme/face.ts";
export type { Physics } from "./scheme/physics.ts";
export { boundaryFaceOf } from "./scheme/face_kernel.ts";
export { scalesAt, speedRatioAt } from "./scheme/medium_at.ts";
export { speedRatiosIn } from "./problem/medium_values.ts";
