/** Which of an equation's fields are the components of a vector. */
import type { VectorField } from "./vtk_xml.ts";

/** `u`, `v` and `w` beside other fields are the velocity, and names such as `Hx` and `Hy` make the vector `H`. */
export function vectorsAmong(fields: readonly string[], dimension: number): VectorField[] {
  const candidates = fields.filter((field) => /.x$/.test(field)).map((field) => {
    const name = field.slice(0, -1);
    return { name, fields: ["x", "y", "z"].map((axis) => name + axis) };
  });
  if (fields.length > dimension) candidates.unshift({ name: "velocity", fields: ["u", "v", "w"] });
  return candidates.flatMap(({ name, fields: wanted }) => {
    const missing = wanted.findIndex((field) => !fields.includes(field));
    const found = missing < 0 ? wanted : wanted.slice(0, missing);
    return found.length >= dimension && !fields.includes(name) ? [{ name, fields: found }] : [];
  });
}
