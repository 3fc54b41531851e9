/** The sections of format 4.1. */
import type { Contents } from "./contents.ts";
import type { Sections } from "./parse.ts";
import type { Scanner } from "./scanner.ts";

/** Reads the four lists of entities. `readOrigin` reads what follows a tag, and tells whether the groups count. */
function readEntityLists(scanner: Scanner, contents: Contents, readOrigin: (dimension: number) => boolean): void {
  const counts = contents.names.map(() => scanner.size());
  counts.forEach((count, dimension) => {
    for (let k = 0; k < count; k++) {
      const groups = contents.groupsOfEntity(dimension, scanner.integer());
      const ownsGroups = readOrigin(dimension);
      scanner.skipReals(dimension === 0 ? 3 : 6);
      const tags = scanner.list(() => scanner.integer());
      if (ownsGroups) groups.push(...tags);
      if (dimension > 0) scanner.list(() => scanner.integer());
    }
  });
}

function readEntities(scanner: Scanner, contents: Contents): void {
  scanner.beginData();
  readEntityLists(scanner, contents, () => true);
}

function readPartitionedEntities(scanner: Scanner, contents: Contents): void {
  scanner.beginData();
  const partitions = scanner.size();
  const _ghosts = scanner.list(() => [scanner.integer(), scanner.integer()]);
  const present = new Set<number>();
  readEntityLists(scanner, contents, (dimension) => {
    const [parentDimension, _parent] = [scanner.integer(), scanner.integer()];
    const owners = scanner.list(() => scanner.integer());
    if (owners.length === 1) present.add(owners[0]);
    // An interface between partitions carries the groups of the larger entity that it cuts.
    return parentDimension === dimension;
  });
  if (partitions > 1 && present.size === 1) {
    scanner.fail(`the file holds only one of ${partitions} partitions. Save them in one file, without -part_split`);
  }
}

/** Reads blocks of nodes or elements. Each starts with an entity, one more integer and a count. */
function readBlocks(
  scanner: Scanner,
  readBlock: (dimension: number, entity: number, kind: number, count: number) => void,
): void {
  scanner.beginData();
  const [blocks, total, _minTag, _maxTag] = [scanner.size(), scanner.size(), scanner.size(), scanner.size()];
  let found = 0;
  for (let block = 0; block < blocks; block++) {
    const [dimension, entity, kind, count] = [scanner.integer(), scanner.integer(), scanner.integer(), scanner.size()];
    scanner.endRecord();
    readBlock(dimension, entity, kind, count);
    found += count;
  }
  if (found !== total) scanner.fail(`the section announces ${total} entries but holds ${found}`);
}

function readNodes(scanner: Scanner, contents: Contents): void {
  readBlocks(scanner, (dimension, _entity, parametric, count) => {
    const tags = [];
    while (tags.length < count) tags.push(scanner.size());
    for (const tag of tags) {
      contents.readNode(scanner, tag);
      if (parametric) scanner.skipReals(dimension);
      scanner.endRecord();
    }
  });
}

function readElements(scanner: Scanner, contents: Contents): void {
  const size = () => scanner.size();
  readBlocks(scanner, (dimension, entity, type, count) => {
    const groups = contents.groupsOfEntity(dimension, entity);
    for (let k = 0; k < count; k++) contents.readElement(scanner, type, size(), groups, size);
  });
}

function readPeriodic(scanner: Scanner, { links }: Contents): void {
  scanner.beginData();
  scanner.list(() => {
    const [dimension, entity, _original] = [scanner.integer(), scanner.integer(), scanner.integer()];
    scanner.skipReals(scanner.size());
    links.push({ dimension, entity, pairs: scanner.list(() => [scanner.size(), scanner.size()]) });
  });
}

export const FORMAT_4: Sections = new Map([
  ["Entities", readEntities],
  ["PartitionedEntities", readPartitionedEntities],
  ["Nodes", readNodes],
  ["Elements", readElements],
  ["Periodic", readPeriodic],
]);
