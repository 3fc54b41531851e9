/** The key `media`: other options of the equation in some regions, and the interfaces between them. */
import { type Equation, option } from "../../core/mod.ts";
import {
  type CellId,
  type Coupling,
  type CouplingClass,
  type Extension,
  isRecord,
  memoized,
  recommend,
  type SpecKey,
  type Topology,
} from "../../core/unstable.ts";
import { interfaceBetween, shareEnergy } from "./interface_flux.ts";
import { interfaceCheck } from "./interface_motion.ts";
import { mediaOf, type Medium } from "./options.ts";
import { cellsOf, describeCell, partition, type Regions } from "./regions.ts";

/** For each region's name, the options of the equation that replace its own there. */
export type Media = Readonly<Record<string, object>>;

/** The medium of each cell. The rest of the domain has one without regions. */
type MediumIn = (cell: CellId, topology: Topology) => Medium;

function nameOf({ regions }: Medium): string {
  if (!regions.length) return "the rest of the domain";
  return `${regions.length > 1 ? "regions" : "region"} ${regions.map((name) => `"${name}"`).toSorted().join(", ")}`;
}

/** Sizes count by their logarithms, so that a small number cannot hide beside a large one in any units. */
function numbersOf({ fields, matrices, scales = fields.map(() => 1), source = [] }: Equation): number[] {
  return [...matrices.flat(2), ...scales, ...source].flatMap((x) => [Math.sign(x), Math.log(Math.abs(x) || 1)]);
}

function mediumExtension(medium: Medium, mediumIn: MediumIn): Extension {
  const { equation, given } = medium;
  return {
    name: `the medium of ${nameOf(medium)}`,
    localEquation: { name: nameOf(medium), equation, holdsIn: (cell) => mediumIn(cell, cell.topology) === medium },
    start: ({ topology }) => ({
      identity: {
        given,
        numbers: numbersOf(equation),
        cells: cellsOf(topology).filter((cell) => mediumIn(cell, topology) === medium),
      },
    }),
  };
}

function interfacesExtension([rest, ...media]: readonly Medium[], mediumIn: MediumIn): Extension {
  const couplingsOf = memoized((_own: Medium) => new Map<Medium, Coupling>());
  const made = new Set<Coupling>();
  return {
    name: '"media"',
    continuesOutside: true,
    suppliesEnergy: media.some(({ equation }) => !shareEnergy(rest.equation, equation)),
    couplingAt(ownSide, otherSide, topology) {
      const own = mediumIn(ownSide, topology);
      const beyond = mediumIn(otherSide, topology);
      if (own === beyond) return undefined;
      if (!couplingsOf(own).has(beyond)) {
        const where = `${nameOf(own)} and ${nameOf(beyond)}, which meet at ${describeCell(topology, ownSide)}`;
        couplingsOf(own).set(beyond, interfaceBetween(own.equation, beyond.equation, where));
        made.add(couplingsOf(own).get(beyond)!);
      }
      return couplingsOf(own).get(beyond);
    },
    start(problem) {
      const { engine, topology } = problem;
      // The regions are checked even if no cell has asked for its medium.
      mediumIn({ group: 0, cell: 0 }, topology);
      const interfaces = engine.couplingClasses.filter(({ couplings, cells, beyond }) =>
        couplings.some((one) => made.has(one)) && [cells, beyond].every((own) => engine.cellClasses.includes(own))
      );
      const between = ({ members: [side] }: CouplingClass) =>
        [side, side.beyond].map((cell) => nameOf(mediumIn(cell, topology))).join(" and ");
      const check = interfaceCheck(problem, interfaces, between);
      problem.mesh.checkTrials(() => check(0));
      return { checkMesh: check, afterStep: check };
    },
  };
}

export const media: SpecKey<Media> = {
  name: "media",
  option: option.custom(
    "the equation's options in each region",
    "{ region: { ...options } }",
    (x) => isRecord(x) && Object.values(x).every(isRecord),
  ),
  async create(given, context, spec) {
    const rest: Medium = { regions: [], given: spec.equation, equation: context.equation };
    const others = await mediaOf(given as Record<string, Record<string, unknown>>, spec.equation, context);
    const byRegion = new Map(others.flatMap((medium) => medium.regions.map((region) => [region, medium])));
    const byCell = memoized((topology: Topology) =>
      partition(Object.keys(given), (spec.added.regions ?? {}) as Regions, topology)
        .map((region) => byRegion.get(region!) ?? rest)
    );
    const mediumIn: MediumIn = (cell, topology) => byCell(topology)[topology.number(cell)];
    return [
      ...others.map((medium) => mediumExtension(medium, mediumIn)),
      interfacesExtension([rest, ...others], mediumIn),
    ];
  },
};

recommend("a medium for each region", media.name);
