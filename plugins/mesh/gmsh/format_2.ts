/** The sections of formats 1 and 2, which label each element with one physical group and its entity. */
import type { Contents, Labels, Sections } from "./contents.ts";
import type { Scanner } from "./scanner.ts";

function readNodes(scanner: Scanner, contents: Contents, isParametric = false): void {
  const count = scanner.size();
  scanner.beginData();
  for (let k = 0; k < count; k++) {
    contents.readNode(scanner, scanner.integer());
    if (isParametric) {
      const dimension = scanner.integer();
      const _entity = scanner.integer();
      // Only nodes on curves and surfaces have parameters.
      scanner.skipReals(dimension % 3);
    }
    scanner.endRecord();
  }
}

/** Returns a function that reads an element's `count` labels, and gives equal labels as one object. */
function labelReader(scanner: Scanner): (count: number) => Labels {
  const byEntity = new Map<number, Map<number, Labels>>();
  return (count) => {
    const group = count > 0 ? scanner.integer() : 0;
    const entity = count > 1 ? scanner.integer() : 0;
    // Any further labels tell of partitions.
    for (let k = 2; k < count; k++) scanner.integer();
    if (!byEntity.has(entity)) byEntity.set(entity, new Map());
    const byGroup = byEntity.get(entity)!;
    if (!byGroup.has(group)) byGroup.set(group, { entity, groups: group === 0 ? [] : [group] });
    return byGroup.get(group)!;
  };
}

function readElementsOfFormat1(scanner: Scanner, contents: Contents): void {
  const readLabels = labelReader(scanner);
  for (let left = scanner.size(); left > 0; left--) {
    const tag = scanner.integer();
    const type = scanner.integer();
    const labels = readLabels(2);
    const nodeCount = contents.elementsOfType(scanner, type, tag).places.length;
    if (scanner.integer() !== nodeCount) scanner.unexpected(`${nodeCount}, the number of nodes of type ${type},`);
    contents.readElement(scanner, type, tag, labels);
  }
}

function readElements(scanner: Scanner, contents: Contents): void {
  const readLabels = labelReader(scanner);
  let left = scanner.size();
  scanner.beginData();
  while (left > 0) {
    if (scanner.layout) {
      const type = scanner.integer();
      const count = scanner.integer();
      const labelCount = scanner.integer();
      if (count < 0 || count > left) scanner.fail(`a block announces ${count} elements, but ${left} are left`);
      for (let k = 0; k < count; k++) contents.readElement(scanner, type, scanner.integer(), readLabels(labelCount));
      left -= count;
    } else {
      const tag = scanner.integer();
      const type = scanner.integer();
      contents.readElement(scanner, type, tag, readLabels(scanner.integer()));
      left--;
    }
  }
}

/** Reads `$Periodic` as text, which it is in the binary files of format 2 too. */
export function readPeriodicText(scanner: Scanner, contents: Contents): void {
  scanner.list(() => {
    const dimension = scanner.integer();
    const copy = scanner.integer();
    const original = scanner.integer();
    const affine = scanner.skipWord("Affine") ? scanner.list(() => scanner.real(), 16) : [];
    contents.links.push({ dimension, copy, original, affine, pairs: contents.readPairs(scanner, scanner.size()) });
  });
}

export const FORMAT_1: Sections = new Map([
  ["NOD", readNodes],
  ["ELM", readElementsOfFormat1],
  ["Periodic", readPeriodicText],
]);

export const FORMAT_2: Sections = new Map([
  ["Nodes", readNodes],
  ["ParametricNodes", (scanner, contents) => readNodes(scanner, contents, true)],
  ["Elements", readElements],
  ["Periodic", readPeriodicText],
]);
