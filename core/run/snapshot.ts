/** The solution as outputs and users see it. */
import { Workspace } from "../algebra/workspace.ts";
import { evaluate, type Locator } from "../geometry/locator.ts";
import { isPoint, show } from "../options.ts";
import type { Problem } from "../problem.ts";
import type { Snapshot } from "../slots/output.ts";
import { energyProduct } from "./fields.ts";
import { fieldsAt } from "./probes.ts";

/** The present state, taken to be at `time`. It is valid until the state changes. */
export function takeSnapshot(problem: Problem, locator: Locator, time: number): Snapshot {
  const { engine, mesh, scheme: { physics: { dimension, fields, scales } } } = problem, work = new Workspace();
  engine.recover();
  return {
    time,
    dimension,
    fields,
    groups: engine.storage.groups.map((group, g) => {
      const { count, element: { shape, degree, spans, stencil } } = group;
      const checkCell = (cell: number): void => {
        if (Number.isInteger(cell) && cell >= 0 && cell < count) return;
        throw new Error(`A cell of this group must be a whole number from 0 to ${count - 1}; got ${show(cell)}`);
      };
      const jacobianAt: Snapshot["groups"][number]["jacobianAt"] = (points) => {
        const stencils = points.map((r) => stencil(r));
        return (cell) => {
          checkCell(cell);
          const [J] = group.J.read(work.reset(), cell);
          return Float64Array.from(stencils, (weights) => evaluate(weights, J));
        };
      };
      const at: Snapshot["groups"][number]["at"] = (points) => {
        const stencils = points.map((r) => stencil(r));
        const values = (coefficients: Float64Array, scale = 1) => {
          const result = new Float64Array(stencils.length);
          for (let i = 0; i < result.length; i++) result[i] = scale * evaluate(stencils[i], coefficients);
          return result;
        };
        return (cell) => {
          checkCell(cell);
          mesh.moveTo(time);
          return {
            position: mesh.cell(work.reset(), group, cell).x.map((coordinate) => values(coordinate)),
            fields: group.q.read(work, cell).map((field, f) => values(field, scales[f])),
          };
        };
      };
      return { shape, count, degree, spans, tags: problem.topology.mesh.groups[g].tags, at, jacobianAt };
    }),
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
