// @ts-nocheck: specs are built from plain values here.
// The operator that semidiscretize gives, against exact solutions and the scheme's theorems.
import { assert, assertAlmostEquals, assertEquals, assertLess, assertRejects, assertThrows } from "@std/assert";
import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { semidiscretize, simulate, Vector } from "../mod.ts";

const largest = (numbers) => Array.from(numbers).reduce((most, x) => Math.max(most, Math.abs(x)), 0);
const gap = (a, b) => largest(Array.from(a, (x, i) => x - b[i]));
const multiply = (rows, x) => rows.map((row) => row.reduce((total, a, i) => total + a * x[i], 0));
const polynomial = (degree) => ({ type: "polynomial", degree });
const plain = {
  mesh: { type: "box", shape: "triangle", cells: [3, 1] },
  basis: polynomial(2),
  boundaries: { default: "rigid" },
  engine: "simd",
};
const bend = { type: "custom", position: ([x, y], t) => [x + 0.1 * Math.sin(t + y * x), y + 0.1 * t * x * x] };

Deno.test("the eigenvalues in a rigid duct are its modes, with none from spare lanes", async () => {
  const { size, matrix } = await semidiscretize({
    ...plain,
    equation: { type: "acoustics", soundSpeed: 343, density: 1.2 },
    mesh: { type: "box", shape: "line", cells: 3, min: [0], max: [1] },
    basis: polynomial(6),
    flux: "central",
  });
  assertEquals(size, 3 * 7 * 2);
  const { realEigenvalues, imaginaryEigenvalues } = new EigenvalueDecomposition(matrix());
  assertLess(largest(realEigenvalues), 1e-8 * largest(imaginaryEigenvalues));
  for (const n of [1, 2]) assert(imaginaryEigenvalues.some((ω) => Math.abs(ω / (343 * Math.PI * n) - 1) < 1e-6));
});

Deno.test("on a moving mesh, the rate is that of the exact solution at the moving nodes", async () => {
  const wave = ([x, y], t) => ({ p: 6 * Math.sin(x - 2 * t), u: Math.sin(x - 2 * t), v: 0 * y });
  const bases = [["triangle", polynomial(7)], ["quadrilateral", { type: "bspline", degree: 6, spans: 3 }]];
  for (const [shape, basis] of bases) {
    for (const massInverse of ["weight-adjusted", "exact"]) {
      const { rate, interpolate } = await semidiscretize({
        equation: { type: "acoustics", soundSpeed: 2, density: 3 },
        mesh: { type: "box", shape, cells: 2, min: [0, 0] },
        basis,
        massInverse,
        motion: bend,
        boundaries: { default: { type: "prescribed", state: wave } },
        engine: "reference",
      });
      const behind = interpolate(wave, 0.7 - 1e-5);
      const expected = interpolate(wave, 0.7 + 1e-5).map((x, i) => (x - behind[i]) / 2e-5);
      assertLess(gap(rate(0.7, interpolate(wave, 0.7)), expected), 1e-5, `${shape}, ${massInverse}`);
    }
  }
});

Deno.test("stepping with the rate follows simulate on a coarse moving mesh, with a source", async () => {
  const initial = ([x, y]) => ({ p: Math.cos(2 * x + y), v: x });
  const spec = { ...plain, motion: bend, sources: [{ at: [0.1, 0.3], signal: (t) => t }] };
  const { rate, reference, cells } = await semidiscretize(spec);
  const { nodes } = reference();
  // A run projects its initial data, so its first state is read back.
  const stateAt = async (end) => {
    const time = { end, step: 0.002 };
    const { snapshot: { groups: [group] } } = await simulate({ ...spec, initial, time });
    return Float64Array.from(cells.flatMap((_, cell) => group.at(nodes)(cell).fields.flatMap((f) => [...f])));
  };
  let q = await stateAt(0);
  const dt = 0.002;
  for (let n = 0; n < 20; n++) {
    const ahead = (k, share) => rate((n + share) * dt, q.map((x, i) => x + share * dt * k[i]));
    const k1 = rate(n * dt, q);
    const k2 = ahead(k1, 0.5);
    const k3 = ahead(k2, 0.5);
    const k4 = ahead(k3, 1);
    q = q.map((x, i) => x + dt / 6 * (k1[i] + 2 * k2[i] + 2 * k3[i] + k4[i]));
  }
  assertLess(gap(q, await stateAt(0.04)), 1e-6);
});

Deno.test("the matrix is the linear part of the rate, on every engine", async () => {
  const spec = { ...plain, motion: bend, forcing: ([x], t) => ({ p: x + t }) };
  const matrices = [];
  for (const engine of ["simd", "reference", "auto"]) {
    const { size, rate, matrix } = await semidiscretize({ ...spec, basis: polynomial(1), engine });
    const q = Array.from({ length: size }, (_, i) => Math.sin(i * i));
    const pushed = rate(0.5, q.map(() => 0));
    assertLess(0.5, largest(pushed));
    matrices.push(matrix(0.5));
    assertLess(gap(rate(0.5, q), multiply(matrices.at(-1), q).map((x, i) => x + pushed[i])), 1e-10);
  }
  for (const other of matrices) assertLess(gap(matrices[0].flat(), other.flat()), 1e-10);
});

Deno.test("the central flux is skew in the mass matrix, which measures the energy", async () => {
  const motion = { type: "custom", position: (X) => bend.position(X, 1) };
  const equation = { type: "acoustics", soundSpeed: 2, density: 3 };
  for (const massInverse of ["weight-adjusted", "exact"]) {
    const { matrix, mass } = await semidiscretize({ ...plain, equation, motion, massInverse, flux: "central" });
    const product = new Matrix(mass()).mmul(new Matrix(matrix()));
    assertLess(product.transpose().add(product).norm(), 1e-11 * product.norm());
  }
  const { mass, interpolate } = await semidiscretize({ ...plain, equation });
  const q = interpolate(([x]) => ({ p: x, v: 1 }));
  assertAlmostEquals(multiply([multiply(mass(), q)], q)[0], 4 / 3 / 12 + 3 * 4, 1e-12);
});

Deno.test("about an axis, the divergence and the mass are those of the body of revolution", async () => {
  const { rate, interpolate, mass } = await semidiscretize({
    ...plain,
    mesh: { type: "box", shape: "triangle", cells: 1, min: [0, 0] },
    axisymmetric: true,
    massInverse: "exact",
    motion: { type: "affine", scaling: (t) => 1 + t / 4 },
    boundaries: { default: { type: "prescribed", state: ([r]) => ({ u: r }) } },
  });
  const q = interpolate(([r]) => ({ u: r }));
  assertLess(gap(rate(0, q), interpolate(([r]) => ({ p: -2, u: r / 4 }))), 1e-8);
  assertAlmostEquals(multiply([multiply(mass(), q)], q)[0], Math.PI / 2, 1e-12);
});

Deno.test("two media keep the energy, and state in the cells is refused by name", async () => {
  const layered = { ...plain, regions: { water: ([x]) => x > 0.3 }, media: { water: { soundSpeed: 4, density: 9 } } };
  const { matrix, mass, rate, interpolate } = await semidiscretize({ ...layered, flux: "central" });
  const product = new Matrix(mass()).mmul(new Matrix(matrix()));
  assertLess(Math.max(...new EigenvalueDecomposition(product.transpose().add(product)).realEigenvalues), 1e-10);
  assertLess(largest(rate(0, interpolate(() => ({ p: 1 })))), 1e-11);
  const attenuation = { nepers: 0.1, frequency: 1, exponent: 1, band: [0.5, 2] };
  const lossy = { ...plain, equation: { type: "acoustics", attenuation } };
  await assertRejects(() => semidiscretize(lossy), Error, "attenuation");
});

Deno.test("cells keep the mesh's order when only some of them move", async () => {
  const { positions, cells } = await semidiscretize({
    ...plain,
    mesh: { type: "box", shape: "line", cells: 5, min: [0], max: [5] },
    motion: { type: "custom", where: ([x]) => x > 3, position: ([x], t) => [x + t * Math.max(0, x - 3) / 4] },
  });
  assertLess(gap(positions(1).map((nodes) => nodes[1][0]), [0.5, 1.5, 2.5, 3.625, 4.875]), 1e-13);
  assertEquals(cells[3], { shape: "line", start: 18, nodes: 3 });
});

Deno.test("the reference operators differentiate, integrate, and sum by parts", async () => {
  const splines = { type: "bspline", degree: 2, spans: 3 };
  const cases = [["triangle", 2], ["tetrahedron", 4 / 3], ["line", 2], ["quadrilateral", 4, splines]];
  for (const [shape, volume, basis = polynomial(2)] of cases) {
    const operator = await semidiscretize({
      ...plain,
      mesh: { type: "box", shape, cells: 1 },
      basis,
      engine: "reference",
    });
    const { nodes, mass, derivatives, faces, values, points, weights } = operator.reference();
    const squares = nodes.map(([r]) => r * r);
    assertAlmostEquals(new Matrix(mass).sum(), volume, 1e-12);
    assertLess(gap(multiply(derivatives[0], squares), nodes.map(([r]) => 2 * r)), 1e-12);
    assertLess(gap(multiply(values, squares), points.map(([r]) => r * r)), 1e-12);
    assertLess(new Matrix(values).transpose().mulRowVector(weights).mmul(new Matrix(values)).sub(mass).norm(), 1e-12);
    derivatives.forEach((D, j) => {
      const stiffness = new Matrix(mass).mmul(new Matrix(D));
      const surface = faces.map(({ lift, values, normal }) => new Matrix(lift).mmul(new Matrix(values)).mul(normal[j]))
        .reduce((a, b) => a.add(b));
      assertLess(stiffness.transpose().add(stiffness).sub(new Matrix(mass).mmul(surface)).norm(), 1e-11, shape);
    });
  }
});

Deno.test("further state and bad arguments are refused by name", async () => {
  const memory = { count: 1, rate: ({ memory }) => new Vector(memory).scale(-1) };
  const boundaries = { default: "rigid", ymax: { memory, close: ({ upwind, inner }) => upwind(inner.scale(0)) } };
  await assertRejects(() => semidiscretize({ ...plain, boundaries }), Error, '"ymax", which has a memory');
  const { rate, size, reference } = await semidiscretize(plain);
  assertThrows(() => rate(0, [1]), Error, `${size} numbers`);
  assertThrows(() => rate(0, new Array(size).fill(NaN)), Error, "q[0]");
  assertThrows(() => rate(NaN, new Float64Array(size)), Error, "time");
  assertThrows(() => reference(6), Error, "0 to 5");
});
