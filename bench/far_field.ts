/** What a far field adds to a whole run, from reading the mesh to the result. */
import { ricker, simulate, type Spec } from "../mod.ts";
import { interleaved } from "./cases.ts";
import { type Figure, figure } from "./targets.ts";

const pulse = ricker({ frequency: 1 });

/** The run ends when the pulse reaches the corners. A longer one, as a user would make, only lessens the share. */
const sphere: Spec = {
  mesh: { type: "gmsh", path: `${import.meta.dirname}/meshes/bench_sphere.msh` },
  basis: { type: "polynomial", degree: 3 },
  boundaries: { body: { type: "velocity", velocity: (_, t) => pulse(t) }, far: "open" },
  time: { end: 4 },
  threads: 1,
};

const farField = {
  frequencies: Array.from({ length: 100 }, (_, k) => 0.1 * 15 ** (k / 99)),
  directions: Array.from({ length: 360 }, (_, k) => [Math.cos(k * Math.PI / 180), Math.sin(k * Math.PI / 180), 0.3]),
};

function seconds(spec: Spec) {
  return async () => {
    const start = performance.now();
    await simulate(spec, { onWarning() {} });
    return [(performance.now() - start) / 1000];
  };
}

async function slowing(rounds: number): Promise<Figure> {
  // Kernels then come from the cache, as in any run but the first.
  await simulate({ ...sphere, time: { end: 0 } });
  const [gathering, plain] = await interleaved(
    Math.ceil(rounds / 3),
    seconds({ ...sphere, farField }),
    seconds(sphere),
  );
  const name = "bench_sphere in open air: seconds with / without 100 × 360 far fields";
  return figure(name, Math.min(...gathering), Math.min(...plain), { atMost: 1.2 });
}

export const FAR_FIELD_TARGETS = { "far-field": [slowing] };
