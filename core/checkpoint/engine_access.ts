/** All contact between checkpoints and the engine. Every evolved table is stored, whoever declared it. */
import { Workspace } from "../algebra/workspace.ts";
import { placeIn, sum, times } from "../basics/lists.ts";
import type { Element } from "../element/element.ts";
import type { CellClass, FaceClass } from "../engine/classes.ts";
import type { Table } from "../engine/storage.ts";
import type { Topology } from "../geometry/topology.ts";
import { clearFields } from "../problem/clear_fields.ts";
import type { Problem } from "../problem/problem.ts";
import { closesAtNodes } from "../scheme/face_kernel.ts";
import type { Meaning, TableShape } from "./header.ts";
import { tablesOfAllRanks } from "./stored_rows.ts";
import type { StateTable, Subject } from "./subject.ts";

/** One class's share of a section. */
interface Share {
  readonly table: Table;
  /** The row of each slot. */
  readonly rows: ArrayLike<number>;
}

function meaningOf({ axis: { space: { collocation } } }: Element): Meaning {
  return collocation ? { kind: "values", points: collocation } : { kind: "functions" };
}

function evolved(tables: Readonly<Record<string, Table>>): Table[] {
  return Object.values(tables).filter(({ spec, length }) => spec.role === "evolved" && !spec.global && length > 0);
}

/** Joins the shares of a section. */
function stateTable(shape: TableShape, shares: readonly Share[]): StateTable {
  const work = new Workspace();
  const rows = new Float64Array(sum(shares.map((share) => share.rows.length)));
  let filled = 0;
  for (const share of shares) rows.set(share.rows, (filled += share.rows.length) - share.rows.length);
  rows.sort();
  const shareOf = new Int32Array(rows.length);
  const slotOf = new Int32Array(rows.length);
  shares.forEach((share, k) => {
    for (let slot = 0; slot < share.rows.length; slot++) {
      const place = placeIn(rows, share.rows[slot]);
      shareOf[place] = k;
      slotOf[place] = slot;
    }
  });
  return {
    ...shape,
    rows,
    read(place, into) {
      const { table } = shares[shareOf[place]];
      table.read(work.reset(), slotOf[place]).forEach((values, k) => into.set(values, k * table.size));
    },
    write(place, values) {
      const { table } = shares[shareOf[place]];
      table.write(slotOf[place], times(table.arrays, (k) => values.subarray(k * table.size, (k + 1) * table.size)));
    },
  };
}

function cellTables({ engine, topology, elements }: Problem, group: number): StateTable[] {
  const { size } = elements[group];
  const shares = engine.cellClasses.filter((cells) => cells.group === group).flatMap(({ tables, members }) => {
    const rows = members.map((cell) => topology.wholeCell({ group, cell }));
    return evolved(tables).map((table) => ({ table, rows }));
  });
  const byName = Map.groupBy(shares, ({ table }) => table.spec.name);
  // A cell at rest finds its `J` from the mesh, so a stored one is not needed there.
  const J = stateTable(
    { name: "J", place: "cells", group, width: size, coefficients: true },
    byName.get("J") ?? [],
  );
  byName.delete("J");
  const others = [...byName].map(([name, own]) => {
    const [{ table }] = own;
    const width = table.arrays * table.size;
    return stateTable({ name, place: "cells", group, width, coefficients: table.size === size }, own);
  });
  return [...others, { ...J, derivable: true }];
}

function faceShares(
  topology: Topology,
  { tables, condition, members, cells }: FaceClass,
): (Share & { readonly name: string })[] {
  // The faces of one boundary may differ in the points that hold their state.
  const points = closesAtNodes(condition.boundary, cells.scheme, condition.driven) ? " at nodes" : "";
  return evolved(tables).map((table) => ({
    name: `boundaries/${condition.name}/${table.spec.name}${points}`,
    table,
    rows: members.map((side) => topology.wholeCell(side) * cells.element.faces.length + side.face),
  }));
}

function faceTables({ engine, topology }: Problem, group: number): StateTable[] {
  const shares = engine.faceClasses.filter(({ cells }) => cells.group === group).flatMap((faces) =>
    faceShares(topology, faces)
  );
  return [...Map.groupBy(shares, ({ name }) => name)].map(([name, own]) => {
    const width = own[0].table.arrays * own[0].table.size;
    return stateTable({ name, place: "faces", group, width, coefficients: false }, own);
  });
}

/** A header describes only the user's groups, so the state around them is stored as plain rows of numbers. */
function hiddenTables({ engine, elements, hidden, topology }: Problem): StateTable[] {
  return (hidden?.groups ?? []).flatMap((_, k) => {
    const isOwn = ({ group }: CellClass) => group === elements.length + k;
    const inCells = engine.hiddenClasses.filter(isOwn).flatMap(({ tables, members }) =>
      evolved(tables).map((table) => ({ name: table.spec.name, table, rows: members }))
    );
    const onFaces = engine.faceClasses.filter(({ cells }) => isOwn(cells)).flatMap((faces) =>
      faceShares(topology, faces)
    );
    // The classes of one group may keep different numbers of arrays under one name.
    const widthOf = ({ arrays, size }: Table) => arrays * size;
    const byName = Map.groupBy([...inCells, ...onFaces], ({ name, table }) => `hidden/${k}/${name}/${widthOf(table)}`);
    return [...byName].map(([name, own]) =>
      stateTable({ name, place: "global", width: widthOf(own[0].table), coefficients: false }, own)
    );
  });
}

function globalTables({ engine }: Problem): StateTable[] {
  return [...engine.globals.values()].filter(({ spec }) => spec.role === "evolved").map((table) => {
    const shape = { name: table.spec.name, place: "global", width: table.length, coefficients: false } as const;
    return { ...stateTable(shape, [{ table, rows: [0] }]), isCommon: true };
  });
}

function keptTables({ extensions }: Problem): StateTable[] {
  return [...extensions].flatMap(([extension, { kept = {}, keptByPlace = {} }]) => {
    const shapeOf = (name: string) =>
      ({ name: `${extension.name}/${name}`, place: "global", coefficients: false }) as const;
    const common = Object.entries(kept).map(([name, numbers]): StateTable => ({
      ...shapeOf(name),
      width: numbers.length,
      rows: [0],
      isCommon: true,
      read: (_, into) => into.set(numbers),
      write: (_, values) => numbers.set(values),
    }));
    return [...common, ...Object.entries(keptByPlace).map(([name, rows]) => ({ ...shapeOf(name), ...rows }))];
  });
}

export function subjectOf(problem: Problem): Subject {
  const { spec, plugins, topology, elements, engine, mesh, ranks } = problem;
  const work = new Workspace();
  return {
    ...plugins,
    engine: engine.name,
    spec,
    dimension: topology.dimension,
    ranks,
    mesh: topology.mesh,
    topology,
    sources: problem.sources,
    receivers: problem.receivers,
    identities: new Map(
      [...problem.extensions].flatMap(([{ name }, { identity }]) => identity ? [[name, identity]] : []),
    ),
    records: new Map([...problem.extensions].flatMap(([{ name }, { records }]) => records ? [[name, records]] : [])),
    walls: problem.boundary.filter((face) => topology.owns(face)).map(({ group, cell, face, condition }) => ({
      group,
      cell,
      face,
      boundary: condition.boundary,
    })),
    periodicFaces: [...topology.periodic.keys()].map((id) => topology.locate(id)).filter((face) => topology.owns(face)),
    meanings: elements.map(meaningOf),
    tables: tablesOfAllRanks(ranks, [
      ...elements.flatMap((_, group) => [...cellTables(problem, group), ...faceTables(problem, group)]),
      ...hiddenTables(problem),
      ...globalTables(problem),
      ...keptTables(problem),
    ]),
    nodePositions(id, time) {
      const { cells, slot } = engine.locate(id);
      // A digest must not depend on how far the run has come.
      if (mesh.state) mesh.state.asAtStart(() => mesh.moveTo(time));
      else mesh.moveTo(time);
      return mesh.positions(work.reset(), cells, slot, cells.element.atNodes);
    },
    beginLoading: (time) => clearFields(problem, time),
  };
}
