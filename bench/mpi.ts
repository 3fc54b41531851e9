/** Ranks against one process. It needs Open MPI, whose options choose the network. */
import type { Findings } from "../experiments/lib/table.ts";
import { interleaved } from "./cases.ts";
import { type Network, scalingModel } from "./scaling_model.ts";
import { type Figure, figure, figureWithMedian } from "./targets.ts";

const TCP = ["--mca", "pml", "ob1", "--mca", "btl", "tcp,self", "--mca", "btl_tcp_if_include", "lo"];

/** What a task of bench/mpi_job.ts finds. With no ranks, it runs as a plain process. */
async function job<T>(task: string, ranks: number, options: readonly string[] = []): Promise<T> {
  const config = `${import.meta.dirname}/../deno.json`;
  const deno = [Deno.execPath(), "run", "-A", "--config", config, `${import.meta.dirname}/mpi_job.ts`, task];
  // A child's peak size starts from that of its parent, so a small shell stands before a plain process.
  const [program, ...args] = ranks
    ? ["mpirun", "-n", `${ranks}`, "--oversubscribe", ...options, ...deno]
    : ["sh", "-c", '"$@"; exit', "sh", ...deno, "alone"];
  const env = { OMPI_ALLOW_RUN_AS_ROOT: "1", OMPI_ALLOW_RUN_AS_ROOT_CONFIRM: "1" };
  const { success, stdout } = await new Deno.Command(program, { args, env, stderr: "inherit" }).output();
  if (!success) throw new Error(`The task "${task}" failed on ${ranks} ranks`);
  return JSON.parse(new TextDecoder().decode(stdout));
}

async function speed(rounds: number): Promise<Figure[]> {
  const [one, shared, tcp] = await interleaved(
    rounds,
    () => job("rates", 0),
    () => job("rates", 2),
    () => job("rates", 2, TCP),
  );
  return [
    figureWithMedian("refined room: two ranks through shared memory / one", shared, one, { atLeast: 1.8 }),
    figureWithMedian("refined room: two ranks over TCP / one", tcp, one, { atLeast: 1.6 }),
  ];
}

function memory(task: string, name: string, atMost?: number) {
  return async (): Promise<Figure> => {
    const largest = await job<number>(task, 4);
    return figure(
      `${name}, peak MB: one of four ranks / one process`,
      largest / 1e6,
      await job<number>(task, 0) / 1e6,
      { atMost },
    );
  };
}

export const MPI_TARGETS: Record<string, ((rounds: number) => Promise<Figure | Figure[]>)[]> = {
  "mpi": [speed],
  "mpi-memory": [
    memory("memory", "20.6 million unknowns", 0.35),
    memory("memory with a layer", "the same with an open side"),
    memory("memory with a body", "the same with a side on a spring"),
  ],
};

/** The measurements that the model rests on, and its table. */
export async function scaling(): Promise<Findings> {
  const rate = 1e6 * Math.max(...await job<number[]>("rates", 0));
  const memory = await job<Network>("network", 2);
  const tcp = await job<Network>("network", 2, TCP);
  const networks = Object.entries({ "shared memory": memory, "TCP on loopback": tcp })
    .map(([name, { latency, bytesPerSecond }]) => ({ name, "µs": 1e6 * latency, "GB/s": bytesPerSecond / 1e9 }));
  return { "one rank's rate": rate / 1e6, networks, model: await scalingModel(rate, memory, tcp) };
}
