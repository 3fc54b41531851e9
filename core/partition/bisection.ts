/**
 * Divides space among the ranks by cutting it in two, again and again, so that each side has its share of the cost. The
 * ranks find the cuts together from the cells that each has, and no cell has to be sent anywhere.
 */
import { dot, sum, times } from "../basics/lists.ts";
import type { Point } from "../basics/shapes.ts";
import type { Ranks } from "../ranks/ranks.ts";

/** A cut leans by this much, so that it can pass through a row of cells in a regular grid. */
const LEAN = 2 ** -12;

/** A cut is narrowed down to one of this many bins in each round. */
const BINS = 256;
const ROUNDS = 5;

/** Some cells. */
export interface Weighed {
  /** The coordinates of each centre in turn. */
  readonly centres: Float64Array;
  /** Whole numbers, so that every rank finds the same sums. */
  readonly costs: ArrayLike<number>;
}

/** A part of space that some ranks share. */
interface Region {
  readonly firstRank: number;
  readonly rankCount: number;
  cut?: Cut;
}

/** Points with `normal · (x − origin) < level` lie on the first side. */
interface Cut {
  readonly origin: Point;
  readonly normal: Point;
  level: number;
  readonly sides: readonly [Region, Region];
}

function heightOf({ origin, normal }: Cut, coordinates: ArrayLike<number>, start = 0): number {
  let height = 0;
  for (let axis = 0; axis < normal.length; axis++) height += normal[axis] * (coordinates[start + axis] - origin[axis]);
  return height;
}

/** One level of cuts, through all regions that have more than one rank. */
class Level {
  readonly #index: Map<Region, number>;

  /** `regionOf` has the region that each cell is in so far. */
  constructor(
    readonly ranks: Ranks,
    readonly dimension: number,
    readonly cells: Weighed,
    readonly regions: readonly Region[],
    readonly regionOf: Region[],
  ) {
    this.#index = new Map(regions.map((region, k) => [region, k]));
  }

  #eachCell(visit: (cell: number, region: number) => void): void {
    this.regionOf.forEach((region, cell) => region.rankCount > 1 && visit(cell, this.#index.get(region)!));
  }

  /** For each region and axis, the highest coordinate and the lowest one negated. */
  #limits(): Float64Array {
    const { dimension, cells: { centres } } = this;
    const limits = new Float64Array(2 * dimension * this.regions.length).fill(-Number.MAX_VALUE / 4);
    this.#eachCell((cell, region) => {
      for (let axis = 0, at = 2 * dimension * region; axis < dimension; axis++, at += 2) {
        limits[at] = Math.max(limits[at], centres[cell * dimension + axis]);
        limits[at + 1] = Math.max(limits[at + 1], -centres[cell * dimension + axis]);
      }
    });
    this.ranks.keepLargest(limits);
    return limits;
  }

  /** Lays each cut across its region's longest axis, and returns the heights of the regions. */
  #aim(): number[] {
    const { dimension } = this;
    const limits = this.#limits();
    return this.regions.map((region, k) => {
      const at = (axis: number) => 2 * (dimension * k + axis);
      const sizes = times(dimension, (axis) => Math.max(0, limits[at(axis)] + limits[at(axis) + 1]));
      const order = [...sizes.keys()].sort((a, b) => sizes[b] - sizes[a]);
      const normal = times(dimension, (axis) => LEAN ** order.indexOf(axis));
      const { firstRank, rankCount } = region;
      const half = Math.floor(rankCount / 2);
      const sides = [{ firstRank, rankCount: half }, {
        firstRank: firstRank + half,
        rankCount: rankCount - half,
      }] as const;
      region.cut = { origin: times(dimension, (axis) => -limits[at(axis) + 1]), normal, level: 0, sides };
      return 1.001 * dot(normal, sizes) || 1;
    });
  }

  /** The cost in each bin from a cut's level up. Before them comes the cost below, and after them the cost above. */
  #histograms(widths: readonly number[]): Float64Array {
    const { dimension, regions, cells: { centres, costs } } = this;
    const histograms = new Float64Array((BINS + 2) * regions.length);
    this.#eachCell((cell, k) => {
      const cut = regions[k].cut!;
      const bin = Math.floor((heightOf(cut, centres, cell * dimension) - cut.level) / widths[k]);
      histograms[(BINS + 2) * k + 1 + Math.max(-1, Math.min(BINS, bin))] += costs[cell];
    });
    this.ranks.addUp(histograms);
    return histograms;
  }

  /** Cuts the regions, and moves each cell to its side. */
  cut(): void {
    let widths = this.#aim();
    for (let round = 1; round <= ROUNDS; round++) {
      widths = widths.map((width) => width / BINS);
      const histograms = this.#histograms(widths);
      this.regions.forEach(({ cut, rankCount }, k) => {
        const costs = histograms.subarray((BINS + 2) * k, (BINS + 2) * (k + 1));
        let missing = sum(costs) * cut!.sides[0].rankCount / rankCount - costs[0];
        let bin = 0;
        // In the last round, the bin that holds the cut goes to the side on which most of it belongs.
        const share = round === ROUNDS ? 0.5 : 1;
        for (; bin < BINS && share * costs[1 + bin] < missing; bin++) missing -= costs[1 + bin];
        cut!.level += bin * widths[k];
      });
    }
    this.#eachCell((cell, k) => {
      this.regionOf[cell] = sideOf(this.regions[k].cut!, this.cells.centres, cell * this.dimension);
    });
  }
}

function sideOf(cut: Cut, coordinates: ArrayLike<number>, start = 0): Region {
  return cut.sides[heightOf(cut, coordinates, start) < cut.level ? 0 : 1];
}

/**
 * Returns the function from a cell's centre to its owner. Each cell must be given by one rank. A model of a larger job
 * may ask for another `count` of owners than there are ranks.
 */
export function bisect(
  ranks: Ranks,
  dimension: number,
  cells: Weighed,
  count = ranks.count,
): (centre: Point) => number {
  const all: Region = { firstRank: 0, rankCount: count };
  const regionOf = times(cells.costs.length, () => all);
  for (let regions = [all]; (regions = regions.filter(({ rankCount }) => rankCount > 1)).length;) {
    new Level(ranks, dimension, cells, regions, regionOf).cut();
    regions = regions.flatMap(({ cut }) => cut!.sides);
  }
  return (centre) => {
    let region = all;
    while (region.cut) region = sideOf(region.cut, centre);
    return region.firstRank;
  };
}
