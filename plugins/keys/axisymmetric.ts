/** A mesh in the half plane `x ≥ 0` that stands for the body which it sweeps about the `y` axis. */
import { type Context, type Equation, formatNumbers, option, type Point } from "../../core/mod.ts";
import {
  type CellClass,
  type Condition,
  type Extension,
  type Problem,
  type SpecKey,
  Workspace,
} from "../../core/unstable.ts";

type Topology = Problem["topology"];

/** A point is on the axis within this share of the mesh's size, which allows for the round-off of a mesher. */
const ON_AXIS = 1e-9;

/** A motion that depends on the solution cannot be checked ahead, so it is checked after every so many steps. */
const STEPS_BETWEEN_CHECKS = 64;

/** What the faces on the axis have in place of a condition. Its flux does not matter, since their area is zero. */
export const AXIS: Condition = { name: "the axis", boundary: { anyMedium: true, close: ({ A, inner }) => A(inner) } };

/** How far from the axis a point may be, and still count as on it. */
function axisTolerance({ min, max }: Context["bounds"]): number {
  return ON_AXIS * Math.max(max[0] - min[0], max[1] - min[1]);
}

/** The places of the velocity's components among the fields. It throws for an equation whose form about an axis is unknown. */
function vectorFieldsOf({ fields, matrices }: Equation): number[] {
  const isSound = fields.slice(0, 3).join() === "p,u,v";
  const couples = (axis: number, a: number, b: number) => isSound && a * b === 0 && a + b === axis + 1;
  const fits = matrices.every((A, axis) =>
    A.every((row, a) => row.every((entry, b) => entry === 0 || a === b || couples(axis, a, b)))
  );
  if (!fits || !isSound && fields.length > 1) {
    throw new Error(
      '"axisymmetric" serves acoustics, with the fields p, u, v, and the transport of a single field. ' +
        `It cannot tell what an equation with the fields ${fields.join(", ")} and these matrices is about an axis`,
    );
  }
  if (matrices[0].some((row, a) => row[a] !== 0)) {
    throw new Error('With "axisymmetric", a "flow" or a transport "velocity" must be along the axis: [0, speed]');
  }
  return isSound ? [1, 2] : [];
}

function isOnAxis(topology: Topology, face: number, tolerance: number): boolean {
  return topology.corners(face).every((node) => Math.abs(topology.mesh.coordinates[2 * node]) <= tolerance);
}

function requireNoRadialPeriod(topology: Topology, tolerance: number): void {
  const { coordinates } = topology.mesh;
  for (const [face, images] of topology.periodic) {
    const shifts = topology.corners(face).map((node) => coordinates[2 * images.get(node)!] - coordinates[2 * node]);
    if (shifts.every((shift) => Math.abs(shift) <= tolerance)) continue;
    throw new Error(
      `With "axisymmetric", a mesh can be periodic along the axis alone, but ${topology.describe(face)} is joined to ` +
        "one at another radius",
    );
  }
}

/** Of the conditions that the axis has `replaced`, one with data and no other face was meant to have an effect. */
function warnOfDataOnAxis({ boundary, ranks, warn }: Problem, replaced: ReadonlySet<Condition>): void {
  const used = ranks.gather([...new Set(boundary.map(({ condition }) => condition.name))]).flat();
  for (const given of replaced) {
    if (!given.boundary.data || used.includes(given.name)) continue;
    warn(
      `Boundary "${given.name}" has faces on the axis alone, which has no area, so its condition has no effect. Leave ` +
        "it out, or drive the field with a source on the axis",
    );
  }
}

/** A cell with outer faces, and which of those lie on the axis. */
interface RimCell {
  readonly cells: CellClass;
  readonly slot: number;
  readonly axisFaces: readonly number[];
}

function rimOf({ topology, engine }: Problem, tolerance: number): RimCell[] {
  const own = topology.outerFaces().filter((face) => topology.owns(topology.locate(face)));
  const byCell = Map.groupBy(own, (face) => topology.number(topology.locate(face)));
  return [...byCell.values()].map((faces) => ({
    ...engine.locate(topology.locate(faces[0])),
    axisFaces: faces.filter((face) => isOnAxis(topology, face, tolerance)).map((face) => topology.locate(face).face),
  }));
}

/** Returns a check that some cells are on their side of the axis at a time, with their axis faces on it. */
function axisCheck({ mesh, topology }: Problem, rim: readonly RimCell[], tolerance: number): (t: number) => void {
  const work = new Workspace();
  return (t) => {
    mesh.moveTo(t);
    for (const { cells, slot, axisFaces } of rim) {
      const { atNodes, faces } = cells.element;
      const { x } = mesh.cell(work.reset(), cells, slot);
      const fail = (fault: string, point: Point, remedy: string) => {
        const place = `x = ${formatNumbers(point)}, t = ${formatNumbers(t)}`;
        throw new Error(`With "axisymmetric", cell ${topology.tag(cells.idOf(slot))} ${fault} at ${place}. ${remedy}`);
      };
      const [r, z] = x.map((coordinate) => work.apply(atNodes.V, coordinate));
      const node = r.findIndex((radius) => radius < -tolerance);
      if (node >= 0) fail("crosses the axis", [r[node], z[node]], "The mesh and its motion must keep to x ≥ 0");
      for (const { set, places } of axisFaces.map((face) => faces[face])) {
        const [r, z] = x.map((coordinate) => work.apply(set.V, coordinate));
        const point = places.find((place) => Math.abs(r[place]) > 2 * tolerance);
        if (point === undefined) continue;
        fail("leaves the axis", [r[point], z[point]], "A face with both ends on the axis must stay on it, at x = 0");
      }
    }
  };
}

function extensionFor({ dimension, equation, bounds }: Context): Extension {
  if (dimension !== 2) {
    throw new Error(
      `"axisymmetric" needs a mesh of triangles or quadrilaterals; this one has ${dimension} dimension(s)`,
    );
  }
  const tolerance = axisTolerance(bounds);
  if (bounds.min[0] < -tolerance) {
    throw new Error(
      `With "axisymmetric", x is the distance from the axis, but the mesh crosses the axis and reaches ` +
        `x = ${formatNumbers(bounds.min[0])}. Mesh only the half with x ≥ 0`,
    );
  }
  const replaced = new Set<Condition>();
  return {
    name: '"axisymmetric"',
    measure: { gradient: [2 * Math.PI, 0], vectorFields: vectorFieldsOf(equation) },
    conditionAt(face, topology, given) {
      if (!isOnAxis(topology, face, tolerance)) return undefined;
      if (given) replaced.add(given);
      return AXIS;
    },
    start(problem) {
      for (const { scheme } of problem.engine.cellClasses) vectorFieldsOf(scheme.physics.equation);
      requireNoRadialPeriod(problem.topology, tolerance);
      warnOfDataOnAxis(problem, replaced);
      const rim = rimOf(problem, tolerance);
      axisCheck(problem, rim.filter(({ cells }) => !cells.moving), tolerance)(0);
      const checkMesh = axisCheck(problem, rim.filter(({ cells }) => cells.moving), tolerance);
      let steps = 0;
      return {
        checkMesh,
        afterStep(t) {
          if (++steps % STEPS_BETWEEN_CHECKS === 0) checkMesh(t);
        },
        identity: { given: true },
      };
    },
  };
}

export const axisymmetric: SpecKey<boolean> = {
  name: "axisymmetric",
  option: option.boolean("whether the mesh stands for a body of revolution"),
  create: (given, context) => given ? [extensionFor(context)] : [],
};
