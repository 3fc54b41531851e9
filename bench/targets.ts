/** Each target is a ratio of two figures from one interleaved run. */
import { laxFriedrichs } from "../examples/lax_friedrichs.ts";
import { simulate, type Spec } from "../mod.ts";
import { bestOf, outputOf, stepping, type Trial, triangles, wave } from "./cases.ts";
import { fmaPeak } from "./fma_peak.ts";

export type Figure = Readonly<
  Record<"case" | "target" | "met", string> & Record<"first" | "second" | "ratio", number> & { ratioOfMedians?: number }
>;

export function figure(name: string, first: number, second: number, { atLeast = 0, atMost = Infinity }): Figure {
  const ratio = first / second;
  const target = atLeast ? `≥ ${atLeast}` : atMost < Infinity ? `≤ ${atMost}` : "";
  return {
    case: name,
    first,
    second,
    ratio,
    target,
    met: target && (ratio >= atLeast && ratio <= atMost ? "yes" : "NO"),
  };
}

/** The best batches of two cases, and the ratio of their medians beside them. */
export function figureWithMedian(
  name: string,
  first: number[],
  second: number[],
  bounds: Parameters<typeof figure>[3],
): Figure {
  const median = (rates: number[]) => rates.toSorted((a, b) => a - b)[rates.length >> 1];
  const { target, met, ...best } = figure(name, Math.max(...first), Math.max(...second), bounds);
  return { ...best, ratioOfMedians: median(first) / median(second), target, met };
}

/** A stage on triangles of degree 4 counts as this many. */
const FLOPS_PER_UNKNOWN = 585;

/** A Gmsh 2.2 file of a square with `2n²` triangles. */
function squareFile(n: number): Uint8Array {
  const grid = (side: number) => Array.from({ length: side * side }, (_, k) => [k % side, Math.floor(k / side)]);
  const nodes = grid(n + 1).map(([i, j], k) => `${k + 1} ${2 * i / n - 1} ${2 * j / n - 1} 0`);
  const cells = grid(n).map(([i, j]) => 1 + i + j * (n + 1)).flatMap((
    a,
  ) => [[a, a + 1, a + n + 2], [a, a + n + 2, a + n + 1]]);
  const elements = cells.map((corners, k) => `${k + 1} 2 2 0 1 ${corners.join(" ")}`);
  const section = (name: string, lines: string[]) => `$${name}\n${lines.length}\n${lines.join("\n")}\n$End${name}\n`;
  return new TextEncoder().encode(
    `$MeshFormat\n2.2 0 8\n$EndMeshFormat\n${section("Nodes", nodes)}${section("Elements", elements)}`,
  );
}

/** Million unknowns per second for everything but stepping: reading the mesh, set-up, the automatic step, the result. */
function settingUp(n: number): Trial {
  const mesh = { type: "gmsh", bytes: squareFile(n) } as const;
  return async () => {
    const start = performance.now();
    const { unknowns, seconds } = await simulate({ ...triangles, mesh, time: { end: 1e-6 } });
    return unknowns / (performance.now() - start - 1000 * seconds) / 1e3;
  };
}

/** Peak megabytes above the idle runtime, against millions of unknowns. */
function memory(cells: number, idle: "bare" | "loaded") {
  return async (): Promise<Figure> => {
    const command = [Deno.execPath(), "run", "--allow-read", "--allow-sys", `${import.meta.dirname}/memory.ts`, cells];
    // A child's peak starts from the size of its parent, so a small shell stands between.
    const printed = await outputOf("sh", "-c", '"$@"; exit', "sh", ...command);
    const [bare, loaded, peak, unknowns] = printed.split(" ").map((word) => Number(word) / 1e6);
    const name = `peak MB above ${idle === "bare" ? "bare Deno" : "Deno and the library"} / million unknowns`;
    return figure(name, peak - { bare, loaded }[idle], unknowns, { atMost: 100 });
  };
}

function ratio(name: string, first: Trial, second: Trial, bounds: Parameters<typeof figure>[3]) {
  return async (rounds: number): Promise<Figure> => {
    const [a, b] = await bestOf(rounds, first, second);
    return figure(name, a, b, bounds);
  };
}

const moving = stepping(triangles, 2);
const tetrahedra = wave("tetrahedron", 10, 3);
const variant = (keys: Partial<Spec>, steps = 2, batches?: number) =>
  stepping({ ...triangles, ...keys }, steps, batches);
const splines = (spans: number) => wave("quadrilateral", 4, 3, { basis: { type: "bspline", degree: 3, spans } });

/** By the name that selects them on the command line. */
export const TARGETS: Record<string, ((rounds: number) => Promise<Figure>)[]> = {
  engines: [
    ratio("triangles: SIMD / reference engine", moving, variant({ engine: "reference" }, 1, 2), { atLeast: 4 }),
  ],
  peak: [
    ratio("triangles: GFLOP/s / WebAssembly FMA peak", async () => await moving() * FLOPS_PER_UNKNOWN / 1e3, fmaPeak, {
      atLeast: 0.5,
    }),
  ],
  threads: [
    ratio("triangles: two threads / one", variant({ threads: 2 }, 4), moving, { atLeast: 1.7 }),
    ratio("cubic tetrahedra: two threads / one", stepping({ ...tetrahedra, threads: 2 }, 2), stepping(tetrahedra, 1), {
      atLeast: 1.7,
    }),
  ],
  size: [
    ratio("triangles: 8192 / 82418 cells", variant({}, 10, 4), stepping(wave("triangle", 203, 4), 1, 4), {
      atMost: 1.3,
    }),
    (rounds) => ratio("their set-up, from a Gmsh file", settingUp(64), settingUp(203), { atMost: 1.3 })(rounds),
  ],
  splines: [
    ratio("cubic splines: 16 / 64 spans", stepping(splines(16), 12, 4), stepping(splines(64), 1, 4), { atMost: 1.6 }),
  ],
  flux: [ratio("triangles: built-in / user's flux", moving, variant({ flux: laxFriedrichs() }), { atMost: 1.25 })],
  rest: [ratio("triangles: at rest / moving", variant({ motion: "static" }), moving, {})],
  mass: [ratio("triangles: weight-adjusted / exact mass", moving, variant({ massInverse: "exact" }), {})],
  memory: [memory(106, "loaded"), memory(106, "bare"), memory(130, "bare"), memory(335, "bare")],
};
