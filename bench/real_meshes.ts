/** The time to an answer on unstructured meshes, against the baseline release. */
import { type Point, resample, type Result, simulate, type Spec } from "../mod.ts";
import { BASELINE, baselineModule, baselineSimulate, type Simulate } from "./baseline.ts";
import { batchRates, hexahedra, interleaved, outputOf, quadrilaterals, triangles, wave } from "./cases.ts";
import { type Figure, figure, figureWithMedian } from "./targets.ts";

/** The phases of a step that run in the kernels. */
const KERNELS = ["recover", "wall geometry", "close", "inflow", "update"];

function onMesh(name: string, degree: number, end: number): Spec {
  return {
    mesh: { type: "gmsh", path: `${import.meta.dirname}/meshes/bench_${name}.msh` },
    basis: { type: "polynomial", degree },
    boundaries: { default: "rigid" },
    time: { end },
    engine: "simd",
    threads: 1,
  };
}

/** From 0 to 1 and back, with a smooth start. */
function swing(t: number): number {
  const once = (1 - Math.cos(3 * t)) / 2;
  return once * once;
}

/** The body swings along x by 0.01. The baseline knows no `reach`. */
function swinging(reach?: number): Spec["motion"] {
  const body = (X: Point, t: number) => {
    const x = X[0] + 0.01 * swing(t);
    return X.length === 2 ? [x, X[1]] : [x, X[1], X[2]];
  };
  return { type: "follow-boundary", boundaries: { body }, ...reach && { reach } };
}

export const room: Spec = {
  ...onMesh("room", 3, 3),
  initial: ([x, y, z]) => ({ p: Math.exp(-2 * (x * x + y * y + z * z)) }),
  receivers: { microphone: [1.1, 0.6, 0.3] },
};

const sphere: Spec = { ...onMesh("sphere", 3, 1.6), receivers: { microphone: [0.55, 0.1, 0.05] } };

/** Its receivers lie on a spiral from the body outwards. Half of them are within the reach. */
const disk: Spec = {
  ...onMesh("disk", 4, 0.4),
  motion: swinging(0.25),
  boundaries: { body: "rigid", far: { type: "pressure", pressure: ([x], t) => swing(t) * Math.cos(x) } },
  receivers: Object.fromEntries(Array.from({ length: 100 }, (_, k) => {
    const radius = 0.12 + 0.0046 * k;
    return [`microphone ${k}`, [radius * Math.cos(k), radius * Math.sin(k)]];
  })),
};

/** The largest gap between two runs' pressures at the microphone, and the second one's peak. */
function signalGap(first: Result, second: Result): [gap: number, peak: number] {
  const { time, p } = second.receivers.microphone;
  const rate = 50 / time.at(-1)!;
  const [a, b] = [first.receivers.microphone, { time, p }].map(({ time, p }) => resample(time, p, rate).values);
  return [Math.max(...a.map((x, n) => Math.abs(x - b[n]) || 0)), Math.max(...p.map(Math.abs))];
}

/** Whole runs, from reading the mesh to the result. Kernels come from the cache, as in any run but the first. */
async function timeToEnd(
  name: string,
  [before, now]: readonly [Spec, Spec],
  targets: { readonly simd: number; readonly native: number },
  rounds: number,
): Promise<Figure[]> {
  const results: Result[] = [];
  const timed = (run: Simulate, spec: Spec, k: number) => async () => {
    const start = performance.now();
    results[k] = await run(spec);
    return [1000 / (performance.now() - start)];
  };
  await simulate({ ...now, engine: "native", time: { end: 0 } });
  const [baseline, simd, native] = await interleaved(
    Math.ceil(rounds / 2),
    timed(await baselineSimulate(), before, 0),
    timed(simulate, now, 1),
    timed(simulate, { ...now, engine: "native" }, 2),
  );
  return [
    figureWithMedian(`${name}, runs a second: WebAssembly / ${BASELINE}`, simd, baseline, { atLeast: targets.simd }),
    figureWithMedian(`${name}, runs a second: native / ${BASELINE}`, native, baseline, { atLeast: targets.native }),
    figure(`${name}: steps of ${BASELINE} / ours`, results[0].steps, results[1].steps, {}),
    figure(`${name}: gap between the two signals / their peak`, ...signalGap(results[1], results[0]), {}),
  ];
}

function rateOverBaseline(name: string, spec: Spec, steps: number, atLeast: number) {
  return async (rounds: number): Promise<Figure> => {
    const before = batchRates(spec, steps, 6, await baselineSimulate());
    const [ours, baseline] = await interleaved(rounds, batchRates(spec, steps * atLeast, 6), before);
    return figureWithMedian(`${name}: WebAssembly / ${BASELINE}`, ours, baseline, { atLeast });
  };
}

async function outsideKernels(rounds: number): Promise<Figure> {
  let seconds = 0;
  let inside = 0;
  for (let round = 0; round < rounds; round++) {
    const result = await simulate(disk);
    seconds += result.seconds;
    inside += KERNELS.reduce((total, phase) => total + (result.phases[phase] ?? 0), 0);
  }
  return figure("disk: seconds outside the kernels / all of stepping", seconds - inside, seconds, { atMost: 0.25 });
}

/** Each library gets a process of its own, for the sake of the peak size. */
async function setUpFigures(): Promise<Figure[]> {
  const measure = async (module: string) => {
    const config = `${import.meta.dirname}/../deno.json`;
    const command = [Deno.execPath(), "run", "-A", "--config", config, `${import.meta.dirname}/set_up.ts`, module];
    // A child's peak starts from the size of its parent, so a small shell stands between.
    return (await outputOf("sh", "-c", '"$@"; exit', "sh", ...command)).split(" ").map(Number);
  };
  const [before] = await measure(await baselineModule());
  const [seconds, bytes, peak, unknowns] = await measure(`${import.meta.dirname}/../mod.ts`);
  return [
    figure(`202 752 tetrahedra, seconds of set-up: ${BASELINE} / ours`, before, seconds, { atLeast: 3 }),
    figure("their engine's MB / million unknowns", bytes / 1e6, unknowns / 1e6, { atMost: 60 }),
    figure("their peak MB / (twice the engine's + 200)", peak / 1e6, 2 * bytes / 1e6 + 200, { atMost: 1 }),
  ];
}

const splines = wave("quadrilateral", 4, 3, { basis: { type: "bspline", degree: 3, spans: 16 } });

/** By the name that selects them on the command line. */
export const REAL_MESH_TARGETS: Record<string, ((rounds: number) => Promise<Figure | Figure[]>)[]> = {
  "room": [
    rateOverBaseline("room", room, 1, 4),
    (rounds) => timeToEnd("room", [room, room], { simd: 5.5, native: 12 }, rounds),
  ],
  "sphere": [(rounds) => {
    const specs = [{ ...sphere, motion: swinging() }, { ...sphere, motion: swinging(0.25) }] as const;
    return timeToEnd("sphere", specs, { simd: 5, native: 10 }, rounds);
  }],
  "disk": [outsideKernels],
  "set-up": [setUpFigures],
  "moving": [
    rateOverBaseline("moving triangles", triangles, 1, 1),
    rateOverBaseline("moving quadrilaterals", quadrilaterals, 3, 1),
    rateOverBaseline("moving cubic tetrahedra", wave("tetrahedron", 10, 3), 1, 1),
    rateOverBaseline("moving hexahedra", hexahedra, 1, 1),
    rateOverBaseline("moving cubic splines", splines, 3, 1),
  ],
};
