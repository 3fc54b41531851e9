/** The cost of walls that depend on the frequency. */
import { batchRates, interleaved } from "./cases.ts";
import { room } from "./real_meshes.ts";
import { type Figure, figureWithMedian } from "./targets.ts";

/** As many branches as a fit may have. */
const branches = [63, 125, 250, 500, 1000, 2000].map((frequency) => ({ gain: 0.1, width: frequency, frequency }));

function slowing(engine: "native" | "simd") {
  return async (rounds: number): Promise<Figure> => {
    const [rigid, reacting] = await interleaved(
      rounds,
      batchRates({ ...room, engine, boundaries: { far: "rigid" } }, 1),
      batchRates({ ...room, engine, boundaries: { far: { type: "reacting", admittance: { branches } } } }, 1),
    );
    return figureWithMedian(`bench_room, ${engine}: rigid / reacting walls`, rigid, reacting, { atMost: 1.15 });
  };
}

export const REACTING_TARGETS = { reacting: [slowing("native"), slowing("simd")] };
