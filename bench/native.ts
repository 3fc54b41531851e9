/** The targets of the native engine. */
import { compile, compilerWords, findCompiler } from "../core/backends/native/compiler.ts";
import { printModule } from "../core/backends/native/module.ts";
import { sum } from "../core/basics/lists.ts";
import { setUp } from "../core/problem/set_up.ts";
import { flopsIn } from "../core/program/flops.ts";
import { WALL_GEOMETRY } from "../core/scheme/wall_geometry.ts";
import type { Spec } from "../mod.ts";
import { batchRates, hexahedra, interleaved, quadrilaterals, type Timing, triangles, wave } from "./cases.ts";
import { nativeFmaPeak } from "./fma_peak.ts";
import { type Figure, figure, figureWithMedian } from "./targets.ts";

const tetrahedra = wave("tetrahedron", 8, 4);
const splines = wave("quadrilateral", 8, 3, { basis: { type: "bspline", degree: 3, spans: 16 } });

function native(spec: Spec, steps: number, keys: Partial<Spec> = {}): Timing {
  return batchRates({ ...spec, engine: "native", ...keys }, steps);
}

const STAGE_PASSES = ["recover", WALL_GEOMETRY, "close", "update"];

async function flopsPerUnknown(spec: Spec): Promise<number> {
  const { engine } = await setUp({ ...spec, engine: "native" });
  const flops = [...engine.cellClasses, ...engine.faceClasses].map(({ count, program }) =>
    count * flopsIn(program, STAGE_PASSES)
  );
  return sum(flops) / engine.unknowns;
}

async function shareOfPeak(rounds: number): Promise<Figure> {
  const flops = await flopsPerUnknown(tetrahedra);
  const rates = native(tetrahedra, 1);
  const gigaflops = async () => (await rates()).map((rate) => rate * flops / 1e3);
  const [ours, peak] = await interleaved(rounds, gigaflops, nativeFmaPeak);
  const name = `quartic tetrahedra at ${Math.round(flops)} flops an unknown: GFLOP/s / native FMA peak`;
  return figureWithMedian(name, ours, peak, { atLeast: 0.65 });
}

/** The seconds that printing and compiling the slowest class of cells take, with no cache. */
function compiling(name: string, spec: Spec) {
  return async (): Promise<Figure> => {
    const compiler = await findCompiler(compilerWords());
    const { engine } = await setUp({ ...spec, engine: "simd" });
    const path = await Deno.makeTempFile();
    const seconds: number[] = [];
    for (const { program } of engine.cellClasses) {
      const start = performance.now();
      await compile(compiler, printModule(program, compiler).source, path);
      seconds.push((performance.now() - start) / 1000);
    }
    await Deno.remove(path);
    return figure(`${name}: seconds of compiling / class of cells`, Math.max(...seconds), 1, { atMost: 3 });
  };
}

function ratio(name: string, first: Timing, second: Timing, atLeast: number) {
  return async (rounds: number): Promise<Figure> => {
    const [a, b] = await interleaved(rounds, first, second);
    return figureWithMedian(name, a, b, { atLeast });
  };
}

function overWasm(name: string, spec: Spec, steps: number, atLeast: number) {
  const wasm = batchRates({ ...spec, engine: "simd" }, Math.ceil(steps / 3));
  return ratio(`${name}: native / WebAssembly`, native(spec, steps), wasm, atLeast);
}

function twoThreads(name: string, spec: Spec, steps: number) {
  return ratio(`${name}, native: two threads / one`, native(spec, 2 * steps, { threads: 2 }), native(spec, steps), 1.8);
}

const exact = { massInverse: "exact", flux: "upwind" } as const;

/** By the name that selects them on the command line. */
export const NATIVE_TARGETS: Record<string, ((rounds: number) => Promise<Figure>)[]> = {
  "native": [
    overWasm("triangles", triangles, 3, 2.2),
    overWasm("quartic tetrahedra", tetrahedra, 1, 2.2),
    overWasm("quadrilaterals", quadrilaterals, 6, 0),
    overWasm("hexahedra", hexahedra, 2, 2),
    overWasm("cubic splines", splines, 3, 2),
  ],
  "native-peak": [shareOfPeak],
  "native-threads": [
    twoThreads("triangles", triangles, 3),
    twoThreads("quartic tetrahedra", tetrahedra, 1),
    twoThreads("hexahedra", hexahedra, 2),
  ],
  "compiling": [
    compiling("quartic hexahedra", { ...hexahedra, mesh: { type: "box", shape: "hexahedron", cells: 2 } }),
    compiling("quartic tetrahedra, exact mass", wave("tetrahedron", 1, 4, exact)),
    compiling("hexahedra of degree 8, exact mass", wave("hexahedron", 1, 8, exact)),
    compiling("splines of 64 spans", wave("quadrilateral", 1, 3, { basis: { type: "bspline", degree: 3, spans: 64 } })),
  ],
};
