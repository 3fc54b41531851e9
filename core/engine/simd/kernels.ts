/** The two passes of a stage, described once for every dimension, shape and back end. */
import type { Term } from "../../algebra/algebra.ts";
import { trace } from "../../algebra/formula.ts";
import type { Element, VolumePoints } from "../../element/element.ts";
import { Scalar, Vector } from "../../expression.ts";
import { faceMetrics, restArea, volumeMetrics, withPotentials } from "../../geometry/metrics.ts";
import { chunks, times } from "../../lists.ts";
import type { Scheme } from "../engine.ts";
import { LANES } from "../storage.ts";
import { KernelBuilder } from "./builder.ts";
import { directSolve, suitsDirectSolve } from "./direct_solve.ts";
import { link } from "./link.ts";
import { type Buffer, ENTRY, type Instruction, LIST_BYTES, type Program } from "./program.ts";

/** Each face set's part of the block's traces, by field. */
function traceBuffers(element: Element, fields: number, stride: number): Buffer[][] {
  return element.faceSets.map(({ offset, points }) =>
    times(fields, (f) => ({
      size: points.length,
      constant: false,
      place: { region: "traces", offset: (f * stride + offset) * ENTRY },
    }))
  );
}

/** Recovers `q`, and writes its values on the faces. */
function tracesKernel({ physics, geometry, recovery }: Scheme, element: Element, stride: number): Instruction[] {
  const k = new KernelBuilder(), fields = physics.fields.length, { size } = element;
  const U = k.table("U", fields, size), [J] = k.table("J", 1, size, () => !geometry.moving);
  const solve = suitsDirectSolve(element)
    ? (J: Buffer, U: readonly Buffer[]) => directSolve(k, element, J, U)
    : undefined;
  const targets = k.table("q", fields, size),
    q = recovery(k, element, U, J, solve).map((x, f) => k.store(x, targets[f]));
  traceBuffers(element, fields, stride).forEach((traces, s) =>
    traces.forEach((target, f) => k.store(k.apply(element.faceSets[s].V, q[f]), target))
  );
  return k.instructions;
}

/** `r = a·r + dt·factor·rate`, then `y += b·r`. */
function stageFormula(factor: number) {
  return trace((take) => {
    const [a, dt, b, rate, r, y] = take(6), next = a.mul(r).add(dt.mul(factor).mul(rate));
    return [next, y.add(b.mul(next))];
  });
}

/** Evaluates the right-hand side that `reference.ts` spells out, and advances `U` and `J` by one stage. */
function updateKernel(
  { physics, geometry, flux, conditions }: Scheme,
  element: Element,
  stride: number,
): Instruction[] {
  const k = new KernelBuilder(), fields = physics.fields.length, { size, faceSets, dimension: d } = element;
  const { moving } = geometry, q = k.table("q", fields, size), stage = k.table("stage", 3, 1);
  const table = k.table("geometry", geometry.arrays, size, (array) => array < d);
  const nodes = geometry.place(k, element, table, k.table("factors", geometry.factors, 1));
  const placed = withPotentials(k, element, nodes);
  let latest: [VolumePoints, ReturnType<typeof volumeMetrics<Buffer>>] | undefined;
  const metricsAt = (points: VolumePoints) =>
    (latest = latest?.[0] === points ? latest : [points, volumeMetrics(k, points, placed)])[1];

  const faces = traceBuffers(element, fields, stride).map((inner, s) => {
    const set = faceSets[s],
      { C, g } = faceMetrics(k, set, placed),
      own = [...inner, ...C, g, restArea(k, set, nodes.X)];
    const perField = () => inner.map(({ size }) => k.fresh(size));
    const outer = k.emit({ kind: "gather", first: set.offset, stride }, [], perField());
    const result = k.emit({ kind: "map", formula: flux }, [...own, ...outer], perField());
    conditions.forEach(({ formula }, c) =>
      k.emit({ kind: "patch", formula, list: c * faceSets.length + s }, own, result)
    );
    return { L: set.L, g, flux: result };
  });

  const divergence = !moving ? [] : k.integrate(
    element,
    (points) => [metricsAt(points).g.map((g, j) => [points.minusS[j], g])],
    [faces.map(({ L, g }) => [L, g])],
  );

  const integrands = trace((take) => {
    const C = times(d, () => new Vector(take(d))),
      g = take(d).map((g) => moving ? g : 0),
      Vq = new Vector(take(fields));
    const advected = C.map((row, j) => physics.A(row, g[j], new Vector(take(fields))));
    const strong = advected.reduce(
      (total, term) => total.add(term),
      Vq.scale(take(divergence.length)[0] ?? Scalar.of(0)),
    );
    return [strong, ...C.map((row, j) => physics.A(row, g[j], Vq))].flatMap(({ entries }) => entries);
  });
  const rates = k.integrate(element, (points) => {
    const { C, g } = metricsAt(points), { V, D, P, minusS } = points;
    const values = [V, ...D].flatMap((operator) => q.map((field) => k.apply(operator, field)));
    const results = k.map(integrands, [...C.flat(), ...g, ...values, ...divergence.map((div) => k.apply(V, div))]);
    return q.map((_, f) => chunks(results, fields).map((part, n): Term<Buffer> => [[P, ...minusS][n], part[f]]));
  }, q.map((_, f) => faces.map(({ L, flux }) => [L, flux[f]])));

  for (const [y, r, parts, factor] of [["U", "dU", rates, -0.5], ["J", "dJ", divergence, -1]] as const) {
    const state = k.table(y, parts.length, size),
      residual = k.table(r, parts.length, size),
      formula = stageFormula(factor);
    parts.forEach((rate, f) =>
      k.emit({ kind: "map", formula }, [...stage, rate, residual[f], state[f]], [residual[f], state[f]])
    );
  }
  return k.instructions;
}

/** `stride` is the number of entries in each field's trace. */
export function describeKernels(scheme: Scheme, element: Element, stride: number): Program {
  const fields = scheme.physics.fields.length, array = element.size * ENTRY;
  return link([tracesKernel(scheme, element, stride), updateKernel(scheme, element, stride)], {
    U: fields * array,
    dU: fields * array,
    q: fields * array,
    J: array,
    dJ: array,
    geometry: scheme.geometry.arrays * array,
    traces: fields * stride * ENTRY,
    neighbours: stride * LANES * 4,
    patches: scheme.conditions.length * element.faceSets.length * LIST_BYTES,
  });
}
