/** A snapshot as one list of values at its cells' Lagrange nodes, and such lists as a snapshot again. */
import type { Point, Snapshot, SnapshotGroup } from "../../../core/mod.ts";
import { lagrangeCells } from "../shared/lagrange.ts";

/** A group's nodes. One that several spans of a cell share is listed once. */
interface GroupNodes {
  readonly points: readonly Point[];
  /** The place of each point in that list, by its coordinates as text. */
  readonly places: ReadonlyMap<string, number>;
  /** The number of nodes in the groups before. */
  readonly first: number;
}

export class Nodes {
  /** How many there are in all cells. */
  readonly count: number = 0;
  readonly #groups: GroupNodes[] = [];

  constructor(groups: readonly SnapshotGroup[]) {
    for (const group of groups) {
      const distinct = new Map(lagrangeCells(group).flatMap(({ points }) => points).map((r) => [r.join(), r]));
      const places = new Map([...distinct.keys()].map((key, place) => [key, place]));
      this.#groups.push({ points: [...distinct.values()], places, first: this.count });
      this.count += group.count * distinct.size;
    }
  }

  /** Fills `values` with the chosen fields in turn, and `position` with each axis in turn. */
  read(snapshot: Snapshot, fields: readonly number[], values: Float64Array, position: Float64Array): void {
    snapshot.groups.forEach((group, g) => {
      const { points, first } = this.#groups[g];
      const valuesIn = group.at(points);
      for (let cell = 0; cell < group.count; cell++) {
        const found = valuesIn(cell);
        const at = first + cell * points.length;
        for (let f = 0; f < fields.length; f++) values.set(found.fields[fields[f]], f * this.count + at);
        for (let axis = 0; axis < snapshot.dimension; axis++) {
          position.set(found.position[axis], axis * this.count + at);
        }
      }
    });
  }

  /** A snapshot's cells with other fields. It answers only at Lagrange nodes, which is all that files and pictures ask. */
  withFields(snapshot: Snapshot, fields: Readonly<Record<string, Float64Array>>): Snapshot {
    const groups = snapshot.groups.map((group, g): SnapshotGroup => ({
      ...group,
      at: (wanted) => {
        const { points, places, first } = this.#groups[g];
        const chosen = wanted.map((r) => places.get(r.join())!);
        const geometry = group.at(wanted);
        return (cell) => ({
          position: geometry(cell).position,
          fields: Object.values(fields).map((values) =>
            Float64Array.from(chosen, (place) => values[first + cell * points.length + place])
          ),
        });
      },
    }));
    return { ...snapshot, fields: Object.keys(fields), groups };
  }
}
