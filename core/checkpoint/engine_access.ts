/** All contact between checkpoints and the engine. Every evolved table is stored, whoever declared it. */
import { Workspace } from "../algebra/workspace.ts";
import type { Element } from "../element/element.ts";
import type { CellClass, FaceClass } from "../engine/classes.ts";
import { referenceCells } from "../basics/shapes.ts";
import type { Table } from "../engine/storage.ts";
import { times } from "../basics/lists.ts";
import type { Problem } from "../problem/problem.ts";
import { silence } from "../problem/state.ts";
import type { Meaning, TableShape } from "./header.ts";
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

/** Joins the shares of a section that may have `count` rows. */
function stateTable(shape: TableShape, count: number, shares: readonly Share[]): StateTable {
  const work = new Workspace();
  const shareOf = new Int32Array(count).fill(-1);
  const slotOf = new Int32Array(count);
  shares.forEach(({ rows }, k) => {
    for (let slot = 0; slot < rows.length; slot++) {
      shareOf[rows[slot]] = k;
      slotOf[rows[slot]] = slot;
    }
  });
  return {
    ...shape,
    rows: shareOf.includes(-1) ? shareOf.map((_, row) => row).filter((row) => shareOf[row] >= 0) : count,
    read(row, into) {
      const { table } = shares[shareOf[row]];
      table.read(work.reset(), slotOf[row]).forEach((values, k) => into.set(values, k * table.size));
    },
    write(row, values) {
      const { table } = shares[shareOf[row]];
      table.write(slotOf[row], times(table.arrays, (k) => values.subarray(k * table.size, (k + 1) * table.size)));
    },
  };
}

function cellTables({ engine, topology, elements }: Problem, group: number): StateTable[] {
  const { size } = elements[group];
  const { count } = topology.mesh.groups[group];
  const shares = engine.cellClasses.filter((cells) => cells.group === group)
    .flatMap(({ tables, members }) => evolved(tables).map((table) => ({ table, rows: members })));
  const byName = Map.groupBy(shares, ({ table }) => table.spec.name);
  // A cell at rest finds its `J` from the mesh, so a stored one is not needed there.
  const J = stateTable(
    { name: "J", place: "cells", group, width: size, coefficients: true },
    count,
    byName.get("J") ?? [],
  );
  byName.delete("J");
  const others = [...byName].map(([name, own]) => {
    const [{ table }] = own;
    const width = table.arrays * table.size;
    return stateTable({ name, place: "cells", group, width, coefficients: table.size === size }, count, own);
  });
  return [...others, { ...J, derivable: true }];
}

function faceShares({ tables, condition, members, cells }: FaceClass): (Share & { readonly name: string })[] {
  return evolved(tables).map((table) => ({
    name: `boundaries/${condition.name}/${table.spec.name}`,
    table,
    rows: members.map(({ cell, face }) => cell * cells.element.faces.length + face),
  }));
}

function faceTables({ engine, topology, elements }: Problem, group: number): StateTable[] {
  const perCell = elements[group].faces.length;
  const shares = engine.faceClasses.filter(({ cells }) => cells.group === group).flatMap(faceShares);
  return [...Map.groupBy(shares, ({ name }) => name)].map(([name, own]) => {
    const width = own[0].table.arrays * own[0].table.size;
    const count = perCell * topology.mesh.groups[group].count;
    return stateTable({ name, place: "faces", group, width, coefficients: false }, count, own);
  });
}

/** A header describes only the user's groups, so the state around them is stored as plain rows of numbers. */
function hiddenTables({ engine, elements, hidden }: Problem): StateTable[] {
  return (hidden?.groups ?? []).flatMap(({ count, shape }, k) => {
    const isOwn = ({ group }: CellClass) => group === elements.length + k;
    const perCell = referenceCells[shape].faces.length;
    const inCells = engine.hiddenClasses.filter(isOwn).flatMap(({ tables, members }) =>
      evolved(tables).map((table) => ({ name: table.spec.name, table, rows: members }))
    );
    const onFaces = engine.faceClasses.filter(({ cells }) => isOwn(cells)).flatMap(faceShares);
    // The classes of one group may keep different numbers of arrays under one name.
    const widthOf = ({ arrays, size }: Table) => arrays * size;
    const byName = Map.groupBy([...inCells, ...onFaces], ({ name, table }) => `hidden/${k}/${name}/${widthOf(table)}`);
    return [...byName].map(([name, own]) =>
      stateTable({ name, place: "global", width: widthOf(own[0].table), coefficients: false }, perCell * count, own)
    );
  });
}

function globalTables({ engine }: Problem): StateTable[] {
  return [...engine.globals.values()].filter(({ spec }) => spec.role === "evolved").map((table) => {
    const shape = { name: table.spec.name, place: "global", width: table.length, coefficients: false } as const;
    return stateTable(shape, 1, [{ table, rows: [0] }]);
  });
}

function keptTables({ extensions }: Problem): StateTable[] {
  return [...extensions].flatMap(([extension, { kept = {} }]) =>
    Object.entries(kept).map(([name, numbers]): StateTable => ({
      name: `${extension.name}/${name}`,
      place: "global",
      width: numbers.length,
      coefficients: false,
      rows: 1,
      read: (_, into) => into.set(numbers),
      write: (_, values) => numbers.set(values),
    }))
  );
}

export function subjectOf(problem: Problem): Subject {
  const { spec, plugins, topology, elements, engine, mesh } = problem;
  const work = new Workspace();
  return {
    ...plugins,
    engine: engine.name,
    spec,
    dimension: topology.dimension,
    mesh: topology.mesh,
    sources: problem.sources,
    receivers: problem.receivers,
    identities: new Map(
      [...problem.extensions].flatMap(([{ name }, { identity }]) => identity ? [[name, identity]] : []),
    ),
    records: new Map([...problem.extensions].flatMap(([{ name }, { records }]) => records ? [[name, records]] : [])),
    walls: problem.boundary.map(({ group, cell, face, condition }) => ({
      group,
      cell,
      face,
      boundary: condition.boundary,
    })),
    periodicFaces: [...topology.periodic.keys()].map((id) => topology.locate(id)),
    meanings: elements.map(meaningOf),
    tables: [
      ...elements.flatMap((_, group) => [...cellTables(problem, group), ...faceTables(problem, group)]),
      ...hiddenTables(problem),
      ...globalTables(problem),
      ...keptTables(problem),
    ],
    nodePositions(id, time) {
      const { cells, slot } = engine.locate(id);
      // A digest must not depend on how far the run has come.
      if (mesh.state) mesh.state.asAtStart(() => mesh.moveTo(time));
      else mesh.moveTo(time);
      return mesh.positions(work.reset(), cells, slot, cells.element.atNodes);
    },
    beginLoading: (time) => silence(problem, time),
  };
}
