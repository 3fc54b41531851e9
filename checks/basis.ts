import type { Operator } from "../core/algebra/operator.ts";
import { Workspace } from "../core/algebra/workspace.ts";
import { createElement, type Element } from "../core/element/element.ts";
import { highestDegree } from "../core/element/axis.ts";
import { evaluate } from "../core/element/stencils.ts";
import { faceNormal } from "../core/geometry/metrics.ts";
import { dot, noise, times } from "../core/basics/lists.ts";
import { cellFunction } from "../core/program/single_cell.ts";
import { resolvePlugin } from "../core/spec/registry.ts";
import { type Point, referenceCells } from "../core/basics/shapes.ts";
import type { Choice } from "../core/spec/spec.ts";
import type { Plugins } from "../plugins/mod.ts";
import { requireEqual } from "./setting.ts";

type Term = readonly [Operator, Float64Array];

function checkElement(element: Element): void {
  const { shape, dimension, degree, nodes, volume, fine, faceSets } = element;
  const work = new Workspace();
  const random = noise();
  const fails = (property: string) => `On a ${shape}, the basis fails ${property}`;
  const interpolant = (f: (r: Point) => number) => work.apply(element.interpolate, Float64Array.from(nodes, f));
  const complete = (terms: Term[]) => work.apply(element.finish, work.sum(terms));
  const inside = times(8, () => times(dimension, () => -0.69 + 0.3 * random()));
  const u = interpolant(random);
  const at = (f: Float64Array, points: readonly Point[], j?: number) =>
    points.map((r) => evaluate(element.stencil(r, j), f));

  const power = (r: Point) => (0.3 + dot(r, [0.7, -0.4, 0.5])) ** degree;
  requireEqual(
    at(interpolant(() => 1), inside),
    inside.map(() => 1),
    fails("partition of unity: it must hold constants"),
  );
  requireEqual(
    at(interpolant(power), inside),
    inside.map(power),
    fails("completeness: it must hold its degree"),
    1e-9,
    1,
  );

  for (let j = 0; j < dimension; j++) {
    const h = 1e-6;
    const [ahead, behind] = [h, -h].map((shift) => at(u, inside.map((r) => r.with(j, r[j] + shift))));
    const slopes = ahead.map((x, i) => (x - behind[i]) / (2 * h));
    requireEqual(at(u, inside, j), slopes, fails("derivatives: they must be those of the values"), 1e-5);
  }

  const squared = dot(work.apply(fine.V, u).map((x) => x * x), fine.weights);
  requireEqual(
    [dot(u, work.apply(element.mass, u))],
    [squared],
    fails("quadrature exactness: the rule must integrate products"),
  );

  // The reference cell's own tangents give the normals: P D_j u = L (n_j u) − S_j u.
  const coordinates = times(dimension, (a) => interpolant((r) => r[a]));
  const normals = faceSets.map(({ tangents, points }) =>
    cellFunction(
      { arrays: dimension, size: element.size },
      { arrays: dimension, size: points.length },
      (algebra, x) => faceNormal(algebra, tangents, x),
    )(coordinates)
  );
  volume.D.forEach((D, j) => {
    const surface = faceSets.map((
      { V, L },
      k,
    ): Term => [L, work.apply(V, u).map((x, i) => x * normals[k][j][i])]);
    const weak = complete([...surface, [volume.minusS[j], work.apply(volume.V, u)]]);
    const strong = complete([[volume.P, work.apply(D, u)]]);
    requireEqual(work.apply(element.mass, weak), work.apply(element.mass, strong), fails("integration by parts"), 1e-7);
  });

  const { faces, cornerWeights } = referenceCells[shape];
  element.faces.forEach(({ set, places }, face) => {
    const onFace = (r: Point) => faces[face].reduce((total, corner) => total + cornerWeights(r)[corner], 0) > 1 - 1e-12;
    const trace = at(interpolant((r) => onFace(r) ? 0 : random()), places.map((i) => set.points[i].r));
    requireEqual(
      trace,
      trace.map(() => 0),
      fails("conformity: the nodes on a face must fix the values there"),
      1e-8,
      1,
    );
  });
}

/**
 * Checks a basis on every shape that it fits: partition of unity, completeness, derivatives, quadrature exactness,
 * integration by parts, and conformity of the geometry between neighbours.
 *
 * ```ts
 * import { checkBasis } from "@undula/undula";
 *
 * Deno.test("my basis keeps the contract", () => checkBasis({ type: "bspline", degree: 2, spans: 3 }));
 * ```
 */
export async function checkBasis(choice: Choice<Plugins, "basis">): Promise<void> {
  const basis = await resolvePlugin("basis", choice, {});
  // A degree that one shape lacks a quadrature rule for is no fault of the basis.
  const shapes = basis.shapes.filter((shape) => basis.degree <= highestDegree(referenceCells[shape].factors[0]));
  for (const shape of shapes.length ? shapes : basis.shapes) checkElement(createElement(basis, shape));
}
