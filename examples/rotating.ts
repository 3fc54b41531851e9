/**
 * A motion: the mesh turns about the origin at a steady rate. It is linear in the coordinates, so it can be written as
 * shapes times directions, which is the fastest kind.
 */
import { option, register } from "@undula/undula";

export const rotating = register("motion", {
  name: "rotating",
  description: "A steady rotation about the z axis",
  options: { rate: option.number("radians per unit of time").default(0.25) },
  create({ rate }, { dimension }) {
    if (dimension === 1) throw new Error('The motion "rotating" needs a 2D or 3D mesh');
    const turned = (cos: number, sin: number) => [[cos, sin, 0], [-sin, cos, 0]].map((row) => row.slice(0, dimension));
    return {
      shapes: ([x, y]) => [x, y],
      directions: (t) => turned(Math.cos(rate * t) - 1, Math.sin(rate * t)),
      rates: (t) => turned(-rate * Math.sin(rate * t), rate * Math.cos(rate * t)),
    };
  },
});
