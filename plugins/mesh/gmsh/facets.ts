/** Finds the face of a cell that each element one dimension below the cells lies on. */
import { type Point, referenceCells } from "../../../core/mod.ts";
import { mean } from "../../shared/points.ts";
import type { Cells } from "./cells.ts";
import type { Contents, Labels } from "./contents.ts";
import type { Faces } from "./faces.ts";

/** An element one dimension below the cells. */
export interface Facet {
  readonly tag: number;
  readonly labels: Labels;
  /** The number of its face, or −1 if it is no face of any cell. */
  readonly face: number;
  /** Where it is, if it is no face. */
  readonly place?: Point;
}

/** The file's facets, in its own order for each type. */
export function facetsOf(contents: Contents, cells: Cells, faces: Faces): Facet[] {
  const facets: Facet[] = [];
  const coordinates = contents.coordinates.values;
  const position = (node: number) => cells.axes.map((axis) => coordinates[3 * node + axis]);
  for (const elements of contents.elements.values()) {
    if (elements.dimension !== cells.dimension - 1) continue;
    const corners = new Int32Array(elements.type ? referenceCells[elements.type.shape].corners.length : 1);
    const nodes = elements.nodes.values;
    const tags = elements.tags.values;
    for (const { labels, start, end } of elements.stretches) {
      for (let element = start; element < end; element++) {
        const first = element * elements.places.length;
        for (let k = 0; k < corners.length; k++) corners[k] = cells.renumbered[nodes[first + k]];
        const face = faces.find(corners);
        const place = face < 0 ? mean(Array.from(nodes.subarray(first, first + corners.length), position)) : undefined;
        facets.push({ tag: tags[element], labels, face, place });
      }
    }
  }
  return facets;
}
