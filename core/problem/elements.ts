/** The element of each group of cells, once the basis is known to fit them. */
import { createElement, type Element, gaussPointsOf } from "../element/element.ts";
import { memoized } from "../basics/lists.ts";
import { list, option, parseOptions } from "../basics/options.ts";
import { referenceCells, type Shape } from "../basics/shapes.ts";
import type { Basis } from "../slots/basis.ts";
import type { CellCount } from "../slots/mesh.ts";

/** Set-up and errors work on a whole cell at a time, at this many points at most. */
const MAX_POINTS_PER_CELL = 2 ** 22;

export function elementsOf(basis: Basis, census: readonly CellCount[], name?: string): Element[] {
  const { degree, spans = 1, gaussPoints } = basis;
  parseOptions("the basis", {
    degree: option.integer("its degree", { min: 1 }),
    spans: option.integer("its pieces along a line", { min: 1 }),
    gaussPoints: option.integer("Gauss points per span", { min: 1 }).optional(),
  }, { degree, spans, gaussPoints });
  const tensor = census.filter(({ shape }) => referenceCells[shape].factors[0] === "line");
  for (const { shape } of census) {
    if (!basis.shapes.includes(shape)) {
      const subject = name ? `The basis "${name}"` : "The basis";
      throw new Error(`${subject} does not fit the shape "${shape}". It fits ${list(basis.shapes)}`);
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
  const elementOf = memoized((shape: Shape) => createElement(basis, shape, tensor.length > 0));
  return census.map(({ shape }) => elementOf(shape));
}
