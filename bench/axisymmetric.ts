/** What an axis costs, against the same mesh in the plane. */
import type { Shape, Spec } from "../mod.ts";
import { batchRates, interleaved, wave } from "./cases.ts";
import { type Figure, figureWithMedian } from "./targets.ts";

function slowdown(shape: Shape, motion: "static" | "sinusoidal", engine: Spec["engine"]) {
  const mesh = { type: "box", shape, cells: 48, min: [0, -1], max: [2, 1] } as const;
  const plane = wave(shape, mesh.cells, 4, { mesh, motion, engine });
  return async (rounds: number): Promise<Figure> => {
    const [aboutAxis, inPlane] = await interleaved(
      rounds,
      ...[{ ...plane, axisymmetric: true }, plane].map((spec) => batchRates(spec, 1, 33)),
    );
    return figureWithMedian(`${shape}s, ${motion}, ${engine}: axis / plane`, aboutAxis, inPlane, { atLeast: 0.7 });
  };
}

/** By the name that selects them on the command line. */
export const AXISYMMETRIC_TARGETS = {
  "axisymmetric": (["triangle", "quadrilateral"] as const).flatMap((shape) =>
    (["static", "sinusoidal"] as const).flatMap((motion) =>
      (["simd", "native"] as const).map((engine) => slowdown(shape, motion, engine))
    )
  ),
};
