/** A plane wave must be a solution of its own wherever it comes from. These are the checks of that. */
import { formatNumbers, type Point, Scalar, Vector } from "../../core/mod.ts";
import {
  boundaryFaceOf,
  cellCentre,
  dot,
  type FaceClass,
  type OuterFace,
  partsOf,
  type Problem,
} from "../../core/unstable.ts";
import { depthOf } from "../open/condition.ts";
import { fluidAlong, type OuterFluid } from "../open/outer_fluid.ts";
import type { PlaneWave } from "../open/plane_wave.ts";
import { distance } from "../shared/points.ts";

/** A wall may reflect about this share of the wave, since a curved mesh only approximates its direction. */
const TOLERATED = 1e-3;

/** The one fluid at the faces through which the wave comes in. */
export function surroundingFluid(problem: Problem, entries: readonly OuterFace[]): OuterFluid {
  const { engine, topology, extensions } = problem;
  for (const [{ scheme }, [face]] of Map.groupBy(entries, (face) => engine.locate(face).cells)) {
    const centre = () => cellCentre(topology.mesh, face.group, face.cell);
    const losses = extensions.keys().find(({ continuesOutside, changeIn }) =>
      continuesOutside && changeIn?.({ ...face, topology, centre })?.({ ...scheme, terms: [] }).terms.length
    );
    const culprit = losses?.name ?? (scheme.physics.equation.flow ? 'a "flow"' : undefined);
    if (!culprit) continue;
    throw new Error(
      `"incident" needs one uniform fluid, at rest and without losses, all along the outer boundary, but boundary ` +
        `"${face.condition.name}" has ${culprit} near ${formatNumbers(centre())}. Keep that to regions inside, or ` +
        'give the wave by "prescribed"',
    );
  }
  return fluidAlong(problem, entries, '"incident" needs one uniform fluid all along the outer boundary');
}

export function requirePeriodicWave({ topology, bounds }: Problem, { direction }: PlaneWave): void {
  const { dimension, mesh: { coordinates } } = topology;
  const along = (node: number) => dot(direction, coordinates.subarray(node * dimension, (node + 1) * dimension));
  for (const [face, images] of topology.periodic) {
    const [node] = topology.corners(face);
    if (Math.abs(along(images.get(node)!) - along(node)) <= 1e-6 * distance(bounds.min, bounds.max)) continue;
    throw new Error(
      'On a "periodic" mesh, "incident" must travel at a right angle to each periodic direction, or it would not ' +
        `repeat; got the direction ${formatNumbers(direction)}`,
    );
  }
}

/** Whether a wall leaves the wave as it is, as a hard one along its direction does. */
function letsPass({ cells, condition: { boundary } }: FaceClass, normal: Point, wave: PlaneWave): boolean {
  if (boundary.memory?.count) return false;
  const geometry = { C: new Vector(normal), g: Scalar.of(0), restArea: Scalar.of(1), moving: false };
  const data = new Array(boundary.data?.count ?? 0).fill(Scalar.of(0));
  const face = boundaryFaceOf(cells.scheme, wave.shape, geometry, data, []);
  const echo = boundary.close(face).sub(face.A(wave.shape));
  return Math.sqrt(partsOf(echo.dot(echo)).value) <= 4 * TOLERATED * face.waveSpeed;
}

/** A wall that reaches the outer boundary stands for an endless one, whose echo would have to come in too. */
export function checkEndlessWalls(problem: Problem, entries: readonly OuterFace[], wave: PlaneWave): void {
  const { engine, topology, walls, warn } = problem;
  const entryAt = new Map(entries.flatMap((face) => topology.corners(face.id).map((node) => [node, face])));
  const isEntry = new Set(entries.map(({ id }) => id));
  walls.moveTo(0);
  for (const faces of engine.faceClasses.filter(({ cells }) => engine.cellClasses.includes(cells))) {
    for (const [slot, { id }] of faces.members.entries()) {
      const entry = topology.corners(id).map((node) => entryAt.get(node)).find(Boolean);
      if (!entry || isEntry.has(id)) continue;
      const point = walls.pointsOf(faces, slot).find(({ normal }) => !letsPass(faces, normal, wave));
      if (!point) continue;
      const fault = `Boundary "${faces.condition.name}" reflects the "incident" wave near ${formatNumbers(point.x)}, ` +
        `where it meets boundary "${entry.condition.name}"`;
      const remedy = "A wall that reaches the outer boundary must be rigid and run along the wave. For a floor, mesh " +
        "the obstacle with its mirror image, and add the runs for the wave and for its image";
      if (depthOf(entry.condition.boundary)) throw new Error(`${fault}, which is "open". ${remedy}`);
      warn(`${fault}. What it would reflect beyond the mesh does not come in. ${remedy}`);
      break;
    }
  }
}
