/** All contact between checkpoints and the engine. When the engine's layout changes, only this file does. */
import { Workspace } from "../algebra/workspace.ts";
import type { Element } from "../element/element.ts";
import type { CellTable } from "../engine/storage.ts";
import { times } from "../lists.ts";
import type { Problem } from "../problem.ts";
import type { Meaning } from "./header.ts";
import type { StateTable, Subject } from "./subject.ts";

/** An element with as many quadrature points as functions works with the values at those points. */
function meaningOf({ factor: { space, rule } }: Element): Meaning {
  const collocated = !space.banded && rule.points.length === space.size;
  return collocated ? { kind: "values", points: rule.points } : { kind: "functions" };
}

function stateTable(name: "U" | "J", group: number, table: CellTable, work: Workspace): StateTable {
  const { cells, arrays, size } = table;
  return {
    name,
    place: "cells",
    group,
    width: arrays * size,
    coefficients: true,
    rows: cells,
    read: (cell, into) => table.read(work.reset(), cell).forEach((values, k) => into.set(values, k * size)),
    write(cell, values) {
      const parts = times(arrays, (k) => values.subarray(k * size, (k + 1) * size));
      // The kernels divide by J, in the spare lanes too.
      if (name === "J") table.writePadded(cell, parts);
      else table.write(cell, parts);
    },
  };
}

export function subjectOf(problem: Problem): Subject {
  const { spec, plugins, topology, engine, mesh } = problem;
  const { groups, state, residual } = engine.storage;
  const work = new Workspace();
  return {
    ...plugins,
    engine: spec.engine,
    spec,
    dimension: topology.dimension,
    mesh: topology.mesh,
    sources: problem.sources,
    receivers: problem.receivers,
    walls: problem.boundary.map(({ group, cell, face, condition }) => ({
      group,
      cell,
      face,
      boundary: condition.boundary,
    })),
    periodicFaces: [...topology.periodic.keys()].map((id) => topology.locate(id)),
    meanings: groups.map(({ element }) => meaningOf(element)),
    tables: groups.flatMap(({ U, J }, group) => [stateTable("U", group, U, work), stateTable("J", group, J, work)]),
    nodePositions({ group, cell }, time) {
      mesh.moveTo(time);
      const { x } = mesh.cell(work.reset(), groups[group], cell);
      return x.map((coefficients) => work.apply(groups[group].element.atNodes.V, coefficients));
    },
    beginLoading() {
      state.fill(0);
      residual.fill(0);
    },
    finishLoading: () => engine.prepare(),
  };
}
