/** What regions with constant media cost. */
import type { Spec } from "../mod.ts";
import { batchRates, interleaved } from "./cases.ts";
import { room } from "./real_meshes.ts";
import { type Figure, figureWithMedian } from "./targets.ts";

/** Three fluids, which meet on two jagged surfaces right across the room. */
const layered: Spec = {
  ...room,
  regions: { left: ([x]) => x < -0.5, right: ([x]) => x > 0.5 },
  media: { left: { density: 2, soundSpeed: 0.8 }, right: { density: 800, soundSpeed: 4 } },
};

function slowdown(engine: Spec["engine"]) {
  return async (rounds: number): Promise<Figure> => {
    const [plain, media] = await interleaved(
      rounds,
      ...[room, layered].map((spec) => batchRates({ ...spec, engine }, 2)),
    );
    return figureWithMedian(`room, ${engine}: one fluid / three`, plain, media, { atMost: 1.15 });
  };
}

/** By the name that selects them on the command line. */
export const MEDIA_TARGETS = { "media": [slowdown("simd"), slowdown("native")] };
