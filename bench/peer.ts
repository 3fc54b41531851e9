/** The comparison with deal.II. */
import { standingWave } from "../experiments/standing_wave.ts";
import { simulate } from "../mod.ts";
import { BATCHES, bestOf, outputOf, quadrilaterals, stepping } from "./cases.ts";
import { type Figure, figure } from "./targets.ts";

/** When the errors are compared. */
const END = 0.7;

/** The largest error of any field at the Gauss–Lobatto nodes, which is what the peer reports. */
async function nodalError(): Promise<number> {
  const { exact } = standingWave(), line = [-1, -Math.sqrt(3 / 7), 0, Math.sqrt(3 / 7), 1];
  const { snapshot: { groups: [cells], fields } } = await simulate({ ...quadrilaterals, time: { end: END } });
  const valuesIn = cells.at(line.flatMap((s) => line.map((r) => [r, s])));
  let worst = 0;
  for (let cell = 0; cell < cells.count; cell++) {
    const { position: [x, y], fields: values } = valuesIn(cell);
    x.forEach((_, i) => {
      const expected = exact!([x[i], y[i]], END);
      fields.forEach((name, f) => worst = Math.max(worst, Math.abs(values[f][i] - expected[name]!)));
    });
  }
  return worst;
}

/** Builds the peer in a folder unless it is there already. */
export async function againstPeer(folder: string, rounds: number): Promise<Figure[]> {
  const program = `${folder}/acoustics_avx`;
  if (!await Deno.stat(program).catch(() => false)) await outputOf("sh", `${import.meta.dirname}/peer/build`, folder);
  const ask = async (label: RegExp, ...args: (string | number)[]) =>
    Number(label.exec(await outputOf(program, 4, 64, ...args))![1]);
  const [ours, moving, still] = await bestOf(
    rounds,
    stepping(quadrilaterals, 8),
    () => ask(/best (\S+)/, "moving", "time", 2, BATCHES),
    () => ask(/best (\S+)/, "static", "time", 8, BATCHES),
  );
  return [
    figure("moving quadrilaterals: ours / deal.II", ours, moving, { atLeast: 2 }),
    figure(
      "their largest nodal error: ours / deal.II",
      await nodalError(),
      await ask(/maxerr=(\S+)/, "moving", "check", END),
      { atMost: 2 },
    ),
    figure("ours moving / deal.II static", ours, still, {}),
  ];
}
