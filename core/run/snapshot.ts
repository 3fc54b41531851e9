/** The solution as outputs and users see it. */
import { Workspace } from "../algebra/workspace.ts";
import { recommended } from "../basics/advice.ts";
import { times } from "../basics/lists.ts";
import { formatNumbers, isPoint, show } from "../basics/options.ts";
import type { Element } from "../element/element.ts";
import { evaluate, type Stencil } from "../element/stencils.ts";
import type { Problem } from "../problem/problem.ts";
import type { Snapshot, SnapshotGroup } from "../slots/output.ts";
import { energyProduct } from "./integrals.ts";
import { fieldsAt } from "./point_values.ts";

/** The ranks gather the cells of a problem with at most this many unknowns. */
const MOST_GATHERED = 2e7;

/** The ranks that get the cells when they are gathered. The others only contribute theirs. */
export type Readers = "all ranks" | "the first rank";

/** The coefficients of some cells of a group, which are counted from 0. Each array is valid until the next call. */
interface Coefficients {
  tags(): ArrayLike<number> | undefined;
  position(cell: number): readonly Float64Array[];
  fields(cell: number): { readonly state: readonly Float64Array[]; readonly scales: readonly number[] };
  jacobian(cell: number): Float64Array;
}

function valuesOf(stencils: readonly Stencil[], coefficients: Float64Array, scale = 1): Float64Array {
  const values = new Float64Array(stencils.length);
  for (let i = 0; i < values.length; i++) values[i] = scale * evaluate(stencils[i], coefficients);
  return values;
}

function groupOf({ shape, degree, spans, stencil }: Element, count: number, cells: Coefficients): SnapshotGroup {
  function checked(cell: number): number {
    if (Number.isInteger(cell) && cell >= 0 && cell < count) return cell;
    throw new Error(`A cell of this group must be a whole number from 0 to ${count - 1}; got ${show(cell)}`);
  }
  return {
    shape,
    count,
    degree,
    spans,
    get tags() {
      return cells.tags();
    },
    at(points) {
      const stencils = points.map((r) => stencil(r));
      return (cell) => {
        const position = cells.position(checked(cell)).map((coordinate) => valuesOf(stencils, coordinate));
        const { state, scales } = cells.fields(cell);
        return { position, fields: state.map((field, f) => valuesOf(stencils, field, scales[f])) };
      };
    },
    jacobianAt(points) {
      const stencils = points.map((r) => stencil(r));
      return (cell) => valuesOf(stencils, cells.jacobian(checked(cell)));
    },
  };
}

/** The `listed` cells of a group as the engine holds them, or all of them. */
function inEngine({ engine, mesh, topology }: Problem, group: number, time: number, listed?: number[]): Coefficients {
  const work = new Workspace();
  const locate = (k: number) => {
    work.reset();
    return engine.locate({ group, cell: listed?.[k] ?? k });
  };
  return {
    tags: () => listed?.map((cell) => topology.tag({ group, cell })) ?? topology.mesh.groups[group].tags,
    position(k) {
      const { cells, slot } = locate(k);
      mesh.moveTo(time);
      return mesh.cell(work, cells, slot).x;
    },
    fields(k) {
      const { cells, slot } = locate(k);
      return { state: cells.tables.q.read(work, slot), scales: cells.scheme.physics.scales };
    },
    jacobian(k) {
      const { cells, slot } = locate(k);
      return mesh.schemeJacobian(work, cells, slot);
    },
  };
}

function ownCells({ topology }: Problem, group: number): number[] {
  return times(topology.mesh.groups[group].count, (cell) => cell).filter((cell) => topology.owns({ group, cell }));
}

/** Throws if the ranks cannot gather the problem's cells for some purpose. */
export function requireGatherable({ engine: { unknowns } }: Problem, purpose: string): void {
  if (unknowns <= MOST_GATHERED) return;
  throw new Error(
    `With "mpi", ${purpose} needs all cells in one process. That is done for up to ${formatNumbers(MOST_GATHERED)} ` +
      `unknowns, and this problem has ${formatNumbers(unknowns)}. Write the field with the output ` +
      recommended("an output that each rank writes"),
  );
}

/** Each cell of a group as one row: its tag, its fields' scales, and its position, Jacobian and fields. */
function gatherRows(problem: Problem, group: number, time: number, width: number, readers: Readers): Float64Array {
  const { ranks, topology } = problem;
  requireGatherable(problem, "a look at the snapshot's cells");
  const own = ownCells(problem, group);
  const held = inEngine(problem, group, time, own);
  const rows = new Float64Array(own.length * width);
  let filled = 0;
  const add = (values: ArrayLike<number>) => rows.set(values, (filled += values.length) - values.length);
  own.forEach((cell, k) => {
    add([topology.tag({ group, cell }), ...held.fields(k).scales]);
    held.position(k).forEach(add);
    add(held.jacobian(k));
    held.fields(k).state.forEach(add);
  });
  const sent = { rows, cells: own.map((cell) => topology.wholeCell({ group, cell })) };
  const parts = readers === "all ranks" ? ranks.gather(sent) : ranks.gatherAtFirst(sent);
  const all = new Float64Array(parts.length ? topology.part.counts[group] * width : 0);
  for (const part of parts) {
    part.cells.forEach((cell, k) => all.set(part.rows.subarray(k * width, (k + 1) * width), cell * width));
  }
  return all;
}

/** The cells of all ranks. They are gathered when they are first looked at, which all ranks must do at once. */
function ofAllRanks(problem: Problem, group: number, time: number, readers: Readers): Coefficients {
  const { elements: { [group]: { size } }, physics: { dimension, fields: { length: fields } } } = problem;
  const width = 1 + fields + (dimension + 1 + fields) * size;
  let gathered: Float64Array | undefined;
  const rows = () => gathered ??= gatherRows(problem, group, time, width, readers);
  const arrays = (cell: number, first: number, count: number) =>
    times(count, (k) => rows().subarray(cell * width + 1 + fields + (first + k) * size).subarray(0, size));
  let tags: number[] | undefined;
  return {
    tags: () => tags ??= times(rows().length / width, (cell) => rows()[cell * width]),
    position: (cell) => arrays(cell, 0, dimension),
    jacobian: (cell) => arrays(cell, dimension, 1)[0],
    fields: (cell) => ({
      state: arrays(cell, dimension + 1, fields),
      scales: times(fields, (f) => rows()[cell * width + 1 + f]),
    }),
  };
}

/** This rank's own cells, with `q` as last recovered. */
export function ownGroups(problem: Problem, time: number): SnapshotGroup[] {
  return problem.elements.map((element, group) => {
    const own = ownCells(problem, group);
    return groupOf(element, own.length, inEngine(problem, group, time, own));
  });
}

/** The present state, taken to be at `time`. It is valid until the state changes. */
export function takeSnapshot(problem: Problem, time: number, readers: Readers): Snapshot {
  const { engine, locator, elements, ranks, topology, physics: { dimension, fields } } = problem;
  const cellsOf = (group: number) =>
    ranks.count > 1 ? ofAllRanks(problem, group, time, readers) : inEngine(problem, group, time);
  engine.recover();
  return {
    time,
    dimension,
    fields,
    groups: elements.map((element, group) => groupOf(element, topology.part.counts[group], cellsOf(group))),
    energy: () => energyProduct(problem, "U"),
    find(x) {
      if (!isPoint(x, dimension)) {
        throw new Error(`A point must be a list of ${dimension} finite numbers; got ${show(x)}`);
      }
      const locations = locator.find(x, time);
      return locations.length ? fieldsAt(problem, locations) : undefined;
    },
  };
}
