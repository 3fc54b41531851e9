/** What a body costs beside the same wall on a given path. */
import { type Point, simulate, type Spec } from "../mod.ts";
import { interleaved } from "./cases.ts";
import { type Figure, figureWithMedian } from "./targets.ts";

const SWING = 0.002;
const FREQUENCY = 3;

function onMesh(name: string, degree: number, end: number): Spec {
  return {
    mesh: { type: "gmsh", path: `${import.meta.dirname}/meshes/bench_${name}.msh` },
    basis: { type: "polynomial", degree },
    boundaries: { body: "rigid", far: "absorbing" },
    time: { end },
    threads: 1,
  };
}

/** The body is so heavy that its spring alone sets its course, which is then the path's. */
export function pathAndBody(spec: Spec, reach?: number): [path: Spec, body: Spec] {
  const along = (X: Point, x: number) => X.length === 2 ? [x, 0] : [x, 0, 0];
  const path = { displacement: (X: Point, t: number) => along(X, SWING * Math.cos(FREQUENCY * t)) };
  const mode = { shape: (X: Point) => along(X, 1), mass: 100, stiffness: 100 * FREQUENCY ** 2, displacement: SWING };
  return [
    { ...spec, motion: { type: "follow-boundary", boundaries: { body: path }, reach } },
    { ...spec, motion: { type: "follow-boundary", boundaries: { body: { modes: [mode] } }, reach } },
  ];
}

export const DISK: Spec = onMesh("disk", 4, 0.15);
export const SPHERE: Spec = onMesh("sphere", 3, 0.15);

/** The steps are automatic, so that choosing them counts, and so does their number. */
function slowdown(name: string, spec: Spec, reach?: number) {
  return async (rounds: number): Promise<Figure[]> => {
    const figures: Figure[] = [];
    for (const engine of ["simd", "native"] as const) {
      const timings = pathAndBody({ ...spec, engine }, reach).map((spec) => async () => {
        const { seconds } = await simulate(spec, { onWarning() {} });
        return [1 / seconds];
      });
      const [path, body] = await interleaved(rounds, ...timings);
      figures.push(figureWithMedian(`${name}, ${engine}: given path / body`, path, body, { atMost: 1.3 }));
    }
    return figures;
  };
}

/** By the name that selects them on the command line. */
export const BODY_TARGETS = {
  bodies: [
    slowdown("disk", DISK),
    slowdown("disk with a reach", DISK, 0.25),
    slowdown("sphere with a reach", SPHERE, 0.25),
  ],
};
