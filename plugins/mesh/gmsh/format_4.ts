/** The sections of formats 4.0 and 4.1, which list nodes and elements in blocks, by entity. */
import type { Contents, Entity, Sections } from "./contents.ts";
import { readPeriodicText } from "./format_2.ts";
import type { Scanner } from "./scanner.ts";

/** Reads one of the counts that were an `int` in format 4.0 and became a `size_t`. */
function readCount(scanner: Scanner, contents: Contents): number {
  const count = contents.readTag(scanner);
  return count >= 0 ? count : scanner.unexpected("a number that is not negative");
}

/** Reads the four lists of entities. `readOrigin` reads what follows a tag, and tells whether the groups count. */
function readEntityLists(
  scanner: Scanner,
  contents: Contents,
  readOrigin: (entity: Entity, dimension: number) => boolean,
): void {
  const integer = () => scanner.integer();
  const counts = scanner.list(() => scanner.size(), 4);
  counts.forEach((count, dimension) => {
    for (let k = 0; k < count; k++) {
      const entity = contents.entity(dimension, integer());
      const ownsGroups = readOrigin(entity, dimension);
      // Format 4.0 gives even a point the two corners of a box.
      scanner.skipReals(dimension === 0 && contents.version > 4 ? 3 : 6);
      const groups = scanner.list(integer);
      if (ownsGroups) entity.groups.push(...groups);
      if (dimension === 0) continue;
      for (const tag of scanner.list(integer)) entity.rim.push(contents.entity(dimension - 1, Math.abs(tag)));
    }
  });
}

function readEntities(scanner: Scanner, contents: Contents): void {
  scanner.beginData();
  readEntityLists(scanner, contents, () => true);
}

function readPartitionedEntities(scanner: Scanner, contents: Contents): void {
  scanner.beginData();
  const partitions = readCount(scanner, contents);
  const _ghosts = scanner.list(() => [scanner.integer(), scanner.integer()], readCount(scanner, contents));
  const present = new Set<number>();
  readEntityLists(scanner, contents, (entity, dimension) => {
    const parentDimension = scanner.integer();
    const parent = contents.entity(parentDimension, scanner.integer());
    if (parent.tag !== 0) entity.parent = parent;
    const owners = scanner.list(() => scanner.integer(), readCount(scanner, contents));
    if (owners.length === 1) present.add(owners[0]);
    // An interface between partitions carries the groups of the larger entity that it cuts.
    return parentDimension === dimension;
  });
  if (partitions > 1 && present.size === 1) {
    scanner.fail(`the file holds only one of ${partitions} partitions. Save them in one file, without -part_split`);
  }
}

/** The start of a block of nodes or elements. */
interface Block {
  readonly dimension: number;
  readonly entity: Entity;
  /** For elements, their type. For nodes, whether they have parameters. */
  readonly kind: number;
  readonly count: number;
}

function readBlocks(scanner: Scanner, contents: Contents, readBlock: (block: Block) => void): void {
  scanner.beginData();
  const blocks = scanner.size();
  const total = scanner.size();
  const _rangeOfTags = scanner.list(() => scanner.size(), contents.version > 4 ? 2 : 0);
  let found = 0;
  for (let block = 0; block < blocks; block++) {
    const place = [scanner.integer(), scanner.integer()];
    const [dimension, tag] = contents.version > 4 ? place : place.reverse();
    const kind = scanner.integer();
    const count = scanner.size();
    scanner.endRecord();
    readBlock({ dimension, entity: contents.entity(dimension, tag), kind, count });
    found += count;
  }
  if (found !== total) scanner.fail(`the section announces ${total} entries but holds ${found}`);
}

function readNodes(scanner: Scanner, contents: Contents): void {
  readBlocks(scanner, contents, ({ dimension, entity, kind: isParametric, count }) => {
    (entity.parent ?? entity).nodes.push({ start: contents.nodeCount, end: contents.nodeCount + count });
    // Format 4.1 lists a block's tags before its coordinates. Format 4.0 has no parameters inside a volume.
    const tags = contents.version > 4 ? scanner.list(() => scanner.size(), count) : undefined;
    const parameters = tags ? dimension : dimension % 3;
    for (let k = 0; k < count; k++) {
      contents.readNode(scanner, tags ? tags[k] : scanner.integer());
      if (isParametric) scanner.skipReals(parameters);
      scanner.endRecord();
    }
  });
}

function readElements(scanner: Scanner, contents: Contents): void {
  readBlocks(scanner, contents, ({ entity, kind: type, count }) => {
    const labels = { entity: (entity.parent ?? entity).tag, groups: entity.groups };
    for (let k = 0; k < count; k++) contents.readElement(scanner, type, contents.readTag(scanner), labels);
  });
}

function readPeriodic(scanner: Scanner, contents: Contents): void {
  if (contents.version === 4 && !scanner.layout) return readPeriodicText(scanner, contents);
  scanner.beginData();
  for (let left = readCount(scanner, contents); left > 0; left--) {
    const dimension = scanner.integer();
    const copy = scanner.integer();
    const original = scanner.integer();
    // Format 4.0 announces a matrix with a negative number in the place of the count of pairs.
    const matrixLength = contents.version > 4 ? scanner.size() : scanner.skipNegativeSize() ? 16 : 0;
    const affine = scanner.list(() => scanner.real(), matrixLength);
    contents.links.push({ dimension, copy, original, affine, pairs: contents.readPairs(scanner, scanner.size()) });
  }
}

export const FORMAT_4: Sections = new Map([
  ["Entities", readEntities],
  ["PartitionedEntities", readPartitionedEntities],
  ["Nodes", readNodes],
  ["Elements", readElements],
  ["Periodic", readPeriodic],
]);
