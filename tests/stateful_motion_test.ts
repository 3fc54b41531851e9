import assert from "node:assert/strict";
import { simulate, type Spec, type StatefulMotion } from "../mod.ts";

/** Slides the middle of [−1, 1] towards the steepest cell. Its state is the shift and its rate, which jumps. */
const chasing: StatefulMotion = {
  stateSize: () => 2,
  start({ coordinates }) {
    const shape = coordinates.map((X) => 1 - Math.abs(X));
    return {
      initial: [0, 0],
      place(_, [shift, speed], position, velocity) {
        shape.forEach((weight, i) => {
          position[i] = coordinates[i] + weight * shift;
          velocity[i] = weight * speed;
        });
      },
      rate({ state }, rate) {
        assert(Math.abs(state[0]) < 1, "a trial has scaled the state");
        rate[0] = state[1];
      },
      settle({ state }, round) {
        state[0] -= 0.1;
        return round < 2;
      },
      beforeStep({ state, solution }) {
        const [gradients] = solution.gradients();
        const steepest = gradients.indexOf(Math.max(...gradients));
        state[1] = (steepest < gradients.length / 2 ? -0.85 : 0.85) - state[0];
      },
      history: { count: 1, at: ({ state }) => [state[0]], results: (time, [shift]) => ({ chase: { time, shift } }) },
    };
  },
};

const pulse = ([x]: readonly number[], t: number) => {
  const value = Math.exp(-(((x + 0.3 - t) / 0.25) ** 2));
  return { p: value, u: value };
};

const spec: Spec = {
  mesh: { type: "box", shape: "line", cells: 16 },
  basis: { type: "polynomial", degree: 4 },
  motion: chasing,
  flux: "upwind",
  boundaries: { default: { type: "prescribed", state: pulse } },
  exact: pulse,
  receivers: { here: [0.2] },
  time: { end: 4 },
  engine: "simd",
  threads: 1,
};

// deno-lint-ignore no-explicit-any
const chaseOf = (result: any): { time: number[]; shift: number[] } => result.chase;

Deno.test("a motion with a state settles, reads the solution, and gets steps that follow its mesh", async () => {
  const result = await simulate(spec);
  const { time, shift } = chaseOf(result);
  assert.deepEqual(result.warnings, []);
  assert(Math.abs(shift[0] + 0.3) < 1e-15);
  assert.equal(time.length, result.steps + 1);
  const { p, time: heard } = result.receivers.here;
  assert(p.every((value, k) => Math.abs(value - pulse([0.2], heard[k]).p) < 1e-3));
  // On a line the stable step is in proportion to the smallest cell, over a speed between c and c + |w|.
  const ratios = shift.slice(0, -2).map((x, k) => (time[k + 1] - time[k]) / (1 - Math.abs(x)));
  const fastest = Math.max(...ratios.map((_, k) => Math.abs(shift[k + 1] - shift[k]) / (time[k + 1] - time[k])));
  assert(Math.max(...shift.map(Math.abs)) > 0.7);
  assert(Math.max(...ratios) < 1.2 * (1 + fastest) * Math.min(...ratios));
});

Deno.test("a motion with a state keeps a constant state", async () => {
  const exact = () => ({ p: 1, u: 0.5 });
  const boundaries = { default: { type: "prescribed", state: exact } } as const;
  const { error } = await simulate({ ...spec, exact, boundaries, time: { end: 0.5 } });
  assert(error.p < 1e-12);
});

Deno.test("a motion with a state has the same bits after a resume, and with outputs between steps", async () => {
  const short = { ...spec, time: { end: 1 } };
  const plain = await simulate(short);
  const saved: Uint8Array[] = [];
  const write = async (frame: { checkpoint(): Promise<Uint8Array> }) => void saved.push(await frame.checkpoint());
  const keeper = { every: 0.37, restartable: true, open: () => ({ write }) };
  const looker = { every: 0.0713, open: () => ({ write() {} }) };
  const watched = await simulate({ ...short, outputs: [keeper, looker] });
  const resumed = await simulate({ ...short, resume: saved[1] });
  for (const other of [watched, resumed]) {
    assert.deepEqual(chaseOf(other), chaseOf(plain));
    assert.deepEqual(other.receivers, plain.receivers);
  }
});

Deno.test("a motion with a state that crushes a cell stops the run", async () => {
  const start: StatefulMotion["start"] = (nodes) => ({
    ...chasing.start(nodes),
    rate: ({ state }, rate) => void (rate[0] = state[1]),
    beforeStep: ({ state }) => void (state[1] = 0.9),
    crushedAt: 0.05,
  });
  await assert.rejects(simulate({ ...spec, motion: { ...chasing, start } }), /would crush cell .* t = 1\.3[89]/);
});
