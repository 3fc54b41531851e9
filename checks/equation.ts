import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { numbersOf, Scalar, Vector } from "../core/basics/expression.ts";
import { dot, noise, times } from "../core/basics/lists.ts";
import { formatNumbers } from "../core/basics/options.ts";
import type { Point } from "../core/basics/shapes.ts";
import { Physics } from "../core/scheme/physics.ts";
import { resolvePlugin } from "../core/spec/registry.ts";
import type { Choice } from "../core/spec/spec.ts";
import type { Plugins } from "../plugins/mod.ts";
import { type CheckOptions, requireEqual } from "./setting.ts";

/** Throws unless the speeds that the equation gives along a normal are its distinct eigenvalues there. */
function checkSpeeds({ equation, waveSpeed }: Physics, normal: Point, eigenvalues: readonly number[]): void {
  if (!equation.speeds) return;
  const given = numbersOf(new Vector(equation.speeds(new Vector(normal))));
  const isNear = (a: number) => (b: number) => Math.abs(a - b) <= 1e-8 * waveSpeed;
  const lists = (some: readonly number[], all: readonly number[]) => some.every((x) => all.some(isNear(x)));
  const isDistinct = given.every((x, k) => given.findIndex(isNear(x)) === k);
  if (isDistinct && lists(eigenvalues, given) && lists(given, eigenvalues)) return;
  throw new Error(
    `The equation fails speeds: along ${formatNumbers(normal)} they must be the eigenvalues among ` +
      `${formatNumbers(eigenvalues)}, each once; got ${formatNumbers(given)}`,
  );
}

/**
 * Checks that an equation's matrices are symmetric, that its `speeds` are their distinct eigenvalues in every
 * direction, and that it can be upwinded on faces that move. It takes the dimension of the setting's mesh.
 *
 * ```ts
 * import { checkEquation } from "@undula/undula";
 *
 * Deno.test("my equation keeps the contract", () => checkEquation({ fields: ["u"], matrices: [[[1]], [[2]]] }));
 * ```
 */
export async function checkEquation(choice: Choice<Plugins, "equation">, setting: CheckOptions = {}): Promise<void> {
  const warn = (message: string) => {
    throw new Error(`The equation fails spelling: ${message}`);
  };
  const { dimension } = setting.mesh ? await resolvePlugin("mesh", setting.mesh, {}) : { dimension: 2 };
  const equation = await resolvePlugin("equation", choice, { dimension, warn });
  const { fields, matrices } = equation;
  matrices.forEach((A, i) => {
    // A matrix of the wrong size gets the solver's own message, below.
    if (A.length !== fields.length || A.some((row) => row.length !== fields.length)) return;
    const transposed = A.flatMap((row, a) => row.map((_, b) => A[b][a]));
    const remedy = 'Scale the fields so that it is, and give the "scales"';
    requireEqual(A.flat(), transposed, `The equation fails symmetry: matrix ${i} must be symmetric. ${remedy}`, 1e-14);
  });

  const physics = new Physics(equation, dimension);
  const random = noise();
  const axes = times(dimension, (j) => times(dimension, (i) => +(i === j)));
  for (const direction of [...axes, ...times(50, () => times(dimension, random))]) {
    const normal = direction.map((x) => x / Math.hypot(...direction));
    const alongNormal = fields.map((_, a) => fields.map((_, b) => dot(normal, matrices.map((A) => A[a][b]))));
    const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(alongNormal, { assumeSymmetric: true });
    checkSpeeds(physics, normal, realEigenvalues);

    const speed = 1.5 * physics.waveSpeed * random();
    const state = fields.map(random);
    const expected = eigenvectorMatrix.mmul(Matrix.diag(realEigenvalues.map((x) => Math.abs(x - speed))))
      .mmul(eigenvectorMatrix.transpose()).mmul(Matrix.columnVector(state));
    const g = physics.flowThrough(new Vector(normal)).add(speed).neg();
    const upwinded = physics.absA(new Vector(normal), Scalar.of(1), g, new Vector(state));
    const failure = `The equation fails upwinding: its speeds do not give |Â_n| along ${formatNumbers(normal)}`;
    requireEqual(numbersOf(upwinded), expected.to1DArray(), failure, 1e-7, physics.waveSpeed);
  }
}
