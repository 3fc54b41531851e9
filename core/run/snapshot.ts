/** The solution as outputs and users see it. */
import { Workspace } from "../algebra/workspace.ts";
import { evaluate, type Stencil } from "../element/stencils.ts";
import type { CellPlace } from "../engine/engine.ts";
import { isPoint, show } from "../basics/options.ts";
import type { Problem } from "../problem/problem.ts";
import type { Snapshot, SnapshotGroup } from "../slots/output.ts";
import { energyProduct } from "./fields.ts";
import { fieldsAt } from "./probes.ts";

function valuesOf(stencils: readonly Stencil[], coefficients: Float64Array, scale = 1): Float64Array {
  const values = new Float64Array(stencils.length);
  for (let i = 0; i < values.length; i++) values[i] = scale * evaluate(stencils[i], coefficients);
  return values;
}

function groupOf({ engine, mesh, topology, elements }: Problem, group: number, time: number): SnapshotGroup {
  const { shape, degree, spans, stencil } = elements[group];
  const { count, tags } = topology.mesh.groups[group];
  const work = new Workspace();

  function locate(cell: number): CellPlace {
    if (Number.isInteger(cell) && cell >= 0 && cell < count) return engine.locate({ group, cell });
    throw new Error(`A cell of this group must be a whole number from 0 to ${count - 1}; got ${show(cell)}`);
  }

  return {
    shape,
    count,
    degree,
    spans,
    tags,
    at(points) {
      const stencils = points.map((r) => stencil(r));
      return (cell) => {
        const { cells, slot } = locate(cell);
        const { scales } = cells.scheme.physics;
        mesh.moveTo(time);
        return {
          position: mesh.cell(work.reset(), cells, slot).x.map((coordinate) => valuesOf(stencils, coordinate)),
          fields: cells.tables.q.read(work, slot).map((field, f) => valuesOf(stencils, field, scales[f])),
        };
      };
    },
    jacobianAt(points) {
      const stencils = points.map((r) => stencil(r));
      return (cell) => {
        const { cells, slot } = locate(cell);
        return valuesOf(stencils, mesh.schemeJacobian(work.reset(), cells, slot));
      };
    },
  };
}

/** The present state, taken to be at `time`. It is valid until the state changes. */
export function takeSnapshot(problem: Problem, time: number): Snapshot {
  const { engine, locator, elements, physics: { dimension, fields } } = problem;
  engine.recover();
  return {
    time,
    dimension,
    fields,
    groups: elements.map((_, group) => groupOf(problem, group, time)),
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
