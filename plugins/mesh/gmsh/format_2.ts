/** The sections of format 2.2. */
import type { Contents } from "./contents.ts";
import type { Sections } from "./parse.ts";
import type { Scanner } from "./scanner.ts";

function readNodes(scanner: Scanner, contents: Contents, parametric = false): void {
  const count = scanner.size();
  scanner.beginData();
  for (let k = 0; k < count; k++) {
    contents.readNode(scanner, scanner.integer());
    if (parametric) {
      const [dimension, _entity] = [scanner.integer(), scanner.integer()];
      // Only nodes on curves and surfaces have parameters.
      scanner.skipReals(dimension % 3);
    }
    scanner.endRecord();
  }
}

function readElements(scanner: Scanner, contents: Contents): void {
  const integer = () => scanner.integer();
  const readElement = (tag: number, type: number, labels: number) => {
    // The first label is the physical group. The entity and the partitions follow.
    const group = labels > 0 ? integer() : 0;
    for (let k = 1; k < labels; k++) integer();
    contents.readElement(scanner, type, tag, group === 0 ? [] : [group], integer);
  };
  let left = scanner.size();
  scanner.beginData();
  while (left > 0) {
    if (scanner.layout) {
      const [type, count, labels] = [integer(), integer(), integer()];
      if (count < 0 || count > left) scanner.fail(`a block announces ${count} elements, but ${left} are left`);
      for (let k = 0; k < count; k++) readElement(integer(), type, labels);
      left -= count;
    } else {
      readElement(integer(), integer(), integer());
      left--;
    }
  }
}

/** This section is text in binary files too. */
function readPeriodic(scanner: Scanner, { links }: Contents): void {
  scanner.list(() => {
    const [dimension, entity, _original] = [scanner.integer(), scanner.integer(), scanner.integer()];
    if (scanner.sees("Affine")) scanner.line();
    links.push({ dimension, entity, pairs: scanner.list(() => [scanner.size(), scanner.size()]) });
  });
}

export const FORMAT_2: Sections = new Map([
  ["Nodes", readNodes],
  ["ParametricNodes", (scanner, contents) => readNodes(scanner, contents, true)],
  ["Elements", readElements],
  ["Periodic", readPeriodic],
]);
