/** The walls that meet the open boundary. Each is endless, and closes the surface by its mirror image. */
import { formatNumbers, type Point, Scalar, Vector } from "../../core/mod.ts";
import { boundaryFaceOf, dot, largest, type OuterFace, partsOf, type Problem, times } from "../../core/unstable.ts";
import { keyOf } from "../open/facets.ts";
import { distance, minus, scaled } from "../shared/points.ts";
import { type FacePoint, pointsOn, sideOf } from "../shared/face_points.ts";

/** A wall may be this far from its plane, as a share of the mesh's size. Some files hold only single precision. */
const FLAT = 1e-5;
/** The same for the product of two unit normals. */
const SQUARE = 1e-4;
/** A direction this little behind a wall still counts as along it. */
const GRAZING = 1e-6;

/** The plane `normal · x = level`, with the sound on the side that the normal points away from. */
export interface Mirror {
  readonly name: string;
  readonly normal: Point;
  readonly level: number;
  /** 1 for a rigid wall, and −1 for a soft one. */
  readonly reflection: number;
}

/** One way in which the surface's sound reaches a direction. */
export interface Ray {
  /** The direction in which it leaves the surface. */
  readonly direction: Point;
  /** The distance that it saves. */
  readonly lead: number;
  readonly reflection: number;
}

/** The direct ray and the reflected ones. No sound gets behind a wall, so there are none there. */
export function raysTowards(e: Point, mirrors: readonly Mirror[]): Ray[] {
  if (mirrors.some(({ normal }) => dot(normal, e) > GRAZING)) return [];
  return mirrors.reduce((rays: Ray[], { normal, level, reflection }) => [
    ...rays,
    ...rays.map((ray) => ({
      direction: minus(ray.direction, scaled(normal, 2 * dot(normal, e))),
      lead: ray.lead + 2 * level * dot(normal, e),
      reflection: ray.reflection * reflection,
    })),
  ], [{ direction: e, lead: 0, reflection: 1 }]);
}

/** Every set of a face's corners that may be an edge. In the plane, that is a single corner. */
function edgeKeys({ topology }: Problem, { id }: OuterFace): string[] {
  const corners = topology.corners(id);
  if (topology.dimension === 2) return corners.map((node) => keyOf([node]));
  return corners.flatMap((node, k) => corners.slice(k + 1).map((other) => keyOf([node, other])));
}

/** 1 for a wall that lets no fluid through and −1 for one that holds no pressure, when its data are zero. */
function reflectionOf(problem: Problem, wall: OuterFace): number | undefined {
  const { boundary } = wall.condition;
  if (boundary.memory?.count) return undefined;
  const { scheme } = problem.engine.locate(wall).cells;
  const { fields, dimension, waveSpeed } = scheme.physics;
  const inner = new Vector(fields.map((_, field) => [0.6, 0.3][field] ?? 0));
  const alongX = new Vector(times(dimension, (axis) => +(axis === 0)));
  const geometry = { C: alongX, g: Scalar.of(0), restArea: Scalar.of(1), moving: false };
  const face = boundaryFaceOf(scheme, inner, geometry, times(boundary.data?.count ?? 0, () => Scalar.of(0)), []);
  const [velocity, pressure] = face.A(inner).add(boundary.close(face)).entries.map((flux) => partsOf(flux).value);
  if (Math.abs(velocity) < 1e-6 * waveSpeed) return 1;
  return Math.abs(pressure) < 1e-6 * waveSpeed ? -1 : undefined;
}

function refusal(name: string, x: Point, fault: string): Error {
  return new Error(
    `"farField" cannot see past boundary "${name}", which meets the "open" one near ${
      formatNumbers(x)
    } and ${fault}. ` +
      'Only flat floors or baffles at right angles, each "rigid" or "pressure-release", may do so, with the open ' +
      "boundary wholly in front of them. Let the open boundary enclose any other wall",
  );
}

/** The mirrors that close the surface with these points. It throws if a wall that meets the surface is not one. */
export function mirrorsOf(problem: Problem, open: readonly OuterFace[], surface: readonly FacePoint[]): Mirror[] {
  const tolerance = FLAT * distance(problem.bounds.max, problem.bounds.min);
  const rim = new Set(open.flatMap((face) => edgeKeys(problem, face)));
  const isOpen = new Set(open);
  const mirrors: Mirror[] = [];
  const walls = problem.boundary.filter((wall) =>
    !isOpen.has(wall) && edgeKeys(problem, wall).some((key) => rim.has(key))
  );
  const own = walls.filter((wall) => problem.topology.owns(wall));
  const gathered = problem.ranks.gather(
    own.map((wall) => [problem.topology.wholeFace(wall.id), pointsOn(problem, sideOf(problem, wall))] as const),
  );
  const pointsById = new Map(gathered.flat());
  for (const wall of walls) {
    const points = pointsById.get(problem.topology.wholeFace(wall.id))!;
    if (problem.measure && points.every(({ x }) => x[0] < tolerance)) continue;
    const [{ x, normal }] = points;
    const { name } = wall.condition;
    const reflection = reflectionOf(problem, wall);
    if (!reflection) throw refusal(name, x, "is neither rigid nor soft");
    const holdsWall = (plane: Mirror) =>
      dot(plane.normal, normal) > 0 &&
      points.every(({ x }) => Math.abs(dot(plane.normal, x) - plane.level) < tolerance);
    const known = mirrors.find(holdsWall);
    if (known && known.reflection !== reflection) throw refusal(name, x, `reflects otherwise than "${known.name}"`);
    if (known) continue;

    const mirror = { name, normal, level: dot(normal, x), reflection };
    if (!holdsWall(mirror) || problem.measure && Math.abs(normal[0]) > SQUARE) throw refusal(name, x, "is not flat");
    const slanted = mirrors.find((other) => Math.abs(dot(other.normal, normal)) > SQUARE);
    if (slanted) throw refusal(name, x, `is not at a right angle to "${slanted.name}"`);
    if (surface.some((point) => dot(normal, point.x) > mirror.level + tolerance)) {
      throw refusal(name, x, "has a part of it behind itself");
    }
    mirrors.push(mirror);
  }
  return mirrors;
}

/** Returns a check, for after each step, that no wall makes sound outside the surface, where it would be missed. */
export function silenceWatch({ engine, warn }: Problem): () => void {
  const driven = new Set(
    engine.faceClasses.filter(({ cells, tables }) => engine.hiddenClasses.includes(cells) && tables.data.length > 0),
  );
  return () => {
    for (const faces of driven) {
      if (largest(faces.tables.data.data) === 0) continue;
      driven.delete(faces);
      warn(
        `The data of boundary "${faces.condition.name}" are not zero beyond the "open" boundary, and "farField" ` +
          "leaves out the sound that they make there. Make them zero before the open boundary",
      );
    }
  };
}
