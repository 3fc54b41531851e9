/** Finds which pieces are joined, and refuses patches that meet without matching. */
import { formatNumbers, type Point } from "../../../core/mod.ts";
import { distance, mean } from "../../shared/points.ts";
import { determinant } from "../shared/determinant.ts";
import { MeshError } from "../shared/mesh_file.ts";
import { PointTree } from "../shared/point_tree.ts";
import { grid } from "./lattice.ts";
import { describeSide, extentOf, type Geometry, type PatchSide } from "./patch.ts";
import type { Piece } from "./piece.ts";
import { matchSides, pointOn, type Side, sidesOf } from "./sides.ts";

/** A gap narrower than this share of a piece's width is taken for a mistake, unless both its sides are named. */
const NARROW_GAP = 0.02;

const MUST_MATCH =
  "Patches must share whole sides, with the same points at the same parameters. For a thin wall or a " +
  "gap, give both sides a name";

/** A side of a piece that lies on a side of its patch. */
type Rim = Side & { readonly source: PatchSide };

/** A point that must be clear of all other pieces: on an open side, or in the middle of a piece. */
interface Probe {
  readonly piece: Piece;
  readonly rim?: Rim;
  readonly x: Point;
  readonly clearance: number;
}

function isNamed({ source }: Rim): boolean {
  return source.patch.sideNames[source.side].length > 0;
}

function isSame(a: PatchSide, b: PatchSide): boolean {
  return a.patch === b.patch && a.side === b.side;
}

/** The solver needs a normal everywhere on a face, so no side may shrink to a point or a line. */
function refuseCollapsed(rim: Rim, tolerance: number): void {
  const axes = rim.piece.intervals.slice(1);
  const middle = axes.map(() => 0);
  for (const a of axes.keys()) {
    const points = [-1, -0.3, 0.4, 1].map((x) => pointOn(rim, middle.with(a, x)));
    if (extentOf(points) > tolerance) continue;
    throw new MeshError(
      `${describeSide(rim.source)} is collapsed at ${formatNumbers(points[0])}. Every side needs a length or an ` +
        "area: build a triangle from three patches, and a disk from five",
    );
  }
}

/** The reference point of a piece that is closest to `x`, about. Newton's method starts from the best of some points. */
function closestPoint(piece: Piece, starts: readonly { r: Point; x: Point }[], x: Point): Point {
  let { r } = starts.reduce((best, start) => distance(start.x, x) < distance(best.x, x) ? start : best);
  for (let step = 0; step < 12; step++) {
    const tangents = piece.tangents(r);
    const miss = piece.position(r).map((c, a) => x[a] - c);
    const change = r.map((_, j) =>
      determinant(tangents.toSpliced(3 * j, miss.length, ...miss)) / determinant(tangents)
    );
    const next = r.map((c, j) => Math.max(-1, Math.min(1, c + (change[j] || 0))));
    if (distance(next, r) < 1e-7) return next;
    r = next;
  }
  return r;
}

function probesOf(piece: Piece, open: readonly Rim[]): Probe[] {
  const centre = piece.intervals.map(() => 0);
  const widths = centre.map((_, a) => distance(piece.position(centre.with(a, -1)), piece.position(centre)) * 2);
  const clearance = NARROW_GAP * Math.min(...widths);
  const spots = grid(centre.slice(1).map(() => [0, -0.7, 0.7]));
  const onRims = open.flatMap((rim) => spots.map((along) => ({ piece, rim, x: pointOn(rim, along), clearance })));
  return [...onRims, { piece, x: piece.position(centre), clearance: clearance / 100 }];
}

/** Throws if an open side is in, on or very near another piece, as at a T-junction, or if two pieces overlap. */
function refuseNearMisses(pieces: readonly Piece[], open: readonly Rim[]): void {
  const openRims = Map.groupBy(open, ({ piece }) => piece);
  const probes = pieces.flatMap((piece) => probesOf(piece, openRims.get(piece) ?? []));
  const tree = new PointTree(probes.map(({ x }) => x));
  const lattice = grid(pieces[0].intervals.map(() => [-0.99, -0.5, 0, 0.5, 0.99]));
  for (const piece of pieces) {
    const starts = lattice.map((r) => ({ r, x: piece.position(r) }));
    const min = starts[0].x.map((_, a) => Math.min(...starts.map(({ x }) => x[a])));
    const max = starts[0].x.map((_, a) => Math.max(...starts.map(({ x }) => x[a])));
    for (const k of tree.search(min, max, 0.1 * extentOf([min, max])).sort((a, b) => a - b)) {
      const probe = probes[k];
      if (probe.piece === piece) continue;
      const r = closestPoint(piece, starts, probe.x);
      if (distance(piece.position(r), probe.x) > probe.clearance) continue;
      const facing = openRims.get(piece)?.find(({ side }) => r[side >> 1] * (2 * (side & 1) - 1) > 1 - 2 * NARROW_GAP);
      if (probe.rim && facing && isNamed(probe.rim) && isNamed(facing)) continue;
      const place = formatNumbers(probe.x);
      if (!probe.rim) throw new MeshError(`${probe.piece.patch.label} and ${piece.patch.label} overlap at ${place}`);
      const other = facing ? `does not match ${describeSide(facing.source)}` : `runs into ${piece.patch.label}`;
      throw new MeshError(`${describeSide(probe.rim.source)} ${other} at ${place}. ${MUST_MATCH}`);
    }
  }
}

/** Two open sides with the same corners are one side with a wrong point or weight, unless they enclose a real hole. */
function refuseSlivers(open: readonly Rim[], tolerance: number): void {
  const cornersOf = (rim: Rim) => grid(rim.piece.intervals.slice(1).map(() => [-1, 1])).map((r) => pointOn(rim, r));
  const corners = open.map(cornersOf);
  const means = corners.map(mean);
  const tree = new PointTree(means);
  open.forEach((rim, k) => {
    for (const j of tree.search(means[k], means[k], tolerance)) {
      if (j <= k || (isNamed(rim) && isNamed(open[j]))) continue;
      if (!corners[k].every((x) => corners[j].some((y) => distance(x, y) <= tolerance))) continue;
      if (distance(pointOn(rim), pointOn(open[j])) >= extentOf(corners[k]) / 2) continue;
      throw new MeshError(
        `${describeSide(rim.source)} does not match ${describeSide(open[j].source)} at ` +
          `${formatNumbers(pointOn(rim))}: they have the same corners, but differ between them. ${MUST_MATCH}`,
      );
    }
  });
}

/** Holds a file's list of interfaces against the sides that do coincide. Returns warnings. */
function checkInterfaces({ interfaces }: Geometry, joined: readonly Rim[][], open: readonly Rim[]): string[] {
  if (!interfaces) return [];
  const isPair = (rims: readonly Rim[], sides: readonly PatchSide[]) =>
    sides.every((side) => rims.some(({ source }) => isSame(source, side)));
  for (const sides of interfaces) {
    const unmatched = open.find(({ source }) => sides.some((side) => isSame(side, source)));
    if (!unmatched && joined.some((rims) => isPair(rims, sides))) continue;
    const place = unmatched ? ` at ${formatNumbers(pointOn(unmatched))}` : "";
    throw new MeshError(
      `an INTERFACE joins ${sides.map(describeSide).join(" to ")}, but they do not match${place}. They must have ` +
        "the same points at the same parameters",
    );
  }
  const warnings = joined.flatMap((rims) => {
    const sides = rims.map(({ source }) => describeSide(source)).join(" and ");
    if (!interfaces.some((listed) => isPair(rims, listed))) {
      return `In the GeoPDEs file, ${sides} coincide but are no INTERFACE. They are joined, and "default" does not ` +
        "close them. List them as an INTERFACE, or put them in a BOUNDARY and give that a condition by its name";
    }
    return !rims.some(isNamed) ? [] : `In the GeoPDEs file, ${sides} are an INTERFACE but also in a BOUNDARY, whose ` +
      "condition makes a wall of them. Take them out of one of the two";
  });
  return [...new Set(warnings)];
}

/** Checks how the pieces meet. Returns warnings. */
export function checkJoints(geometry: Geometry, pieces: readonly Piece[], tolerance: number): string[] {
  const rims = sidesOf(pieces).flatMap(({ piece, side }) => {
    const source = piece.patchSide(side);
    return source ? { piece, side, source } : [];
  });
  for (const rim of rims) refuseCollapsed(rim, tolerance);
  const joined = matchSides(rims, tolerance).map(({ first, second }) => [first, second] as Rim[]);
  const isJoined = new Set(joined.flat());
  const open = rims.filter((rim) => !isJoined.has(rim));
  const warnings = checkInterfaces(geometry, joined, open);
  refuseSlivers(open, tolerance);
  refuseNearMisses(pieces, open);
  return warnings;
}
