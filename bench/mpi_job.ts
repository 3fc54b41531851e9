/** What bench/mpi.ts starts under mpirun. The first rank prints what the task named by the argument has found, as JSON. */
import { startMpi } from "../core/mpi/start.ts";
import { simulate, type Spec } from "../mod.ts";

const [task, alone] = Deno.args;
const ranks = alone ? undefined : await startMpi();
const shared = { mpi: !alone, engine: "native", threads: 1 } as const;

/** The least seconds that an action takes. */
function secondsOf(action: () => void, repeats: number): number {
  return Math.min(...Array.from({ length: 5 }, () => {
    const start = performance.now();
    for (let k = 0; k < repeats; k++) action();
    return (performance.now() - start) / 1000 / repeats;
  }));
}

/** The seconds in which two ranks swap some numbers, with the roll call that goes with every exchange. */
function swapSeconds(numbers: number): number {
  const message = () => new Float64Array(new ArrayBuffer(8 * numbers));
  const exchange = ranks!.connect([{ rank: 1 - ranks!.rank, outgoing: message(), incoming: message() }]);
  return secondsOf(() => {
    exchange.start();
    exchange.finish();
  }, 200);
}

/** The peak resident bytes of the largest rank, with 20.6 million unknowns in a box. */
async function peakBytes(keys: Partial<Spec> = {}): Promise<number> {
  await simulate({
    mesh: { type: "box", shape: "tetrahedron", cells: 35 },
    basis: { type: "polynomial", degree: 3 },
    boundaries: { default: "rigid" },
    initial: ([x, y, z]) => ({ p: Math.exp(-40 * (x * x + y * y + z * z)) }),
    time: { end: 1e-3 },
    ...shared,
    ...keys,
  });
  const peak = process.resourceUsage().maxRSS * 1024;
  return Math.max(...ranks?.gather(peak) ?? [peak]);
}

/** Its modules are loaded only now, since they would add to the memory of the other tasks. */
async function roomRates(): Promise<number[]> {
  const { batchRates } = await import("./cases.ts");
  const { room } = await import("./real_meshes.ts");
  const { refinedRoom } = await import("./refined.ts");
  return await batchRates({ ...room, mesh: await refinedRoom(1), ...shared }, 2, 7)();
}

const TASKS: Record<string, () => unknown> = {
  rates: roomRates,
  network: () => ({ latency: swapSeconds(1), bytesPerSecond: 8e5 / swapSeconds(1e5) }),
  memory: () => peakBytes(),
  "memory with a layer": () => peakBytes({ boundaries: { xmax: "open", default: "rigid" } }),
  "memory with a body": () => {
    const modes = [{ shape: () => [1, 0, 0], mass: 1, stiffness: 1 }];
    return peakBytes({ motion: { type: "follow-boundary", reach: 0.12, boundaries: { xmin: { modes } } } });
  },
};

const found = await TASKS[task]();
if (!ranks?.rank) console.log(JSON.stringify(found));
