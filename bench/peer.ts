/** The comparison with deal.II, at the same vector width. */
import { nativeBackend } from "../core/backends/native/backend.ts";
import { combinations, times } from "../core/basics/lists.ts";
import { standingWave } from "../experiments/standing_wave.ts";
import { simulate, type Spec } from "../mod.ts";
import { BATCHES, batchRates, hexahedra, interleaved, outputOf, quadrilaterals, type Timing } from "./cases.ts";
import { type Figure, figure, figureWithMedian } from "./targets.ts";

/** When the errors are compared. */
const END = 0.7;

/** The Gauss–Lobatto nodes of degree 4. */
const NODES = [-1, -Math.sqrt(3 / 7), 0, Math.sqrt(3 / 7), 1];

/** Each case has the peer's cells along an axis, the steps of a batch, and the least ratios of our rate to the peer's. */
const CASES = [
  { name: "quadrilaterals", spec: quadrilaterals, dimension: 2, cells: 64, steps: 8, overMoving: 2, overStill: 1 },
  { name: "hexahedra", spec: hexahedra, dimension: 3, cells: 10, steps: 3, overMoving: 3, overStill: 0 },
];

/** The largest error of any field at the nodes, which is what the peer reports. */
async function nodalError(spec: Spec, dimension: number): Promise<number> {
  const { exact } = standingWave(dimension);
  const { snapshot } = await simulate({ ...spec, engine: "native", time: { end: END } });
  let worst = 0;
  for (const cells of snapshot.groups) {
    const valuesIn = cells.at(combinations(times(dimension, () => NODES)));
    for (let cell = 0; cell < cells.count; cell++) {
      const { position, fields: values } = valuesIn(cell);
      for (const i of position[0].keys()) {
        const expected = exact!(position.map((axis) => axis[i]), END);
        snapshot.fields.forEach((name, f) => worst = Math.max(worst, Math.abs(values[f][i] - expected[name]!)));
      }
    }
  }
  return worst;
}

async function compare(folder: string, rounds: number, chosen: typeof CASES[number]): Promise<Figure[]> {
  const { name, spec, dimension, cells, steps, overMoving, overStill } = chosen;
  const program = `${folder}/acoustics_${dimension}d`;
  const isBuilt = await Deno.stat(program).catch(() => false);
  if (!isBuilt) await outputOf("sh", `${import.meta.dirname}/peer/build`, folder, dimension);
  const { lanes } = await nativeBackend();

  async function ask(label: string, ...args: (string | number)[]): Promise<number[]> {
    const printed = await outputOf(program, 4, cells, ...args);
    if (!printed.includes(` simd=${lanes} `)) {
      throw new Error(`${program} does not have our ${lanes} lanes: ${printed}`);
    }
    return new RegExp(`${label}=(\\S+)`).exec(printed)![1].split(",").map(Number);
  }
  const peer = (mode: string, steps: number): Timing => () => ask("rates", mode, "time", steps, BATCHES);
  const [native, wasm, moving, still] = await interleaved(
    rounds,
    batchRates({ ...spec, engine: "native" }, steps),
    batchRates({ ...spec, engine: "simd" }, Math.ceil(steps / 2)),
    peer("moving", Math.ceil(steps / 4)),
    peer("static", steps),
  );
  const [peerError] = await ask("maxerr", "moving", "check", END);
  return [
    figureWithMedian(`moving ${name}: native / deal.II at rest, ${lanes} lanes`, native, still, { atLeast: overStill }),
    figureWithMedian(`moving ${name}: native / deal.II`, native, moving, { atLeast: overMoving }),
    figureWithMedian(`moving ${name}: WebAssembly / deal.II`, wasm, moving, {}),
    figure("their largest nodal error: ours / deal.II", await nodalError(spec, dimension), peerError, { atMost: 2 }),
  ];
}

/** Builds the peer in a folder unless it is there already. */
export async function againstPeer(folder: string, rounds: number): Promise<Figure[]> {
  const figures: Figure[] = [];
  for (const chosen of CASES) figures.push(...await compare(folder, rounds, chosen));
  return figures;
}
