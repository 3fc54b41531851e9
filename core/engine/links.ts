/** Tells each cell and each face where the numbers that it reads from others are. */
import { faceMatcher, type Side } from "../geometry/matching.ts";
import type { CellId, Topology } from "../geometry/topology.ts";
import { driftingIn, neighboursOf, ON_WALL, tracesOf } from "../scheme/carried_fields.ts";
import { cellLinks, tablesOfCell, viewFrom } from "../scheme/inflow.ts";
import { WALL_GEOMETRY } from "../scheme/wall_geometry.ts";
import { fluxPoints, type TracePoint, tracePoints, traceTable } from "../scheme/cell_scheme.ts";
import type { CellClass, CellDirectory, CouplingClass, FaceClass } from "./classes.ts";
import type { Table } from "./storage.ts";

/** Something that cells read from their neighbours: the fields, or some carried fields. */
export interface Channel {
  /** The name of the links through which they read it. */
  readonly links: string;
  /** Where a class keeps it, if it has it. */
  tableOf(cells: CellClass): Table | undefined;
}

export function channelsOf(classes: readonly CellClass[]): Channel[] {
  const drifting = new Map(classes.flatMap(({ scheme }) => driftingIn(scheme)).map((own) => [own.name, own]));
  // Ranks with other classes must still list them in the same order.
  const ofCarried = [...drifting.keys()].sort().map((name): Channel => ({
    links: neighboursOf(drifting.get(name)!),
    tableOf: ({ tables }) => tables[tracesOf(drifting.get(name)!)],
  }));
  return [{ links: "neighbours", tableOf: ({ tables, element }) => tables[traceTable(element)] }, ...ofCarried];
}

/** Visits both sides of each `wanted` face between two cells, in the order of the faces. */
export function eachFacePair(
  topology: Topology,
  classes: readonly CellClass[],
  wanted: (one: CellId, other: CellId) => boolean,
  visit: (own: Side<TracePoint>, across: Side<TracePoint>) => void,
): void {
  const elementOf = (group: number) => classes.find((cells) => cells.group === group)?.element;
  const match = faceMatcher(
    topology,
    topology.mesh.groups.map((_, g) => elementOf(g) ? tracePoints(elementOf(g)!) : []),
  );
  topology.partner.forEach((other, id) => {
    // Each pair of faces is taken once, and a periodic pair from its near side.
    if (!topology.periodic.has(id) && (other < id || topology.periodic.has(other))) return;
    if (!wanted(topology.locate(id), topology.locate(other))) return;
    const [own, across] = match(id);
    visit(own, across);
    visit(across, own);
  });
}

/** Links each trace point to the same point of the neighbour, or to itself where this rank has none. */
function linkTraces(
  topology: Topology,
  classes: readonly CellClass[],
  directory: CellDirectory,
  channel: Channel,
): void {
  const traces = classes.map(channel.tableOf);
  classes.forEach(({ element, links: { [channel.links]: neighbours } }, k) => {
    const points = tracePoints(element);
    for (let slot = 0; traces[k] && slot < neighbours.slots; slot++) {
      for (const { index, entry } of points) neighbours.set(slot, index, traces[k].linkTo(slot, 0, entry));
    }
  });
  eachFacePair(topology, classes, (one, other) => topology.owns(one) && topology.owns(other), (from, to) => {
    const neighbours = classes[directory.classOf(from)].links[channel.links];
    const slot = directory.slotOf(from);
    const table = traces[directory.classOf(to)];
    const other = directory.slotOf(to);
    if (!neighbours || !table) return;
    from.points.forEach(({ index }, k) => neighbours.set(slot, index, table.linkTo(other, 0, to.points[k].entry)));
  });
}

/** Marks where carried fields enter the domain. */
function markWalls(topology: Topology, cells: CellClass): void {
  const points = fluxPoints(cells.scheme).flatMap(({ points }) => points);
  for (let slot = 0; slot < cells.count; slot++) {
    const faces = topology.facesOf(cells.idOf(slot));
    cells.tables[ON_WALL].write(slot, [points.map(({ face }) => Number(topology.partner[faces[face]] < 0))]);
  }
}

/** Links the cells to their neighbours' fields, and to the carried fields that both have. */
export function linkNeighbours(topology: Topology, classes: readonly CellClass[], directory: CellDirectory): void {
  for (const channel of channelsOf(classes)) linkTraces(topology, classes, directory, channel);
  for (const cells of classes) if (ON_WALL in cells.tables) markWalls(topology, cells);
}

/** Links each face to its cell's values and geometry, and has the cell take the face's flux. */
export function linkFaces({ cells, members, links, tables }: FaceClass | CouplingClass): void {
  const { element, scheme } = cells;
  const traces = cells.tables[traceTable(element)];
  const tracesByFace = Map.groupBy(tracePoints(element), ({ face }) => face);
  const fluxesByFace = Map.groupBy(
    fluxPoints(scheme).flatMap(({ points }, list) => points.map(({ face }, point) => ({ face, list, point }))),
    ({ face }) => face,
  );
  const wholeTables = tablesOfCell(scheme).filter(({ name }) => cellLinks(name) in links);
  for (let slot = 0; slot < links.inner.slots; slot++) {
    // A spare slot repeats the last face, and nobody takes its flux.
    const { face, cellSlot } = members[Math.min(slot, members.length - 1)];
    const { set, places } = element.faces[face];
    tracesByFace.get(face)!.forEach(({ entry }, k) => links.inner.set(slot, k, traces.linkTo(cellSlot, 0, entry)));
    if (cells.moving) {
      const geometry = cells.tables[WALL_GEOMETRY];
      places.forEach((place, k) => links.geometry.set(slot, k, geometry.linkTo(cellSlot, 0, set.offset + place)));
    }
    for (const { name } of wholeTables) {
      const table = cells.tables[name];
      const own = links[cellLinks(name)];
      const { order } = viewFrom(scheme, face);
      for (let k = 0; k < table.size; k++) own.set(slot, k, table.linkTo(cellSlot, 0, order?.[k] ?? k));
    }
    if (slot >= members.length) continue;
    fluxesByFace.get(face)!.forEach(({ list, point }, k) =>
      cells.overrides.add(cellSlot, list, point, tables.flux.linkTo(slot, 0, k))
    );
  }
}

/** Does the same for coupled sides, which also read what their cells read across them. The cells must be linked. */
export function linkCoupledSides(sides: CouplingClass): void {
  const { cells, members, links: { outer } } = sides;
  const tracesByFace = Map.groupBy(tracePoints(cells.element), ({ face }) => face);
  linkFaces(sides);
  for (let slot = 0; slot < outer.slots; slot++) {
    const { face, cellSlot } = members[Math.min(slot, members.length - 1)];
    tracesByFace.get(face)!.forEach(({ index }, k) => outer.set(slot, k, cells.links.neighbours.get(cellSlot, index)));
  }
}
