/**
 * An equation and a boundary: Maxwell's equations in 2D, for transverse magnetic waves, and a perfect conductor at rest.
 *
 *     ε ∂Ez/∂t = ∂Hy/∂x − ∂Hx/∂y,    μ ∂Hx/∂t = −∂Ez/∂y,    μ ∂Hy/∂t = ∂Ez/∂x
 *
 * A dielectric needs no more code: give a region `media: { glass: { permittivity: 2.25 } }`. The scales make the sum of
 * the squares of `q` the energy, so the tangential fields are continuous at its surface, as Fresnel's formulas want.
 */
import { option, register, Vector } from "@undula/undula";

export const maxwell = register("equation", {
  name: "maxwell",
  description: "Transverse magnetic waves in 2D, with fields Ez, Hx and Hy",
  options: {
    permittivity: option.number("ε", { above: 0 }).default(1),
    permeability: option.number("μ", { above: 0 }).default(1),
  },
  create({ permittivity, permeability }) {
    // The matrices are symmetric for q = (√ε Ez, √μ Hx, √μ Hy).
    const c = 1 / Math.sqrt(permittivity * permeability);
    return {
      fields: ["Ez", "Hx", "Hy"],
      scales: [permittivity, permeability, permeability].map((x) => 1 / Math.sqrt(x)),
      matrices: [[[0, 0, -c], [0, 0, 0], [-c, 0, 0]], [[0, c, 0], [c, 0, 0], [0, 0, 0]]],
    };
  },
});

export const conductor = register("boundary", {
  name: "conductor",
  description: "A perfect conductor at rest: Ez = 0",
  options: {},
  create: () => ({ close: ({ flux, inner: { entries: [Ez, ...H] } }) => flux(new Vector([Ez.neg(), ...H])) }),
});
