/** What a file holds, whatever its format. */
import { elementOfNumber, type ElementType, unsupportedKind } from "./element_types.ts";
import type { Scanner } from "./scanner.ts";

/** A fault of the file. The plugin adds the file's name. */
export class MeshFileError extends Error {}

/** The elements of one type. */
export interface Elements {
  /** Missing for points. */
  readonly type?: ElementType;
  readonly tags: number[];
  /** The nodes of each element in turn, as places in the file's list of nodes. */
  readonly nodes: number[];
  /** The physical groups of each element. A negative tag only tells that the group holds it reversed. */
  readonly groups: (readonly number[])[];
}

/** Pairs of node tags that `$Periodic` matches on an entity. */
export interface PeriodicLink {
  readonly dimension: number;
  readonly entity: number;
  readonly pairs: readonly (readonly [copy: number, original: number])[];
}

const POINT = 15;

/** Collects the sections of a file. */
export class Contents {
  /** x, y and z of each node in turn. */
  readonly coordinates: number[] = [];
  /** The place of the node with each tag. It has holes where tags have gaps. */
  readonly nodeOfTag: number[] = [];
  /** By type number. */
  readonly elements = new Map<number, Elements>();
  /** By dimension, then by tag. */
  readonly names = [0, 1, 2, 3].map(() => new Map<number, string>());
  readonly links: PeriodicLink[] = [];
  readonly #entities = new Map<string, number[]>();

  /** The physical groups of an entity, as a list that its elements share. */
  groupsOfEntity(dimension: number, tag: number): number[] {
    const key = `${dimension} ${tag}`;
    if (!this.#entities.has(key)) this.#entities.set(key, []);
    return this.#entities.get(key)!;
  }

  /** Reads the coordinates of a node. */
  readNode(scanner: Scanner, tag: number): void {
    if (this.nodeOfTag[tag] !== undefined) scanner.fail(`node ${tag} is defined twice`);
    this.nodeOfTag[tag] = this.coordinates.length / 3;
    this.coordinates.push(scanner.real(), scanner.real(), scanner.real());
  }

  /** Reads the nodes of an element, each with `nodeTag`. */
  readElement(scanner: Scanner, number: number, tag: number, groups: readonly number[], nodeTag: () => number): void {
    const elements = this.elements.get(number) ?? this.#addType(scanner, number, tag);
    const places = elements.type?.places ?? [0];
    const listed = places.map(() => {
      const node = nodeTag();
      return this.nodeOfTag[node] ?? scanner.fail(`element ${tag} uses node ${node}, which $Nodes does not define`);
    });
    scanner.endRecord();
    for (const place of places) elements.nodes.push(listed[place]);
    elements.tags.push(tag);
    elements.groups.push(groups);
  }

  #addType(scanner: Scanner, number: number, tag: number): Elements {
    const type = elementOfNumber(number);
    if (!type && number !== POINT) {
      scanner.fail(
        `element ${tag} is ${unsupportedKind(number)} (type ${number}), which is not supported. ` +
          "Cells must be lines, triangles, quadrilaterals, tetrahedra or hexahedra",
      );
    }
    const elements = { type, tags: [], nodes: [], groups: [] };
    this.elements.set(number, elements);
    return elements;
  }
}
