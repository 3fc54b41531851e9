/** B-splines whose derivatives are projected back onto the splines, which gives the paper's values. */
import { Matrix, solve } from "ml-matrix";
import { type BasisFunctions, type Configured, option, register, resolvePlugin } from "../../mod.ts";
import { lineRule } from "./rules.ts";

/** The Gauss points in each span. */
export function splinePoints(degree: number): number {
  return degree + 3;
}

/** `M⁻¹ Vᵀ W D`, whose column `k` holds the coefficients of the projected derivative of function `k`. */
function differentiationMatrix(splines: BasisFunctions, degree: number, spans: number): number[][] {
  const mass = Matrix.zeros(splines.size, splines.size);
  const stiffness = Matrix.zeros(splines.size, splines.size);
  const { points, weights } = lineRule(splinePoints(degree), spans);
  points.forEach((r, point) => {
    const { first = 0, values, derivatives: [slopes] } = splines.evaluate(r);
    for (const [matrix, trial] of [[mass, values], [stiffness, slopes]] as const) {
      values.forEach((test, i) =>
        trial.forEach((x, k) =>
          matrix.set(first + i, first + k, matrix.get(first + i, first + k) + weights[point] * test * x)
        )
      );
    }
  });
  return solve(mass, stiffness).to2DArray();
}

function withProjectedDerivatives(splines: BasisFunctions, degree: number, spans: number): BasisFunctions {
  const matrix = differentiationMatrix(splines, degree, spans);
  return {
    ...splines,
    evaluate(r) {
      const { first = 0, values } = splines.evaluate(r);
      const slopes = matrix.map((_, k) => values.reduce((total, value, i) => total + value * matrix[first + i][k], 0));
      // A projected derivative is not zero anywhere in the patch.
      return { first, values, firstDerivative: 0, derivatives: [slopes] };
    },
  };
}

interface Options {
  degree: number;
  spans: number;
}

/** A spline's derivative is one degree less smooth, so it is no spline. This basis puts its L² projection in its place. */
export const projectedSplines: (options: Partial<Options>) => Configured<"basis"> = register<"basis", Options>(
  "basis",
  {
    name: "projected-bspline",
    description: "B-spline patches with projected derivatives, as the paper's values imply them",
    options: {
      degree: option.integer("the degree", { min: 1, max: 12 }),
      spans: option.integer("the spans along each axis of a patch", { min: 1 }).default(1),
    },
    async create({ degree, spans }) {
      const plain = await resolvePlugin("basis", { type: "bspline", degree, spans }, {});
      return {
        ...plain,
        shapes: ["line", "quadrilateral"],
        gaussPoints: splinePoints(degree),
        functions: () => withProjectedDerivatives(plain.functions("line", degree), degree, spans),
      };
    },
  },
);
