/** The problems that are timed, and how. */
import { standingWave } from "../experiments/standing_wave.ts";
import { type Context, referenceCells, resolvePlugin, type Shape, simulate, type Spec, type Stepper } from "../mod.ts";

const STAGES = 5;

/** The standing wave under the sinusoidal motion, on one thread of WebAssembly. */
export function wave(shape: Shape, cells: number, degree: number, keys: Partial<Spec> = {}): Spec {
  return {
    ...standingWave(referenceCells[shape].dimension),
    mesh: { type: "box", shape, cells },
    basis: { type: "polynomial", degree },
    exact: undefined,
    initial: (x) => ({ p: x.reduce((product, c) => product * Math.sin(Math.PI * c), 1) }),
    engine: "simd",
    threads: 1,
    ...keys,
  };
}

export const triangles: Spec = wave("triangle", 64, 4);

const likePeer: Partial<Spec> = { basis: { type: "polynomial", degree: 4, gaussPoints: 5 }, flux: "upwind" };

/** The peer's problems. */
export const quadrilaterals: Spec = wave("quadrilateral", 64, 4, likePeer);
export const hexahedra: Spec = wave("hexahedron", 10, 4, likePeer);

/** One timed run, which gives the rate of each of its batches. */
export type Timing = () => Promise<number[]>;

/** One timed run, which gives its rate: higher is better. */
export type Trial = () => Promise<number>;

/** A trial has this many batches, and the best counts. The peer and the FMA peak are timed in the same way. */
export const BATCHES = 11;

/**
 * Million unknowns per second per stage, in batches of some steps. All that a run does between steps is included. The
 * cost of a step does not depend on its size.
 */
export function batchRates(spec: Spec, steps: number, batches = BATCHES, run = simulate): Timing {
  return async () => {
    const standard = await resolvePlugin("stepper", "low-storage-rk4", {} as Context);
    const starts: number[] = [];
    const stepper: Stepper = {
      ...standard,
      bind(system) {
        const advance = standard.bind(system);
        return (t, dt) => (starts.push(performance.now()), advance(t, dt));
      },
    };
    const { unknowns } = await run({ ...spec, time: { end: (batches * steps + 1) * 1e-6, step: 1e-6, stepper } });
    const durations = Array.from({ length: batches }, (_, k) => starts[(k + 1) * steps] - starts[k * steps]);
    return durations.map((duration) => unknowns * STAGES * steps / duration / 1e3);
  };
}

/** The rate of the best of those batches. */
export function stepping(spec: Spec, steps: number, batches = BATCHES): Trial {
  return async () => Math.max(...await batchRates(spec, steps, batches)());
}

/** All the rates of each timing. They take turns, so that a slow spell of the machine falls on all alike. */
export async function interleaved(rounds: number, ...timings: Timing[]): Promise<number[][]> {
  const rates = timings.map((): number[] => []);
  for (let round = 0; round < rounds; round++) {
    for (const [k, timing] of timings.entries()) rates[k].push(...await timing());
  }
  return rates;
}

/** The best rate of each trial. */
export async function bestOf(rounds: number, ...trials: Trial[]): Promise<number[]> {
  const rates = await interleaved(rounds, ...trials.map((trial) => async () => [await trial()]));
  return rates.map((own) => Math.max(...own));
}

/** What a program prints. */
export async function outputOf(command: string | URL, ...args: (string | number)[]): Promise<string> {
  const { success, stdout } = await new Deno.Command(command, { args: args.map(String), stderr: "inherit" }).output();
  if (!success) throw new Error(`${command} ${args.join(" ")} failed`);
  return new TextDecoder().decode(stdout);
}
