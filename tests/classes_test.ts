// @ts-nocheck: specs are built from plain values here.
// Straight, curved and moving cells in one mesh.
import { assert, assertAlmostEquals, assertEquals, assertLess, assertRejects } from "@std/assert";
import { setUp } from "../core/problem/set_up.ts";
import { validateProgram } from "../core/program/inspect.ts";
import { initialize } from "../core/run/given_fields.ts";
import { createSystem } from "../core/run/system.ts";
import { referenceCells, simulate } from "../mod.ts";
import { box as boxPlugin } from "../plugins/mesh/box.ts";
import { plainRates } from "./plain_right_hand_side.ts";
import {
  assertFieldsClose,
  box,
  bspline,
  constantState,
  dimensionOf,
  label,
  largest,
  lumpyState,
  polynomial,
} from "./problems.ts";

/** A bump that vanishes on the boundary of the box and outside the slab `from < x < from + ⅔`. */
const bump = ([x, ...rest], from) =>
  Math.max(0, 9 * (x - from) * (from + 2 / 3 - x) - 1e-13) * rest.reduce((all, c) => all * (1 - c * c), 1);

/** A box three cells long, whose first third is curved inside. Each cell has nodes of its own for a quadratic map. */
function partlyCurved(shape) {
  const { dimension: d, corners, cornerWeights, factors } = referenceCells[shape];
  const data = boxPlugin.create({ shape, cells: [3, 2, 1].slice(0, d) }).build();
  const [{ count, nodes }] = data.groups;
  // One more node per cell carries a bubble, which bends the cell's inside and leaves its faces alone.
  const bubble = (r) =>
    factors.length === 1 ? cornerWeights(r).reduce((a, b) => a * b) : r.reduce((all, c) => all * (1 - c * c), 0.1);
  const coordinates = [...data.coordinates];
  const extended = [];
  for (let cell = 0; cell < count; cell++) {
    const own = [...nodes.subarray(cell * corners.length, (cell + 1) * corners.length)];
    const isCurved = own.every((node) => data.coordinates[node * d] < -0.3);
    extended.push(...own, coordinates.length / d);
    for (let a = 0; a < d; a++) coordinates.push(data.coordinates[own[0] * d + a] + (isCurved ? 0.2 : 0));
  }
  const nodeWeights = (r) => [...cornerWeights(r).map((w, k) => w - (k ? 0 : bubble(r))), bubble(r)];
  const groups = [{ shape, count, nodes: Int32Array.from(extended), nodeWeights }];
  return {
    dimension: d,
    census: groups,
    build: () => ({ ...data, coordinates: Float64Array.from(coordinates), groups }),
  };
}

/** The last third sways. */
const swaying = {
  position: (X, t) => X.map((x, a) => x + 0.03 * Math.sin(3 * t + a) * bump(X, 1 / 3)),
  velocity: (X, t) => X.map((_, a) => 0.09 * Math.cos(3 * t + a) * bump(X, 1 / 3)),
  where: (X) => bump(X, 1 / 3) > 0,
};

const mixed = (shape, basis, more) => ({
  mesh: partlyCurved(shape),
  basis,
  motion: swaying,
  boundaries: { default: "rigid" },
  initial: lumpyState,
  time: { end: 0.05 },
  engine: "simd",
  ...more,
});

const CASES = [
  ["triangle", polynomial(3)],
  ["quadrilateral", polynomial(2)],
  ["quadrilateral", bspline(2, 3)],
  ["tetrahedron", polynomial(4)],
  ["hexahedron", polynomial(2)],
];

for (const [shape, basis] of CASES) {
  Deno.test(`every class gives the plain right-hand side: ${label(shape, basis)}`, async () => {
    const problem = await setUp(mixed(shape, basis));
    const { cellClasses, faceClasses } = problem.engine;
    assertEquals(cellClasses.map(({ scheme }) => scheme.geometry.kind), ["nodal", "curved", "straight"]);
    for (const { program } of [...cellClasses, ...faceClasses]) validateProgram(program);
    initialize(problem);
    createSystem(problem).stage(0.4, 0, 1, 0);
    for (const { cells: { tables, moving }, slot, dU, dJ } of plainRates(problem)) {
      const computed = [
        ...tables.U.residual.read(problem.work, slot),
        ...moving ? tables.J.residual.read(problem.work, slot) : [],
      ];
      const expected = [...dU, dJ];
      computed.forEach((values, k) => assertLess(largest(values.map((x, i) => x - expected[k][i])), 1e-11));
    }
  });

  Deno.test(`a constant pressure, its integral and the energy hold across the joins: ${label(shape, basis)}`, async () => {
    const still = await simulate(mixed(shape, basis, { initial: undefined, exact: () => ({ p: 1.5 }) }));
    assertLess(largest(still.error), 1e-12);
    const time = { end: 0.02, cfl: 0.3, stepper: "extrapolation" };
    const { integral, energy } = await simulate(mixed(shape, basis, { flux: "central", massInverse: "exact", time }));
    assertAlmostEquals(integral.final.p, integral.initial.p, 1e-12);
    assertAlmostEquals(energy.final / energy.initial, 1, 1e-11);
  });
}

/** Moves nothing, but makes every cell take the general path. */
const standing = { position: (X) => X, velocity: (X) => X.map(() => 0) };

Deno.test("straight cells give the numbers of the general path for any equation and flux", async () => {
  const full = {
    fields: ["p", "u", "v"],
    matrices: [[[1, 2, 0], [2, 0, 1], [0, 1, -1]], [[0, 0, 1], [0, 0.5, 0], [1, 0, 0]]],
  };
  const quadratic = {
    across: ({ A, outer, jump, area }) => A(outer).sub(jump.scale(jump.dot(jump).sqrt().add(1).mul(area))),
  };
  const data = { type: "prescribed", state: ([x, y], t) => ({ p: x + y > 0.3 ? Math.cos(t) : 0 }) };
  const variants = [
    { equation: full, mesh: box("triangle", 2, { periodic: true }) },
    { equation: full, mesh: box("quadrilateral", 2, { periodic: true }) },
    { flux: quadratic, mesh: box("triangle", 2), boundaries: { default: data } },
    { flux: "upwind", mesh: box("triangle", 2), boundaries: { default: data } },
  ];
  for (const variant of variants) {
    const spec = { basis: polynomial(3), initial: lumpyState, time: { end: 0.02, step: 0.002 }, ...variant };
    const straight = await simulate(spec);
    const general = await simulate({ ...spec, motion: standing });
    assertLess(straight.bytes, general.bytes);
    assertFieldsClose(straight.sample([0.3, -0.2]), general.sample([0.3, -0.2]), 1e-12);
  }
});

Deno.test("saying where a motion acts changes the cost and not the result", async () => {
  const spec = mixed("triangle", polynomial(3), { time: { end: 0.1, step: 0.002 }, receivers: { a: [0.6, 0.1] } });
  const part = await simulate(spec);
  const whole = await simulate({ ...spec, motion: { ...swaying, where: undefined } });
  assertLess(largest(part.receivers.a.p.map((p, n) => p - whole.receivers.a.p[n])), 1e-11);
});

Deno.test("a motion that acts beyond where it says is refused", async () => {
  const spec = mixed("triangle", polynomial(2), { mesh: box("triangle", 6) });
  const torn = { ...swaying, where: (X) => X[0] > 0.7 };
  const elsewhere = { where: swaying.where, position: (X, t) => X.map((x) => x + 0.01 * t * bump(X, -1)) };
  for (const motion of [torn, elsewhere]) {
    await assertRejects(() => simulate({ ...spec, motion }), Error, "acts beyond");
  }
});

Deno.test("a constant state holds on curved cells far from the origin", async () => {
  for (const shape of ["triangle", "tetrahedron"]) {
    const corner = (shift) => new Array(dimensionOf(shape)).fill(5e6 + shift);
    const { error } = await simulate({
      mesh: box(shape, 2, { min: corner(0), max: corner(1), periodic: true }),
      basis: polynomial(3),
      motion: { type: "sinusoidal", amplitude: 0.1 },
      exact: constantState,
      time: { end: 0.05 },
    });
    assertLess(largest(error), 1e-11);
  }
});

Deno.test("results keep the mesh's own order of cells", async () => {
  const { snapshot } = await simulate({
    mesh: box("quadrilateral", 4, { periodic: true }),
    basis: polynomial(1),
    time: { end: 0 },
  });
  const centreOf = snapshot.groups[0].at([[0, 0]]);
  for (let cell = 0; cell < 16; cell++) {
    const [[x], [y]] = centreOf(cell).position;
    assert(Math.abs(x - (cell % 4 - 1.5) / 2) + Math.abs(y - (Math.floor(cell / 4) - 1.5) / 2) < 1e-14);
  }
});
