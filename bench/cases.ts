/** The problems that are timed, and how. */
import { standingWave } from "../experiments/standing_wave.ts";
import { type Context, referenceCells, resolvePlugin, type Shape, simulate, type Spec, type Stepper } from "../mod.ts";

const STAGES = 5;

/** The standing wave under the sinusoidal motion, on one thread. */
export function wave(shape: Shape, cells: number, degree: number, keys: Partial<Spec> = {}): Spec {
  return {
    ...standingWave(referenceCells[shape].dimension),
    mesh: { type: "box", shape, cells },
    basis: { type: "polynomial", degree },
    exact: undefined,
    initial: (x) => ({ p: x.reduce((product, c) => product * Math.sin(Math.PI * c), 1) }),
    threads: 1,
    ...keys,
  };
}

export const triangles: Spec = wave("triangle", 64, 4);

/** The peer's problem. */
export const quadrilaterals: Spec = wave("quadrilateral", 64, 4, {
  basis: { type: "polynomial", degree: 4, gaussPoints: 5 },
  flux: "upwind",
});

/** One timed run, which gives its rate: higher is better. */
export type Trial = () => Promise<number>;

/** A trial has this many batches, and the best counts. The peer and the FMA peak are timed in the same way. */
export const BATCHES = 11;

/**
 * Million unknowns per second per stage, in batches of some steps. All that a run does between steps is included. The
 * cost of a step does not depend on its size.
 */
export function stepping(spec: Spec, steps: number, batches = BATCHES): Trial {
  return async () => {
    const standard = await resolvePlugin("stepper", "low-storage-rk4", {} as Context), starts: number[] = [];
    const stepper: Stepper = {
      ...standard,
      bind(system) {
        const advance = standard.bind(system);
        return (t, dt) => (starts.push(performance.now()), advance(t, dt));
      },
    };
    const { unknowns } = await simulate({ ...spec, time: { end: (batches * steps + 1) * 1e-6, step: 1e-6, stepper } });
    const durations = Array.from({ length: batches }, (_, k) => starts[(k + 1) * steps] - starts[k * steps]);
    return unknowns * STAGES * steps / Math.min(...durations) / 1e3;
  };
}

/** The best rate of each trial. They take turns, so that a slow spell of the machine falls on all alike. */
export async function bestOf(rounds: number, ...trials: Trial[]): Promise<number[]> {
  const best = trials.map(() => 0);
  for (let round = 0; round < rounds; round++) {
    for (const [k, trial] of trials.entries()) best[k] = Math.max(best[k], await trial());
  }
  return best;
}

/** What a program prints. */
export async function outputOf(command: string | URL, ...args: (string | number)[]): Promise<string> {
  const { success, stdout } = await new Deno.Command(command, { args: args.map(String), stderr: "inherit" }).output();
  if (!success) throw new Error(`${command} ${args.join(" ")} failed`);
  return new TextDecoder().decode(stdout);
}
