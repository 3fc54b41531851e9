/** Rates for every shape and degree. */
import { referenceCells, type Shape, type Spec } from "../mod.ts";
import { stepping, wave } from "./cases.ts";

/** Each mesh has about this many unknowns. */
const UNKNOWNS = 1e5;

function sized(shape: Shape, degree: number, basis: Spec["basis"], functionsPerAxis = degree + 1): Spec {
  const d = referenceCells[shape].dimension;
  return wave(shape, Math.round((UNKNOWNS / (d + 1)) ** (1 / d) / functionsPerAxis), degree, { basis });
}

const polynomial = (shape: Shape, fewestPoints = false) => (degree: number) =>
  sized(shape, degree, { type: "polynomial", degree, gaussPoints: fewestPoints ? degree + 1 : undefined });

const COLUMNS: Record<string, (degree: number) => Spec | undefined> = {
  "line": polynomial("line"),
  "triangle": polynomial("triangle"),
  "quad": polynomial("quadrilateral"),
  "quad, n+1": polynomial("quadrilateral", true),
  "spline quad": (degree) => sized("quadrilateral", degree, { type: "bspline", degree, spans: 8 }, degree + 8),
  "tetrahedron": (degree) => degree <= 7 ? polynomial("tetrahedron")(degree) : undefined,
  "hex": polynomial("hexahedron"),
  "hex, n+1": polynomial("hexahedron", true),
};

export async function rates(): Promise<Record<string, number | undefined>[]> {
  const rows = [];
  for (let degree = 2; degree <= 8; degree++) {
    const row: Record<string, number | undefined> = { degree };
    for (const [name, specOf] of Object.entries(COLUMNS)) {
      const spec = specOf(degree);
      row[name] = spec && await stepping(spec, 2)();
    }
    rows.push(row);
  }
  return rows;
}
