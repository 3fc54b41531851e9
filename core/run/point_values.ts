/** The fields at points that have been located in the mesh. */
import { sum } from "../basics/lists.ts";
import type { Stencil } from "../element/stencils.ts";
import type { CellPlace } from "../engine/engine.ts";
import type { CellId } from "../geometry/topology.ts";
import type { Location } from "../problem/locator.ts";
import type { Problem } from "../problem/problem.ts";
import type { Fields } from "../slots/equation.ts";

/** A location, with its cell's place in the engine and the basis there. In another rank's cell it has neither. */
export interface StoredLocation extends Location {
  readonly own?: OwnLocation;
}

export interface OwnLocation extends CellId, CellPlace {
  readonly stencil: Stencil;
}

export function withStorage({ engine, locator }: Problem, location: Location): StoredLocation {
  const cell = locator.ownCell(location);
  if (!cell) return location;
  const place = engine.locate(cell);
  return { ...location, own: { ...cell, ...place, stencil: place.cells.element.stencil(location.r) } };
}

/**
 * The fields at some points in physical units, from `q` as last recovered. On a face, it is the mean of the cells that
 * meet there, which every rank adds up in the same order.
 */
export function valuesAt({ physics, ranks }: Problem, points: readonly (readonly StoredLocation[])[]): number[][] {
  const fields = physics.fields.length;
  const terms = new Float64Array(fields * sum(points.map(({ length }) => length)));
  let first = 0;
  for (const holders of points) {
    for (const { own } of holders) {
      for (let f = 0; own && f < fields; f++) {
        const { cells: { tables: { q }, scheme }, slot, stencil: { indices, weights } } = own;
        let value = 0;
        for (let k = 0; k < indices.length; k++) value += weights[k] * q.get(slot, f, indices[k]);
        terms[first + f] = scheme.physics.scales[f] * value / holders.length;
      }
      first += fields;
    }
  }
  if (terms.length) ranks.addUp(terms);
  let next = 0;
  return points.map(({ length }) => {
    const values = new Array<number>(fields).fill(0);
    for (let i = 0; i < length * fields; i++) values[i % fields] += terms[next++];
    return values;
  });
}

export function fieldsAt(problem: Problem, locations: readonly Location[]): Fields {
  const [values] = valuesAt(problem, [locations.map((location) => withStorage(problem, location))]);
  return Object.fromEntries(problem.physics.fields.map((name, f) => [name, values[f]]));
}
