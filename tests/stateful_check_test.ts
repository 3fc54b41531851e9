// @ts-nocheck: motions are built from plain values here.
// The contract check of motions with a state.
import { assertRejects } from "@std/assert";
import { checkMotion } from "../mod.ts";

/** Stretches the mesh along x. Its state is the stretch and its rate. */
function stretching(changes = () => ({}), speedFactor = 1) {
  return {
    stateSize: () => 2,
    start: ({ coordinates }) => ({
      initial: [0, 0.1],
      place(_, [stretch, rate], position, velocity) {
        coordinates.forEach((X, i) => {
          position[i] = i % 2 ? X : X * (1 + stretch);
          velocity[i] = i % 2 ? 0 : speedFactor * X * rate;
        });
      },
      rate({ state }, rate) {
        rate.set([state[1], -state[0]]);
      },
      ...changes(),
    }),
  };
}

const setting = { basis: { type: "polynomial", degree: 2 }, time: { end: 0.5 } };

Deno.test("checkMotion passes a sound motion with a state, and a body beside a given path", async () => {
  await checkMotion(stretching(), setting);
  const xmax = { modes: [{ shape: () => [1, 0], mass: 1, stiffness: 3, displacement: 0.1 }] };
  const xmin = ([x, y], t) => [x + 0.1 * Math.sin(t), y];
  await checkMotion({ type: "follow-boundary", boundaries: { xmin, xmax } }, setting);
});

Deno.test("checkMotion finds each fault of a motion with a state", async () => {
  function counting() {
    let calls = 0;
    return { rate: ({ state }, rate) => rate.set([state[1], 1e-3 * calls++]) };
  }
  const faults = [
    [stretching(undefined, 1.1), "velocity contradicts its position"],
    [stretching(() => ({ rate: ({ state }) => void (state[1] = 0) })), "must not change the state"],
    [stretching(() => ({ rate: (_, rate) => rate.fill(NaN) })), "must be finite"],
    [stretching(() => ({ beforeStep: ({ state }) => void (state[0] += 0.01) })), "must leave every node in place"],
    [stretching(() => ({ initial: [-1.5, 0] })), "inverted"],
    [stretching(counting), "must keep all that it remembers in its state"],
  ];
  for (const [motion, message] of faults) await assertRejects(() => checkMotion(motion, setting), Error, message);
  const mesh = { type: "box", shape: "triangle", cells: 3, periodic: true };
  await assertRejects(() => checkMotion(stretching(), { ...setting, mesh }), Error, "breaks periodicity");
});
