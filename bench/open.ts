/** What a cell of the layer beyond an open boundary costs, and whether the layer stays bounded. */
import process from "node:process";
import { setUp } from "../core/problem/set_up.ts";
import { fillWithNoise } from "../core/run/noise.ts";
import { createSystem } from "../core/run/system.ts";
import { type Point, type Shape, simulate, type Spec } from "../mod.ts";
import { type Figure, figure } from "./targets.ts";

/** The stages that each problem takes in a round. The fastest counts. */
const STAGES = 6;

const STEPS = 1e6;

const box = (shape: Shape, cells: number, min?: Point): Spec["mesh"] => ({ type: "box", shape, cells, min });
const file = (path: string): Spec["mesh"] => ({ type: "gmsh", path: `${import.meta.dirname}/${path}.msh` });

function problem(mesh: Spec["mesh"], degree: number, keys: Partial<Spec> = {}): Spec {
  const basis = { type: "polynomial", degree } as const;
  return { mesh, basis, boundaries: { default: "open" }, time: { end: 1 }, threads: 1, ...keys };
}

const countOf = (classes: readonly { count: number }[]) => classes.reduce((total, { count }) => total + count, 0);

/** Counts a problem's cells, and keeps the microseconds of CPU time of its fastest stage. */
async function stopwatchFor(spec: Spec) {
  const discrete = await setUp(spec);
  const system = createSystem(discrete);
  fillWithNoise(discrete, 0);
  return {
    cells: countOf(discrete.engine.cellClasses),
    layerCells: countOf(discrete.engine.hiddenClasses),
    best: Infinity,
    takeTurn() {
      for (let stage = 0; stage < STAGES; stage++) {
        const start = process.cpuUsage();
        system.stage(0, 0.5, 1e-6, 0.5);
        const { user, system: kernel } = process.cpuUsage(start);
        this.best = Math.min(this.best, user + kernel);
      }
    },
  };
}

/**
 * A layer's cell against one of a mesh with absorbing walls. That mesh has about as many cells as the open one has with
 * its layer, so the caches favour neither.
 */
function cost(name: string, spec: Spec, plainMesh = spec.mesh) {
  return (["simd", "native"] as const).map((engine) => async (rounds: number): Promise<Figure> => {
    const plain = await stopwatchFor({ ...spec, engine, mesh: plainMesh, boundaries: { default: "absorbing" } });
    const open = await stopwatchFor({ ...spec, engine });
    for (let round = 0; round < rounds; round++) for (const each of [plain, open]) each.takeTurn();
    const perPlainCell = plain.best / plain.cells;
    const perLayerCell = (open.best - open.cells * perPlainCell) / open.layerCells;
    return figure(`${name}, ${engine}: µs for a layer cell / a plain one`, perLayerCell, perPlainCell, { atMost: 2.5 });
  });
}

/** The default layer adds four cells on each side. */
function boxCost(shape: Shape, cells: number, degree: number) {
  return cost(`a box of ${shape} cells`, problem(box(shape, cells), degree), box(shape, cells + 8));
}

/** A field with every mode in it. */
function noise(x: Point) {
  const [p, u, v, w] = [1, 2, 3, 4].map((k) =>
    Math.sin(1e4 * x.reduce((total, c, axis) => total + (k + axis * axis) * c, k))
  );
  return { p, u, ...x.length > 1 && { v }, ...x.length > 2 && { w } };
}

/** Vortices stay where they are, so the energy levels off, once the layer's slowest modes have settled. */
function longRun(name: string, spec: Spec) {
  return async (): Promise<Figure> => {
    const noisy: Spec = { ...spec, initial: noise };
    // That the noise reaches the boundary is intended.
    const quiet = { onWarning() {} };
    const { steps } = await simulate({ ...noisy, time: { end: 100 } }, quiet);
    const end = 100 * STEPS / steps;
    const energies: number[] = [];
    await simulate({
      ...noisy,
      outputs: [{ every: end / 10, open: () => ({ write: (frame) => void energies.push(frame.energy()) }) }],
      time: { end, step: end / STEPS },
    }, quiet);
    return figure(`${name}: energy after 10⁶ steps / after half of them`, energies.at(-1)!, energies[5], {
      atMost: 1.01,
    });
  };
}

const ABOUT_AXIS = { axisymmetric: true };
const ON_FLOOR = { boundaries: { far: "open", default: "rigid" } } as const;
const IN_CORNER = { boundaries: { xmax: "open", ymax: "open", default: "rigid" } } as const;

/** By the name that selects them on the command line. */
export const OPEN_TARGETS = {
  "open": [
    ...boxCost("triangle", 24, 4),
    ...boxCost("quadrilateral", 24, 4),
    ...boxCost("tetrahedron", 4, 3),
    ...boxCost("hexahedron", 4, 3),
    ...cost("about an axis", problem(box("triangle", 24, [0, 0]), 4, ABOUT_AXIS), box("triangle", 30, [0, 0])),
    ...cost("a curved disk", problem(file("../meshes/disk_quad3"), 4)),
    ...cost("a curved ball", problem(file("../meshes/ball_tet3"), 3)),
  ],
  "open-long": [
    longRun("square", problem(box("triangle", 1, [0, 0]), 2, IN_CORNER)),
    longRun("cylinder, about an axis", problem(box("triangle", 1, [0, 0]), 2, { ...IN_CORNER, ...ABOUT_AXIS })),
    longRun("circle", problem(file("../meshes/quarter_disk"), 3, ON_FLOOR)),
    longRun("sphere, about an axis", problem(file("../meshes/quarter_disk"), 3, { ...ON_FLOOR, ...ABOUT_AXIS })),
    longRun("sphere", problem(file("meshes/coarse_eighth_ball"), 2, ON_FLOOR)),
  ],
};
