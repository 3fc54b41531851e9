/** What a file holds, whatever its format. */
import { referenceCells } from "../../../core/mod.ts";
import { elementOfNumber, type ElementType, unsupportedKind } from "./element_types.ts";
import { NumberList } from "./number_list.ts";
import type { Scanner } from "./scanner.ts";

/** How to read each section that matters, by its name. */
export type Sections = ReadonlyMap<string, (scanner: Scanner, contents: Contents) => void>;

/** Where an element belongs. Elements with the same labels share one object. */
export interface Labels {
  /** The tag of its point, curve, surface or volume. */
  readonly entity: number;
  /** Its physical groups. A negative tag only tells that the group holds it reversed. */
  readonly groups: readonly number[];
}

/** Consecutive elements with the same labels. */
export interface Stretch {
  readonly labels: Labels;
  readonly start: number;
  end: number;
}

/** The elements of one type. */
export interface Elements {
  /** Missing for points. */
  readonly type?: ElementType;
  readonly dimension: number;
  /** For each node of an element, its place in the file's list. */
  readonly places: readonly number[];
  readonly tags: NumberList<Float64Array>;
  /** The nodes of each element in turn, as places in the file's list of nodes. */
  readonly nodes: NumberList<Int32Array>;
  readonly stretches: Stretch[];
}

/** A point, curve, surface or volume of the geometry, as format 4 describes it. */
export interface Entity {
  readonly tag: number;
  readonly groups: number[];
  /** The entities that bound it. */
  readonly rim: Entity[];
  /** The nodes inside it, as ranges of places in the file's list of nodes. */
  readonly nodes: { start: number; end: number }[];
  /** If it is one partition's piece of an entity, that entity. */
  parent?: Entity;
}

/** An entry of `$Periodic`: the mesh of one entity is a copy of that of another. */
export interface PeriodicLink {
  readonly dimension: number;
  readonly copy: number;
  readonly original: number;
  /** The 4 × 4 matrix that takes the original to the copy, row by row. It may be empty. */
  readonly affine: readonly number[];
  /** Node tags. Gmsh may list all of the entity's corner nodes, only the inner ones, or none. */
  readonly pairs: readonly (readonly [copy: number, original: number])[];
}

const POINT = 15;

/** Collects the sections of a file. */
export class Contents {
  /** The format's version. */
  version = 1;
  /** x, y and z of each node in turn. */
  readonly coordinates = new NumberList<Float64Array>(Float64Array);
  /** The place of the node with each tag. It has holes where tags have gaps. */
  readonly nodeOfTag: number[] = [];
  /** By type number. */
  readonly elements = new Map<number, Elements>();
  /** The names of physical groups, by dimension and then by tag. */
  readonly names = [0, 1, 2, 3].map(() => new Map<number, string>());
  readonly links: PeriodicLink[] = [];
  /** What may be wrong with the file, each with its remedy. */
  readonly warnings: string[] = [];
  readonly #entities = new Map<string, Entity>();
  /** The nodes of the element being read, in the file's order. */
  readonly #listed: number[] = [];

  get nodeCount(): number {
    return this.coordinates.length / 3;
  }

  /** An entity, which is empty until a section tells of it. */
  entity(dimension: number, tag: number): Entity {
    const key = `${dimension} ${tag}`;
    if (!this.#entities.has(key)) this.#entities.set(key, { tag, groups: [], rim: [], nodes: [] });
    return this.#entities.get(key)!;
  }

  /** Reads the coordinates of a node. */
  readNode(scanner: Scanner, tag: number): void {
    if (this.nodeOfTag[tag] !== undefined) scanner.fail(`node ${tag} is defined twice`);
    this.nodeOfTag[tag] = this.nodeCount;
    for (let axis = 0; axis < 3; axis++) this.coordinates.push(scanner.real());
  }

  /** The elements with a type number, to which the element with `tag` is about to be added. */
  elementsOfType(scanner: Scanner, number: number, tag: number): Elements {
    const known = this.elements.get(number);
    if (known) return known;
    const type = elementOfNumber(number);
    if (!type && number !== POINT) {
      scanner.fail(
        `element ${tag} is ${unsupportedKind(number)} (type ${number}), which is not supported. ` +
          "Cells must be lines, triangles, quadrilaterals, tetrahedra or hexahedra",
      );
    }
    const elements = {
      type,
      dimension: type ? referenceCells[type.shape].dimension : 0,
      places: type?.places ?? [0],
      tags: new NumberList<Float64Array>(Float64Array),
      nodes: new NumberList<Int32Array>(Int32Array),
      stretches: [],
    };
    this.elements.set(number, elements);
    return elements;
  }

  /** Reads the nodes of an element. */
  readElement(scanner: Scanner, number: number, tag: number, labels: Labels): void {
    const { places, nodes, tags, stretches } = this.elementsOfType(scanner, number, tag);
    for (let k = 0; k < places.length; k++) {
      const node = this.readTag(scanner);
      this.#listed[k] = this.nodeOfTag[node] ??
        scanner.fail(`element ${tag} uses node ${node}, which $Nodes does not define`);
    }
    scanner.endRecord();
    for (let k = 0; k < places.length; k++) nodes.push(this.#listed[places[k]]);
    if (stretches.at(-1)?.labels !== labels) stretches.push({ labels, start: tags.length, end: 0 });
    tags.push(tag);
    stretches[stretches.length - 1].end = tags.length;
  }

  /** Reads the tag of a node or an element, which became a `size_t` in format 4.1. */
  readTag(scanner: Scanner): number {
    return this.version > 4 ? scanner.size() : scanner.integer();
  }

  /** Reads `count` pairs of node tags. */
  readPairs(scanner: Scanner, count: number): PeriodicLink["pairs"] {
    return scanner.list(() => [this.readTag(scanner), this.readTag(scanner)], count);
  }
}
