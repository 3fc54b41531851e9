/**
 * Grows the layer's cells from the open faces, one surface after another. The flanks of each layer continue the faces
 * that it meets, so the flank beside another open side is open too, and growing that one fills the edges and corners.
 */
import { type Boundary, formatNumbers, type Point, referenceCells, type Shape } from "../../core/mod.ts";
import { type Condition, dot, memoized, sum, times, type UserCells } from "../../core/unstable.ts";
import { ABSORBING } from "../boundary/absorbing.ts";
import { type Bend, type Block, cornersOf, edgesOf, type Facet, keyOf, type Nodes, referenceOf } from "./facets.ts";
import { prismCells, type PrismCorner } from "./prisms.ts";
import { footOn, outwardAt, type Surface } from "./sides.ts";
import { across, combine, minus, plus, scaled, unit } from "../shared/points.ts";

/** A wall that meets a layer at more than this many degrees from the layer's direction gets a warning. */
const NOTICEABLE_KINK = 2;

/** Beyond this angle, the wall's continuation would be a different wall. */
const LARGEST_KINK = 15;

/** The layer beyond one surface. */
export interface Side {
  readonly surface: Surface;
  /** The thickness of one of its cells. */
  readonly thickness: number;
  /** For each of its rows of cells, from the inside out: `σ · thickness / c`. */
  readonly strengths: readonly number[];
}

/** Where a cell is in the layer of one side. */
export interface Placing {
  readonly side: Side;
  readonly row: number;
  /** The distance of each corner from the surface, counted in rows. */
  readonly depths: readonly number[];
}

export interface LayerBlock extends Block {
  /** One for each side that it lies beyond. A user's cell has none. */
  readonly placings?: readonly Placing[];
}

/** An outer face, with the side that will cover it if it is open. */
export interface LayerFacet extends Facet<LayerBlock> {
  readonly side?: Side;
}

/** What is left of a wave at the far end leaves there. */
const FAR_END: Condition = { name: "open", boundary: ABSORBING };

/** A round layer is made of ever larger copies of its surface. This is their scale, some rows out. */
export function scaleAt({ surface, thickness }: Side, depth: number): number {
  return surface.kind === "round" ? 1 + depth * thickness / surface.radius : 1;
}

function movedOut(side: Side, x: Point, depth: number): Point {
  const { surface, thickness } = side;
  if (surface.kind === "flat") return plus(x, scaled(outwardAt(surface, x), depth * thickness));
  return plus(surface.centre, scaled(minus(x, surface.centre), scaleAt(side, depth)));
}

/** The user's functions are never asked about the layer: a wall there has the data of the place where it left the mesh. */
function continued(condition: Condition, surface: Surface): Condition {
  const { data } = condition.boundary;
  if (!data) return condition;
  const boundary: Boundary = {
    ...condition.boundary,
    data: { count: data.count, at: (x, t, normal) => data.at(footOn(surface, x), t, normal) },
  };
  return { ...condition, boundary };
}

export class LayerBuilder {
  readonly blocks: LayerBlock[] = [];
  /** The outer faces of all that has been built. */
  facets: LayerFacet[];
  readonly periodic: Map<number, number>[];
  readonly #user: UserCells;
  readonly #nodes: Nodes;
  readonly #shape: Shape;
  readonly #warned = new Set<string>();

  constructor(user: UserCells, nodes: Nodes, facets: LayerFacet[]) {
    const shapes = user.elements.map(({ shape }) => shape);
    this.facets = facets;
    this.periodic = (user.topology.mesh.periodic ?? []).map((images) => new Map(images));
    this.#user = user;
    this.#nodes = nodes;
    this.#shape = shapes.includes("quadrilateral") ? "quadrilateral" : shapes[0];
  }

  grow(side: Side): void {
    const { base = [], others = [] } = Object.groupBy(this.facets, (facet) => facet.side === side ? "base" : "others");
    const columns = this.#columnsOver(base, side);
    const flanks = this.#flanksOf(base, others, side);
    // In a round layer a bent face gives every point its own ray, and the straight faces beside it must do the same.
    const allBent = side.surface.kind === "round" && base.some((facet) => this.#nodes.isBent(facet));
    const rows = side.strengths.length;
    this.facets = others;
    for (const facet of base) {
      const corners = cornersOf(facet);
      const ranks = corners.map((node) => this.#rankOf(node));
      const bent = allBent || this.#nodes.isBent(facet);
      const copyAt = (depth: number) => corners.map((node) => columns.get(node)![depth]);
      for (let row = 0; row < rows; row++) {
        for (const cell of prismCells(this.#nodes, this.#shape, ranks, [copyAt(row), copyAt(row + 1)])) {
          const block = this.#blockOver(facet, cell, { side, row, depths: cell.map(({ end }) => row + end) }, bent);
          this.blocks.push(block);
          referenceCells[block.shape].faces.forEach((places, face) => {
            const isLast = places.every((k) => row + cell[k].end === rows);
            const flank = flanks.get(keyOf(new Set(places.map((k) => corners[cell[k].place]))));
            if (isLast) this.facets.push({ block, face, condition: FAR_END });
            else if (flank) this.facets.push({ block, face, ...flank });
          });
        }
      }
    }
  }

  /** A node and its periodic images share a rank, so that the layer's opposite sides are cut alike. */
  #rankOf(node: number): number {
    const images = new Set([node]);
    for (const known of images) for (const map of this.periodic) images.add(map.get(known) ?? known);
    const root = Math.max(...[...images].filter((image) => this.periodic.every((map) => !map.has(image))), -1);
    // Where a single cell spans a period, a node meets its own image, which then comes after it.
    return (root < 0 ? node : root) - images.size / 16;
  }

  /** Each corner of the base, followed by its copies. */
  #columnsOver(base: readonly Facet[], side: Side): Map<number, number[]> {
    const columns = new Map<number, number[]>();
    for (const node of new Set(base.flatMap(cornersOf))) {
      const x = this.#nodes.at(node);
      columns.set(node, [node, ...times(side.strengths.length, (row) => this.#nodes.add(movedOut(side, x, row + 1)))]);
    }
    for (const images of this.periodic) {
      for (const [node, column] of columns) {
        columns.get(images.get(node) ?? -1)?.forEach((image, depth) => images.set(column[depth], image));
      }
    }
    return columns;
  }

  /** What continues along each edge of the base that another outer face meets. */
  #flanksOf(base: readonly Facet[], others: readonly LayerFacet[], side: Side) {
    const owners = new Map(base.flatMap((facet) => edgesOf(facet).map((edge) => [keyOf(edge), facet])));
    const conditionOf = memoized((condition: Condition) => continued(condition, side.surface));
    const flanks = new Map<string, Pick<LayerFacet, "condition" | "side">>();
    for (const wall of others) {
      for (const edge of edgesOf(wall)) {
        const owner = owners.get(keyOf(edge));
        if (!owner) continue;
        this.#checkKink(owner, wall, edge, side.surface);
        flanks.set(keyOf(edge), { condition: conditionOf(wall.condition), side: wall.side });
      }
    }
    return flanks;
  }

  #checkKink(open: Facet, wall: LayerFacet, edge: readonly number[], surface: Surface): void {
    const nodes = this.#nodes;
    const x = nodes.centreOf(edge);
    const alongEdge = edge.length > 1 && unit(minus(nodes.at(edge[1]), nodes.at(edge[0])));
    const [inward, slope] = [scaled(outwardAt(surface, x), -1), nodes.slopeFrom(wall, edge)]
      .map((vector) => unit(alongEdge ? across(vector, alongEdge) : vector));
    const kink = Math.acos(Math.min(1, dot(inward, slope))) * 180 / Math.PI;
    if (kink <= NOTICEABLE_KINK || kink <= LARGEST_KINK && this.#warned.has(wall.condition.name)) return;
    if (wall.side && kink > 90) {
      throw new Error(
        `The "open" boundary "${open.condition.name}" has a corner that points into the mesh at ${formatNumbers(x)}, ` +
          'where two layers would overlap. Fill the notch, so that the open sides form a box, or use "absorbing"',
      );
    }
    const fault = `Boundary "${wall.condition.name}" meets the "open" boundary "${open.condition.name}" at ` +
      `${formatNumbers(x)}, ${kink.toFixed(0)}° away from the direction in which it would continue outside`;
    const remedy = "Whatever meets an open boundary must do so at a right angle, from inside. In front of an opening " +
      "in a wall, add a box or a half-sphere of air and make that open";
    if (kink > LARGEST_KINK) throw new Error(`${fault}. ${remedy}. Or use "absorbing"`);
    this.#warned.add(wall.condition.name);
    this.#user.warn(`${fault}, so it has a kink there that reflects. ${remedy}`);
  }

  #blockOver(facet: LayerFacet, cell: readonly PrismCorner[], placing: Placing, bent: boolean): LayerBlock {
    const { parent, placings = [] } = facet.block;
    const plain = { shape: this.#shape, corners: cell.map(({ node }) => node), parent };
    const bend: Bend = (r) => {
      const weights = referenceCells[plain.shape].cornerWeights(r);
      const onFace = cornersOf(facet).map((_, at) => sum(weights.filter((_, k) => cell[k].place === at)));
      const foot = referenceOf(facet, onFace);
      if (placing.side.surface.kind === "flat") return facet.block.bend!(foot);
      const x = movedOut(placing.side, this.#nodes.positionIn(facet.block, foot), dot(weights, placing.depths));
      return minus(x, combine(weights, plain.corners.map((node) => this.#nodes.at(node))));
    };
    return { ...plain, bend: bent ? bend : undefined, placings: [...placings, placing] };
  }
}
