/** Bodies as a motion with a state. That holds every mode's displacement, then their velocities, then the energies. */
import type { Context, MeshNodes, MotionDynamics, MotionHistory, MotionIdentity } from "../../../core/mod.ts";
import { type BodyEntry, type Mode, modeName, type PathEntry } from "../follow_boundary/entries.ts";
import type { Region } from "../follow_boundary/region.ts";
import { largest } from "../follow_boundary/vectors.ts";
import { Body, INTEGRAL_COUNT } from "./body.ts";
import { ShapedMesh } from "./shapes.ts";

/** A body has crushed a cell once this share of its volume is left. The steps are then a hundred times as many. */
const CRUSHED_AT = 0.01;

/** The displacements and velocities at which a force is tried, to tell it from another. Units may make any typical. */
const TRIED_SIZES = [0, 1.3e-9, -0.7e-6, 1.1e-4, -0.9e-2, 0.37];

/** In its trial, a mode is displaced by this share of the mesh's size, and moves at about this Mach number. */
const TRIAL_SHARE = 1e-4;

export function stateSizeOf(entries: readonly BodyEntry[]): number {
  return entries.reduce((total, { modes }) => total + 2 * modes.length + INTEGRAL_COUNT, 0);
}

/** A number's sign and the logarithm of its size, so that a small one cannot hide beside a large one in a digest. */
function signAndSize(x: number): number[] {
  return Number.isFinite(x) && x !== 0 ? [Math.sign(x), Math.log(Math.abs(x))] : [0, 0];
}

function triedForces({ force }: Mode): number[] {
  return TRIED_SIZES.flatMap((size) =>
    [[size, 0], [0, size], [size, -size]].map(([displacement, velocity]) => {
      try {
        return force?.(0, displacement, velocity) ?? 0;
      } catch {
        // The run may never come to this state.
        return 0;
      }
    })
  );
}

function identityOf(modes: readonly Mode[], shapes: readonly Float64Array[]): MotionIdentity {
  const numbers = modes.flatMap((mode, k) => {
    const { mass, stiffness, damping, displacement, velocity } = mode;
    const size = largest(shapes[k]);
    const pattern = shapes[k].reduce((total, x, i) => total + Math.sin(1 + i * i) * x / size, 0);
    const settings = [mass, stiffness, damping, displacement, velocity, size, ...triedForces(mode)];
    return [pattern, ...settings.flatMap(signAndSize)];
  });
  const driven = modes.filter(({ force }) => force);
  const atTime = (t: number) => driven.map(({ force, displacement, velocity }) => force!(t, displacement, velocity));
  return driven.length > 0 ? { numbers, atTime } : { numbers };
}

/** For each mode, the initial state with a little more of that mode. */
function trialsOf(
  entries: readonly BodyEntry[],
  initial: Float64Array,
  shapes: readonly Float64Array[],
  { bounds, equation }: Context,
): MotionDynamics["trials"] {
  const size = Math.max(...bounds.max.map((high, axis) => high - bounds.min[axis]));
  const waveSpeed = Math.max(...equation.matrices.flat(2).map(Math.abs));
  const names = entries.flatMap(({ name, modes }) => modes.map((_, k) => modeName(name, k)));
  return names.map((name, k) => {
    const state = initial.slice();
    state[k] += TRIAL_SHARE * size / largest(shapes[k]);
    state[names.length + k] += TRIAL_SHARE * waveSpeed / largest(shapes[k]);
    return { name, state };
  });
}

function historyOf(bodies: readonly Body[], { warn }: Context): MotionHistory {
  return {
    count: bodies.reduce((total, { recordSize }) => total + recordSize, 0),
    at: (now) => bodies.flatMap((body) => body.record(now)),
    results(time, columns) {
      const left = [...columns];
      const histories = bodies.map((body) => {
        const history = body.historyFrom(time, left.splice(0, body.recordSize));
        const warning = body.imbalanceWarning(history);
        if (warning) warn?.(warning);
        return [body.name, history];
      });
      return { bodies: Object.fromEntries(histories) };
    },
  };
}

export function bodyDynamics(
  entries: readonly BodyEntry[],
  paths: readonly PathEntry[],
  region: Region,
  nodes: MeshNodes,
  context: Context,
): MotionDynamics {
  const mesh = new ShapedMesh(entries, paths, region, nodes, context);
  const modes = entries.flatMap((entry) => entry.modes);
  const count = modes.length;
  const firstModes = entries.map((entry) => modes.indexOf(entry.modes[0]));
  const bodies = entries.map((entry, k) =>
    new Body(entry, {
      displacement: firstModes[k],
      velocity: count + firstModes[k],
      integrals: 2 * count + INTEGRAL_COUNT * k,
    })
  );
  const initial = new Float64Array(stateSizeOf(entries));
  initial.set([...modes.map(({ displacement }) => displacement), ...modes.map(({ velocity }) => velocity)]);
  return {
    initial,
    place: (t, state, position, velocity) => mesh.place(t, state, state.subarray(count), position, velocity),
    rate: (now, rate) => bodies.forEach((body) => body.rate(now, rate)),
    couple: (now) => bodies.forEach((body, k) => body.couple(now, (mode) => mesh.fieldOf(firstModes[k] + mode))),
    longestStep: (now, radius) => Math.min(...bodies.map((body) => body.longestStep(now, radius))),
    crushedAt: CRUSHED_AT,
    blame(state, x) {
      const name = mesh.strongestAt(x, state);
      return `${bodies.some((body) => body.name === name) ? "Body" : "Boundary"} "${name}"`;
    },
    trials: trialsOf(entries, initial, mesh.shapes, context),
    history: historyOf(bodies, context),
    identity: identityOf(modes, mesh.shapes),
  };
}
